package cfsm

import (
	"context"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Standstill is what is left of a run that does not complete, once all has happened that is sure to happen.
type Standstill struct {
	// Faults has the machines that wait for good, also beside a loop, and those that leave messages unread.
	Faults []Fault
	// Repeated lists the messages that are sent again and again, in order.
	Repeated []Interaction
	// Idling lists the roles that go round a loop in silence, and wait for nothing.
	Idling []Role
	// HeldUp, unless empty, lists the roles that go on beyond a bound. The rest is then only what is certain by now.
	HeldUp []Role
}

// mostStandstillStates limits the runs of a group. Each state needs about a task, so no diagram could show more.
const mostStandstillStates = 4000

// Standstills is [Analysis.SendOrder] with the runs that do not complete. Each of those ends in one more label, for
// which the conversation has the text that describe gives. Texts must name a role or a message, so that independent
// groups, whose runs are interleaved, share none. A run that goes on for ever ends in that label after any round.
//
// The runs of a group with a fault are listed state by state, so a wide one gives [lts.ErrLimit].
func (a *Analysis) Standstills(ctx context.Context, describe func(Standstill) string) (*Conversation, error) {
	overlaps, err := a.Overlaps(ctx)
	if err != nil {
		return nil, err
	}
	s := &standstills{Analysis: a, describe: describe, budget: a.budget(ctx), labels: map[string]lts.Label{}}
	s.shown = &Conversation{Interactions: a.interactions, Crossing: true}
	var runs *lts.Nested
	if overlaps {
		runs, err = s.ofCrowd()
	} else {
		runs, err = s.ofGroups()
	}
	if err != nil {
		return nil, err
	}
	return s.conversation(runs)
}

// standstills derives the runs with their standstills.
type standstills struct {
	*Analysis
	describe func(Standstill) string
	budget   lts.Budget
	shown    *Conversation
	// texts lists all that describe has given. Their labels follow those of the interactions.
	texts  []string
	labels map[string]lts.Label
}

func (s *standstills) label(standstill Standstill) lts.Label {
	text := s.describe(standstill)
	if _, known := s.labels[text]; !known {
		s.labels[text] = lts.Label(len(s.interactions) + len(s.texts))
		s.texts = append(s.texts, text)
	}
	return s.labels[text]
}

// conversation keeps the texts that the runs use, in order.
func (s *standstills) conversation(runs *lts.Nested) (_ *Conversation, err error) {
	c, first := s.shown, lts.Label(len(s.interactions))
	for _, label := range runs.Labels() {
		if label >= first {
			c.Standstills = append(c.Standstills, s.texts[label-first])
		}
	}
	slices.Sort(c.Standstills)
	c.Runs, err = runs.Rename(s.budget, func(label lts.Label) lts.Label {
		if label < first {
			return label
		}
		at, _ := slices.BinarySearch(c.Standstills, s.texts[label-first])
		return first + lts.Label(at)
	})
	return c, err
}

func (s *standstills) ofGroups() (*lts.Nested, error) {
	var parts []*lts.Nested
	for _, p := range s.parts {
		runs, err := s.ofGroup(p)
		if err != nil {
			return nil, err
		}
		parts = append(parts, runs)
	}
	return lts.Interleave(parts...), nil
}

func (s *standstills) ofGroup(p *part) (*lts.Nested, error) {
	if safety := p.checkSafety(s.budget, s.options); safety.Verdict == Safe && !safety.Endless {
		return p.sent(s.budget, s.options, trimming{unsafe: true}, s.shown)
	}
	g := p.group
	if g.hasThreads() {
		// This limit is lower than the analysis's, which must not remember it.
		listed := &part{group: g, interactions: p.interactions}
		if err := listed.multiplyOut(s.budget.AtMost(g.limits.cheapStates)); err != nil {
			return nil, err
		}
		g = listed.group
	}
	var searches []func(lts.Budget) (*graph, error)
	for _, limit := range s.spillingBounds() {
		searches = append(searches, func(budget lts.Budget) (*graph, error) {
			return g.explore(budget, s.options.Channels, limit, everySendOrder.in(s.options))
		})
	}
	return s.choose(searches, g.limits, p.safety.Verdict == Unsafe)
}

// spillingBounds starts at one message, since each further place in a buffer multiplies the diagram.
func (s *standstills) spillingBounds() []bound {
	if s.options.Bound > 0 {
		return []bound{{messages: s.options.Bound, spills: true}}
	}
	return []bound{
		{messages: 1, cyclicOnly: true, spills: true},
		{messages: 2, cyclicOnly: true, spills: true},
		{messages: 4, cyclicOnly: true, spills: true},
	}
}

func (s *standstills) ofCrowd() (*lts.Nested, error) {
	crowd := &showing{Analysis: s.Analysis}
	var searches []func(lts.Budget) (*graph, error)
	for _, slots := range slotCounts {
		searches = append(searches, func(budget lts.Budget) (*graph, error) {
			return crowd.explore(budget, slots, everySendOrder)
		})
	}
	return s.choose(searches, usualLimits(), true)
}

// ending is the runs of one search.
type ending struct {
	*graph
	runs *lts.Automaton
	// messages counts the different ones in the runs, and stops says that some run has a standstill.
	messages int
	stops    bool
}

// choose takes the first of some ever larger searches that closes, or else the first that shows the most. If that has
// no run, or none with the fault that the machines are known to have, its runs end where the bound holds them up.
func (s *standstills) choose(
	searches []func(lts.Budget) (*graph, error), limits limits, unsafe bool,
) (*lts.Nested, error) {
	var best *ending
	budget := s.budget.AtMost(limits.proofStates)
	for _, search := range searches {
		var next *ending
		x, err := search(budget)
		if err == nil {
			next, err = s.endingOf(x, x.bottomsBeside(x.frontier))
		}
		if best != nil && errors.Is(err, lts.ErrLimit) {
			break
		}
		if err != nil {
			return nil, err
		}
		if best == nil || x.closed() || next.showsMore(best) {
			best = next
		}
		if x.closed() {
			break
		}
		budget = budget.AtMost(limits.cheapStates)
	}
	if !best.closed() && (best.runs.Len() == 0 || unsafe && !best.stops) {
		var err error
		if best, err = s.endingOf(best.graph, best.bottoms()); err != nil {
			return nil, err
		}
	}
	if best.overflowed {
		s.shown.Bound = max(s.shown.Bound, best.limit.messages)
	}
	if best.crowd != nil {
		s.shown.Instances = best.mostAtOnce()
		s.shown.InTurn = best.piling != nil
	}
	return lts.Flat(best.runs), nil
}

func (e *ending) showsMore(other *ending) bool {
	if e.stops != other.stops {
		return e.stops
	}
	return e.messages > other.messages
}

// endingOf lets each state of the bottom components end a run with its standstill, unless runs complete there.
func (s *standstills) endingOf(x *graph, bottoms [][]int) (*ending, error) {
	shown, table := x.messages(&x.Automaton), s.interactions
	if x.crowd != nil {
		shown, table = x.interactionsIn(&x.Automaton), x.crowd.table
	}
	end := shown.AddState(true)
	for _, states := range bottoms {
		if err := s.budget.Check(0); err != nil {
			return nil, err
		}
		if anyMarked(states, x.Final) {
			continue
		}
		label := s.label(x.standstillIn(states, table))
		for _, state := range states {
			shown.AddEdge(state, label, end)
		}
	}
	runs, err := shown.Completing().Minimal(s.budget.AtMost(x.limits.cheapStates))
	if err == nil && runs.Len() > mostStandstillStates {
		err = lts.ErrLimit
	}
	if err != nil {
		return nil, err
	}
	labels := runs.Alphabet()
	messages, _ := slices.BinarySearch(labels, lts.Label(len(s.interactions)))
	return &ending{graph: x, runs: runs, messages: messages, stops: messages < len(labels)}, nil
}

// standstillIn describes a bottom component without a final state.
func (x *graph) standstillIn(states []int, table []Interaction) Standstill {
	if at := slices.IndexFunc(states, func(s int) bool { return x.frontier[s] }); at >= 0 {
		return x.heldUpAt(states[at], table)
	}
	standstill := Standstill{Faults: x.faultsIn(states, table)}
	sends, takes := make([]bool, len(x.machines)), make([]bool, len(x.machines))
	for _, s := range states {
		for _, e := range x.Edges[s] {
			step := &x.steps[e.Label]
			takes[step.machine] = takes[step.machine] || step.kind == Receive || step.kind == Catch
			if step.reliable && x.shown(step.id) != lts.Tau {
				sends[step.machine] = true
				standstill.Repeated = append(standstill.Repeated, table[step.message])
			}
		}
	}
	slices.SortFunc(standstill.Repeated, Interaction.Compare)
	standstill.Repeated = slices.Compact(standstill.Repeated)
	for p, m := range x.machines {
		isStuck := func(f Fault) bool { return f.Machine == m && f.Kind != OrphanMessage }
		rests := func(s int) bool { return x.local[p].Final[x.store.at(s)[p]] }
		if slices.ContainsFunc(standstill.Faults, isStuck) || slices.ContainsFunc(states, rests) {
			continue
		}
		// A machine that sends reminders is moving on, and so has no fault, but it waits all the same.
		waits := func(s int) bool { return x.hasStep(p, int(x.store.at(s)[p]), (*step).waits) }
		switch at := slices.IndexFunc(states, waits); {
		case at >= 0 && !takes[p]:
			local := int(x.store.at(states[at])[p])
			standstill.Faults = append(standstill.Faults, Fault{Kind: Deadlock, Machine: m, State: local})
		case !sends[p] && (!takes[p] || len(standstill.Repeated) == 0):
			standstill.Idling = append(standstill.Idling, m.Role)
		}
	}
	return standstill
}

// heldUpAt describes a state of the frontier.
func (x *graph) heldUpAt(state int, table []Interaction) Standstill {
	standstill := Standstill{Faults: newLookahead(x).certainFaults(state, table)}
	x.survey(state)
	for p, m := range x.machines {
		// A machine that starts with too many tokens has no step to show for it.
		if x.offers[p].load == overBound || m.States[x.store.at(state)[p]].Cut {
			standstill.HeldUp = append(standstill.HeldUp, m.Role)
		}
	}
	return standstill
}
