package cfsm

import (
	"context"
	"errors"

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
	// Instances, unless 0, says that Runs are those of a crowd with up to so many instances of a role at once. With
	// InTurn there can be more, and Runs are those in which each further one is started only when another is over.
	Instances int
	InTurn    bool
	// Standstills has a text for each further label of Runs, after those of the Interactions. Only
	// [Analysis.Standstills] sets it.
	Standstills []string
}

// Conversation returns the system's complete synchronous runs, provided that whatever a machine does in some
// complete run it also does in a synchronous one, up to the order of its own concurrent steps; but a send that
// can come before a receive must do so in a synchronous run too. Otherwise it returns the order of the sends.
// Runs that go on for ever count as complete unless the system is unsafe.
func (a *Analysis) Conversation(ctx context.Context) (*Conversation, error) {
	overlaps, err := a.Overlaps(ctx)
	if err != nil {
		return nil, err
	}
	if overlaps {
		return a.crowdConversation(ctx)
	}
	return a.conversationOfMachines(ctx)
}

func (a *Analysis) conversationOfMachines(ctx context.Context) (*Conversation, error) {
	trim := a.trimming(ctx)
	c := &Conversation{Interactions: a.interactions}
	var parts []*lts.Nested
	for _, p := range a.parts {
		runs, err := p.converse(a.budget(ctx), a.options, trim, c)
		if err != nil {
			return nil, err
		}
		parts = append(parts, runs)
	}
	c.Runs = lts.Interleave(parts...)
	return c, nil
}

// Synchronous reports whether the conversation has runs and needs no crossing messages, and which messages occur
// in some synchronous run, finished or not. It is cheaper than asking for the conversation.
func (a *Analysis) Synchronous(ctx context.Context) (synchronous bool, reached []Interaction, err error) {
	overlaps, err := a.Overlaps(ctx)
	if err != nil {
		return false, nil, err
	}
	if overlaps {
		return a.crowdSynchrony(ctx)
	}
	synchronous = true
	trim := a.trimming(ctx)
	for _, p := range a.parts {
		enough, exchanged, err := p.synchrony(a.budget(ctx), a.options, trim)
		if err != nil || p.selfMessage() != nil {
			return false, nil, err
		}
		synchronous = synchronous && enough
		for _, label := range exchanged {
			reached = append(reached, a.interactions[label])
		}
	}
	return synchronous, reached, nil
}

// trimming keeps the runs that can finish and, unless the system is unsafe, those that go on for ever. In an unsafe
// system an endless run may be one in which some machine is stuck.
type trimming struct{ unsafe bool }

func (a *Analysis) trimming(ctx context.Context) trimming {
	return trimming{unsafe: a.safetyOfMachines(ctx).Verdict == Unsafe || a.Safety(ctx).Verdict == Unsafe}
}

func (t trimming) buffered(x *graph) *lts.Automaton {
	if t.unsafe {
		return x.Completing()
	}
	return x.withIdleEnds().Live()
}

func (t trimming) synchronous(p *part) *lts.Automaton {
	if t.unsafe {
		return p.synchronous.Completing()
	}
	return p.synchronous.withIdleEnds(p.group).Live()
}

// listedSynchrony is [Analysis.Synchronous] for the group, read off the synchronous graph.
func (p *part) listedSynchrony(
	budget lts.Budget, channels Channels, trim trimming,
) (enough bool, exchanged []lts.Label, err error) {
	enough, err = p.synchronousEnough(budget, channels, trim)
	if err != nil || p.synchronous == nil {
		return false, nil, err
	}
	exchanged = p.synchronous.messages(p.group, &p.synchronous.Automaton).Alphabet()
	return enough && trim.synchronous(p).Len() > 0, exchanged, nil
}

// listedRuns returns the group's runs, and notes in c what kind of runs they are.
func (p *part) listedRuns(budget lts.Budget, options Options, trim trimming, c *Conversation) (*lts.Automaton, error) {
	enough, err := p.synchronousEnough(budget, options.Channels, trim)
	if err != nil {
		return nil, err
	}
	if !enough {
		runs, bound, err := p.sendOrders(budget, options, trim)
		c.cross(bound)
		return runs, err
	}
	runs, err := minimalRuns(budget, p.synchronous.messages(p.group, trim.synchronous(p)))
	if err != nil || runs.Len() > 0 || p.graph == nil || p.graph.closed() {
		return runs, err
	}
	// The search for errors stops at the first bound that shows one, and a complete run may need more room.
	roomier, bound, err := p.sendOrders(budget.AtMost(p.limits.cheapStates), options, trim)
	switch {
	case err == nil && roomier.Len() > 0:
		c.cross(bound)
		return roomier, nil
	case errors.Is(err, lts.ErrLimit):
		return runs, nil
	}
	return runs, err
}

// cross notes that a group's runs are orders of sends, up to a bound unless that is 0.
func (c *Conversation) cross(bound int) {
	c.Crossing = true
	c.Bound = max(c.Bound, bound)
}

// sendOrders returns the orders of the sends in asynchronous runs, and the bound up to which it covers them, or 0 if
// it covers them all.
//
// Each further place in a buffer multiplies the diagram. So unless a bound that is still cheap closes the search,
// it takes the least one that shows every message.
func (p *part) sendOrders(budget lts.Budget, options Options, trim trimming) (*lts.Automaton, int, error) {
	var runs *lts.Automaton
	chosen := 0 // the bound of runs, once they are good enough
	bounds := options.bounds()
	for i, limit := range bounds {
		x, err := p.explore(budget, options.Channels, limit, everySendOrder.in(options))
		if chosen > 0 && errors.Is(err, lts.ErrLimit) {
			break
		}
		if err != nil {
			return nil, 0, err
		}
		closed := x.closed()
		if chosen > 0 && !closed {
			continue
		}
		runs, err = minimalRuns(budget, x.messages(trim.buffered(x)))
		if err != nil || closed {
			return runs, 0, err
		}
		if i == len(bounds)-1 || p.showsEveryMessage(x, runs) {
			chosen = limit.messages
			budget = budget.AtMost(p.limits.cheapStates)
		}
	}
	return runs, chosen, nil
}

// showsEveryMessage tells whether a search has runs, and sends as many messages as the search for errors did.
// If that one did not finish, there is nothing to measure it by.
func (p *part) showsEveryMessage(x *graph, runs *lts.Automaton) bool {
	if p.graph == nil {
		return true
	}
	return runs.Len() > 0 && len(x.unsent(p.interactions)) <= len(p.graph.unsent(p.interactions))
}

// minimalRuns minimises a trimmed graph. A run that only goes on silently has nothing more to show, so it ends.
func minimalRuns(budget lts.Budget, trimmed *lts.Automaton) (*lts.Automaton, error) {
	runs, err := trimmed.Minimal(budget)
	if err != nil {
		return nil, err
	}
	changed := false
	for s, edges := range runs.Edges {
		if len(edges) == 0 && !runs.Final[s] {
			runs.Final[s] = true
			changed = true
		}
	}
	if changed {
		return runs.Minimal(budget)
	}
	return runs, nil
}
