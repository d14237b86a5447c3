package cfsm

import (
	"context"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Conversation is a set of runs of interactions.
type Conversation struct {
	// Interactions is the table of the labels in Runs, in order.
	Interactions []Interaction
	// Runs is minimal. It has no state if there is no run to show.
	Runs *lts.Nested
	// Crossing says that messages must cross, so that Runs gives the order of the sends.
	Crossing bool
	// Bound, unless 0, says that Runs only covers so many waiting messages on a channel.
	Bound int
}

// Conversation returns the system's complete synchronous runs, provided that whatever a machine does in some
// complete run it also does in a synchronous one, up to the order of its own concurrent steps. Otherwise it returns
// the order of the sends. Runs that go on for ever count as complete unless the system is unsafe.
func (a *Analysis) Conversation(ctx context.Context) (*Conversation, error) {
	safety := a.Safety(ctx)
	c := &Conversation{Interactions: a.interactions}
	var parts []*lts.Nested
	for _, p := range a.parts {
		runs, err := p.converse(a.budget(ctx), a.options, safety.Verdict == Unsafe, c)
		if err != nil {
			return nil, err
		}
		nested, err := runs.Nest(a.budget(ctx))
		if err != nil {
			return nil, err
		}
		parts = append(parts, nested)
	}
	c.Runs = lts.Interleave(parts...)
	return c, nil
}

// Synchronous reports whether the conversation has runs and needs no crossing messages, and which messages occur
// in some synchronous run, finished or not. It is cheaper than asking for the conversation.
func (a *Analysis) Synchronous(ctx context.Context) (synchronous bool, reached []Interaction, err error) {
	synchronous = true
	for _, p := range a.parts {
		s := p.checkSafety(a.budget(ctx), a.options)
		trim := trimming(s.Verdict == Unsafe)
		enough, err := p.synchronousEnough(a.budget(ctx), trim)
		if err != nil || p.synchronous == nil {
			return false, nil, err
		}
		synchronous = synchronous && enough && trim(&p.synchronous.Automaton).Len() > 0
		for _, label := range p.synchronous.messages(p.group).Alphabet() {
			if label >= 0 {
				reached = append(reached, a.interactions[label])
			}
		}
	}
	return synchronous, reached, nil
}

func trimming(unsafe bool) func(*lts.Automaton) *lts.Automaton {
	if unsafe {
		return (*lts.Automaton).Completing
	}
	return (*lts.Automaton).Live
}

func (p *part) converse(budget lts.Budget, options Options, unsafe bool, c *Conversation) (*lts.Automaton, error) {
	if p.safety.Verdict == Unknown {
		return nil, p.safety.Limit
	}
	trim := trimming(unsafe)
	enough, err := p.synchronousEnough(budget, trim)
	if err != nil {
		return nil, err
	}
	if enough {
		return shown(budget, trim, p.synchronous.messages(p.group))
	}
	c.Crossing = true
	how := everySendOrder
	if options.Plain {
		how = everyStep
	}
	// Each further place in a buffer multiplies the diagram. So unless a bound that is still cheap closes the search,
	// take the least one that shows every message.
	var runs *lts.Automaton
	covered, bounds := 0, options.bounds()
	for i, limit := range bounds {
		x, err := p.explore(budget, options.Channels, limit, how)
		if errors.Is(err, lts.ErrLimit) && covered > 0 {
			break
		} else if err != nil {
			return nil, err
		}
		closed := !slices.Contains(x.frontier, true)
		if covered > 0 && !closed {
			continue
		}
		if runs, err = shown(budget, trim, x.Relabel(func(l lts.Label) lts.Label { return p.shown(p.steps[l].id) })); err != nil || closed {
			return runs, err
		}
		if p.graph == nil || i == len(bounds)-1 || runs.Len() > 0 && len(x.unsent(p.interactions)) <= len(p.graph.unsent(p.interactions)) {
			covered, budget = limit.messages, budget.AtMost(proofStates/4)
		}
	}
	c.Bound = max(c.Bound, covered)
	return runs, nil
}

// shown trims a graph and minimises it. A run that only goes on silently has nothing more to show, so it ends.
func shown(budget lts.Budget, trim func(*lts.Automaton) *lts.Automaton, graph *lts.Automaton) (*lts.Automaton, error) {
	runs, err := trim(graph).Minimal(budget)
	if err != nil {
		return nil, err
	}
	ended := false
	for s, edges := range runs.Edges {
		if len(edges) == 0 && !runs.Final[s] {
			runs.Final[s], ended = true, true
		}
	}
	if ended {
		return runs.Minimal(budget)
	}
	return runs, nil
}

// synchronousEnough tells whether each machine does in synchronous runs all that it does in any.
func (p *part) synchronousEnough(budget lts.Budget, trim func(*lts.Automaton) *lts.Automaton) (bool, error) {
	violations, err := p.checkCompatibility(budget)
	if err != nil || p.soliloquy() != nil {
		return false, err
	}
	if len(violations) == 0 && p.safety.Verdict != Unsafe {
		return true, nil
	}
	if p.graph == nil {
		return false, lts.ErrLimit
	}
	buffered, direct := trim(&p.graph.Automaton), trim(&p.synchronous.Automaton)
	if buffered.Len() == 0 || direct.Len() == 0 {
		return buffered.Len() == 0 && direct.Len() == 0, nil
	}
	for i, d := range p.deterministic {
		all, err := buffered.Relabel(func(l lts.Label) lts.Label {
			if s := &p.steps[l]; s.machine == i && s.kind != Silent {
				return s.id
			}
			return lts.Tau
		}).Minimal(budget)
		if err != nil {
			return false, err
		}
		if covered, err := d.covers(budget, direct.Relabel(func(l lts.Label) lts.Label {
			if label := p.synchronous.exchanges[l].of(i); label != stop {
				return label
			}
			return lts.Tau
		}), all); !covered {
			return false, err
		}
	}
	return true, nil
}

// maxSwaps bounds the rounds of reordering in covers, which need not come to an end round a loop.
const maxSwaps = 24

// covers tells whether each run of all is a run of some, up to swapping steps that commute in the machine.
func (d *deterministic) covers(budget lts.Budget, some, all *lts.Automaton) (bool, error) {
	before := ""
	for range maxSwaps {
		minimal, err := some.Minimal(budget.AtMost(16*all.Len() + 16*some.Len()))
		if errors.Is(err, lts.ErrLimit) || err == nil && minimal.String() == before {
			break
		}
		if err != nil {
			return false, err
		}
		if difference, err := lts.Compare(budget, lts.Flat(all), lts.Flat(minimal), lts.Included); difference == nil {
			return err == nil, err
		}
		if budget = budget.AtMost(proofStates); minimal.Len() > 64*all.Len() {
			break
		}
		before, some = minimal.String(), d.swapped(minimal)
	}
	return false, nil
}

// swapped adds to runs of the machine those in which neighbouring steps that commute have changed places.
func (d *deterministic) swapped(runs *lts.Automaton) *lts.Automaton {
	var pairs interner[[2]int]
	out := &lts.Automaton{}
	pairs.of([2]int{0, 0})
	for i := 0; i < len(pairs.values); i++ {
		at, local := pairs.values[i][0], pairs.values[i][1]
		out.AddState(runs.Final[at])
		for _, e := range runs.Edges[at] {
			out.AddEdge(i, e.Label, pairs.of([2]int{e.To, d.Next(local, e.Label)}))
		}
	}
	edges := slices.Clone(out.Edges)
	for i, pair := range pairs.values {
		for _, first := range edges[i] {
			for _, second := range edges[first.To] {
				early := lts.Edge{Label: second.Label, To: d.Next(pair[1], second.Label)}
				if early.To >= 0 && first.Label != second.Label && d.commute(lts.Edge{Label: first.Label, To: pairs.values[first.To][1]}, early) {
					middle := out.AddState(false)
					out.AddEdge(i, second.Label, middle)
					out.AddEdge(middle, first.Label, second.To)
				}
			}
		}
	}
	return out
}

// Commitments returns the complete synchronous runs without determinising them: two edges with one label show
// that a machine has silently committed itself by then. Labels index the system's Interactions.
func (s *System) Commitments(ctx context.Context, maxStates int) (*lts.Automaton, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	budget, g := lts.NewBudget(ctx, maxStates), compile(s.Machines, numbering(s.Interactions()))
	var views []*lts.Automaton
	for _, local := range g.local {
		view, err := local.Relabel(func(l lts.Label) lts.Label {
			if g.steps[l].kind == Silent {
				return lts.Tau
			}
			return g.steps[l].id
		}).Undecided(budget)
		if err != nil {
			return nil, err
		}
		views = append(views, view)
	}
	y, err := g.product(budget, views)
	if err != nil {
		return nil, err
	}
	return y.messages(g).Live().Undecided(budget)
}
