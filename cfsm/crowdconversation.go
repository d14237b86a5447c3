package cfsm

import (
	"context"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// readableStates is the size up to which runs with instances side by side are shown in full. Instances repeat their
// messages, so a diagram needs a task for nearly each edge, and more than some dozens cannot be followed.
const readableStates = 40

// Overlaps tells whether two instances of one role can exchange messages at the same time in the crowd that is shown,
// or that could not be ruled out. The Machines then have only some of its runs, and their compatibility says nothing.
func (a *Analysis) Overlaps(ctx context.Context) (bool, error) {
	if a.crowds == nil || a.crowds.Shown == nil || a.Safety(ctx).Crowds == 0 {
		return false, nil
	}
	if a.overlaps == nil {
		overlaps, err := a.findOverlap(a.budget(ctx).AtMost(usualLimits().cheapStates))
		if err != nil && !errors.Is(err, lts.ErrLimit) {
			return false, err
		}
		overlaps = overlaps || err != nil
		a.overlaps = &overlaps
	}
	return *a.overlaps, nil
}

func (a *Analysis) findOverlap(budget lts.Budget) (bool, error) {
	if talkers(a.crowds.Shown) > talkers(a.machines) {
		return true, nil
	}
	g, err := unfold(budget, a.crowds.Shown, 1, a.interactions)
	if err != nil {
		return false, err
	}
	slots := map[*Machine][]*member{}
	for _, m := range g.crowd.members {
		if m.starter != nil {
			slots[m.template] = append(slots[m.template], m)
		}
	}
	hasRivals := func(m *Machine) bool { return len(slots[m]) > 1 }
	if !slices.ContainsFunc(a.crowds.Shown, hasRivals) {
		return false, nil
	}
	// An instance that has only silent steps and receipts left makes them first, so it is over in time.
	x, err := g.explore(budget, a.options.Channels, a.options.bounds()[0], everySendOrder)
	if err != nil || x.piling != nil {
		return true, err
	}
	for state := range x.Len() {
		isTaken := func(m *member) bool { return x.isTaken(x.store.at(state), m) }
		for _, members := range slots {
			first := slices.IndexFunc(members, isTaken)
			if first >= 0 && slices.ContainsFunc(members[first+1:], isTaken) {
				return true, nil
			}
		}
	}
	return false, nil
}

// talkers counts the instances that the machines describe, but for those that nobody can notice.
func talkers(machines []*Machine) (count int) {
	for _, m := range machines {
		if m.talks() {
			count += max(1, m.Instances)
		}
	}
	return count
}

// crowdConversation is the conversation of instances that overlap. It is derived once.
func (a *Analysis) crowdConversation(ctx context.Context) (*Conversation, error) {
	if a.conversation != nil {
		return a.conversation, nil
	}
	safety := a.Safety(ctx)
	if safety.Verdict == Unknown {
		return nil, safety.Limit
	}
	s := &showing{Analysis: a, budget: a.budget(ctx), trim: trimming{unsafe: safety.Verdict == Unsafe}}
	c, err := s.conversation()
	if errors.Is(err, lts.ErrLimit) && a.machinesStandIn(ctx) {
		if c, err = a.conversationOfMachines(ctx); err == nil {
			c.Instances, c.InTurn = 1, true
		}
	}
	a.conversation = c
	return c, err
}

// machinesStandIn tells whether the runs of the Machines are some of the shown crowd's, and lack none of its kinds of
// instance.
func (a *Analysis) machinesStandIn(ctx context.Context) bool {
	verdict := a.safetyOfMachines(ctx).Verdict
	return (verdict == Safe || verdict == Bounded) && talkers(a.crowds.Shown) == talkers(a.machines)
}

// crowdSynchrony is [Analysis.Synchronous] for instances that overlap.
func (a *Analysis) crowdSynchrony(ctx context.Context) (synchronous bool, reached []Interaction, err error) {
	c, err := a.crowdConversation(ctx)
	if err != nil {
		return false, nil, err
	}
	s := &showing{Analysis: a}
	x, err := s.explore(a.budget(ctx), min(c.Instances, 2), exchangeOrders) // two show what side by side adds
	if err != nil {
		return false, nil, err
	}
	received := x.Relabel(func(l lts.Label) lts.Label {
		if step := &x.steps[l]; step.kind.carriesMessage() && !step.posts() {
			return x.crowd.letters[step.message].shown
		}
		return lts.Tau
	})
	for _, label := range received.Alphabet() {
		reached = append(reached, a.interactions[label])
	}
	return !c.Crossing && c.Runs.Len() > 0, reached, nil
}

// showing looks for the runs that stand for a crowd.
type showing struct {
	*Analysis
	budget lts.Budget
	trim   trimming
	// behaviours holds what one instance of each machine can do, and exchanged counts the interactions in that.
	behaviours map[*Machine]*lts.Automaton
	exchanged  int
}

// conversation prefers synchronous runs to the order of the sends.
func (s *showing) conversation() (*Conversation, error) {
	if err := s.survey(); err != nil {
		return nil, err
	}
	c, err := s.bySlots(s.budget.AtMost(usualLimits().cheapStates), exchangeOrders)
	if c != nil || err != nil && !errors.Is(err, lts.ErrLimit) {
		return c, err
	}
	if c, err = s.bySlots(s.budget, everySendOrder); c == nil && err == nil {
		err = lts.ErrLimit
	}
	return c, err
}

func (s *showing) explore(budget lts.Budget, slots int, how strategy) (*graph, error) {
	g, err := unfold(budget, s.crowds.Shown, slots, s.interactions)
	if err != nil {
		return nil, err
	}
	return g.explore(budget, s.options.Channels, s.options.bounds()[0], how)
}

// survey finds the behaviours, with as many slots as are needed and cheap.
func (s *showing) survey() error {
	var widest *graph
	budget := s.budget
	for _, slots := range slotCounts {
		x, err := s.explore(budget, slots, stubbornSteps)
		if widest != nil && errors.Is(err, lts.ErrLimit) {
			break
		}
		if err != nil {
			return err
		}
		if widest = x; x.piling == nil {
			break
		}
		budget = budget.AtMost(x.limits.cheapStates)
	}
	var err error
	trimmed := s.trim.buffered(widest)
	s.exchanged = len(widest.interactionsIn(trimmed).Alphabet())
	s.behaviours, err = widest.behaviours(s.budget, trimmed)
	return err
}

// bySlots returns all the runs of a strategy if those are few enough to read. Otherwise it returns those with the
// fewest slots that stand for the rest, or nil if none do.
func (s *showing) bySlots(budget lts.Budget, how strategy) (*Conversation, error) {
	var fewest *Conversation
	for _, slots := range slotCounts {
		c, err := s.withSlots(budget, slots, how)
		switch {
		case fewest != nil && errors.Is(err, lts.ErrLimit):
			return fewest, nil
		case err != nil:
			return nil, err
		case c == nil:
			continue
		case fewest != nil && c.Runs.Len() > max(readableStates, fewest.Runs.Len()):
			return fewest, nil
		case fewest != nil && !c.InTurn && c.Runs.String() == fewest.Runs.String():
			fewest.InTurn = false
			return fewest, nil
		case !c.InTurn:
			return c, nil
		case fewest == nil:
			fewest = c
			budget = budget.AtMost(usualLimits().cheapStates)
		}
	}
	return fewest, nil
}

// withSlots returns nil if the runs leave out something that an instance does.
func (s *showing) withSlots(budget lts.Budget, slots int, how strategy) (*Conversation, error) {
	x, err := s.explore(budget, slots, how)
	if err != nil {
		return nil, err
	}
	trimmed := s.trim.buffered(x)
	messages := x.interactionsIn(trimmed)
	if how.synchronous() {
		if covered, err := s.isCoveredBy(budget, x, trimmed); !covered {
			return nil, err
		}
	} else if x.piling != nil && slots < mostSlots && len(messages.Alphabet()) < s.exchanged {
		return nil, nil
	}
	runs, err := minimalRuns(budget, messages)
	if err != nil {
		return nil, err
	}
	c := &Conversation{
		Interactions: s.interactions, Runs: lts.Flat(runs), Crossing: !how.synchronous(),
		Instances: x.mostAtOnce(), InTurn: x.piling != nil,
	}
	if x.overflowed && c.Crossing {
		c.Bound = x.limit.messages
	}
	return c, nil
}

func (s *showing) isCoveredBy(budget lts.Budget, x *graph, trimmed *lts.Automaton) (bool, error) {
	some, err := x.behaviours(budget, trimmed)
	if err != nil {
		return false, err
	}
	for _, m := range s.crowds.Shown {
		all := s.behaviours[m]
		if all == nil {
			continue
		}
		if some[m] == nil {
			return false, nil
		}
		difference, err := lts.Compare(budget, lts.Flat(all), lts.Flat(some[m]), lts.Included)
		if difference != nil || err != nil {
			return false, err
		}
	}
	return true, nil
}

// interactionsIn relabels runs of the graph with what a conversation shows, whichever instances take part.
func (x *graph) interactionsIn(runs *lts.Automaton) *lts.Automaton {
	return x.messages(runs).Relabel(func(message lts.Label) lts.Label {
		if message == lts.Tau {
			return lts.Tau
		}
		return x.crowd.letters[message].shown
	})
}

// mostAtOnce is the most instances of one role that the graph has room for.
func (x *graph) mostAtOnce() (most int) {
	counts := map[Role]int{}
	for _, m := range x.crowd.members {
		if !m.spare && m.template.talks() {
			counts[m.template.Role]++
			most = max(most, counts[m.template.Role])
		}
	}
	return most
}

// behaviours gives, for each machine, the interactions that one of its instances has in some runs of the graph.
func (x *graph) behaviours(budget lts.Budget, runs *lts.Automaton) (map[*Machine]*lts.Automaton, error) {
	unions := map[*Machine]*lts.Automaton{}
	for _, m := range x.crowd.members {
		if m.spare || runs.Len() == 0 {
			continue
		}
		opens := map[lts.Label]bool{}
		own, err := runs.Relabel(func(l lts.Label) lts.Label {
			if l == lts.Tau || x.steps[l].machine != m.index || !x.steps[l].kind.carriesMessage() {
				return lts.Tau
			}
			shown := x.crowd.letters[x.steps[l].message].shown
			opens[shown] = x.steps[l].source.opens()
			return shown
		}).Minimal(budget)
		if err != nil {
			return nil, err
		}
		if unions[m.template] == nil {
			unions[m.template] = &lts.Automaton{}
			unions[m.template].AddState(m.starter != nil)
		}
		addInstances(unions[m.template], own, opens)
	}
	for m, union := range unions {
		var err error
		if unions[m], err = union.Minimal(budget); err != nil {
			return nil, err
		}
	}
	return unions, nil
}

// addInstances cuts what a member does into the runs of its instances, and lets each begin in state 0 of the union.
func addInstances(union, own *lts.Automaton, opens map[lts.Label]bool) {
	offset := union.Len()
	for s, edges := range own.Edges {
		union.AddState(own.Final[s])
		for _, e := range edges {
			from := offset + s
			if opens[e.Label] {
				union.Final[from] = true
				from = 0
			}
			union.AddEdge(from, e.Label, offset+e.To)
		}
	}
	if own.Len() > 0 {
		union.AddEdge(0, lts.Tau, offset)
	}
}
