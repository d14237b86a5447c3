package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// blindSearch finds the blind choices of a machine with threads, in the twin of the machine as it is drawn. The first
// copy has made the choice, and the second still has the option.
type blindSearch struct {
	*twin
	chooser, other *twinCopy
	// waiting holds the pairs in which the first copy has no move of its own, and no silent one but round a loop.
	waiting mdd.Set
}

// lostOptions is an action, or nil for stopping, with the pairs in which it is lost.
type lostOptions struct {
	action *netMove
	pairs  mdd.Set
}

func newBlindSearch(budget lts.Budget, drawn *machineNet) (*blindSearch, error) {
	t, err := newTwin(budget, drawn)
	if err != nil {
		return nil, err
	}
	b := &blindSearch{twin: t, chooser: t.copies[0], other: t.copies[1]}
	quiet := b.without(t.Reached, t.Offering(t.Reached, b.chooser.eventsOf((*netMove).isOwn)))
	still := t.Difference(quiet, b.chooser.hidden.Enabling(quiet))
	b.waiting = t.Union(still, b.without(quiet, still))
	return b, t.Err()
}

// without returns the pairs of a set from which the first copy cannot silently get to a goal.
func (b *blindSearch) without(set, goal mdd.Set) mdd.Set {
	if set = b.Difference(set, goal); set == mdd.Empty {
		return set
	}
	return b.Difference(set, b.chooser.hidden.Backward(goal, b.Reached))
}

// unheard lists the awaited messages that the first copy can wait without.
func (b *blindSearch) unheard() (lost []lostOptions) {
	var demands []mdd.Demand
	for i, a := range b.actions {
		for _, event := range b.other.taking[i] {
			if a.waits() {
				demands = append(demands, mdd.Demand{If: event, Then: b.chooser.taking[i]})
			}
		}
	}
	unmet := b.Unmet(b.waiting, demands)
	for i, offered := range b.Offered(unmet, b.other.taking) {
		if !offered || !b.actions[i].waits() {
			continue
		}
		pairs := b.without(b.Offering(unmet, b.other.taking[i]), b.Offering(b.Reached, b.chooser.taking[i]))
		if pairs != mdd.Empty {
			lost = append(lost, lostOptions{b.actions[i], pairs})
		}
	}
	return lost
}

// blindChoices is [deterministic.blindChoices], by the option that is lost.
func (b *blindSearch) blindChoices() []lostOptions {
	lost := b.unheard()
	// To give up own moves and rest is to stop, which the deterministic view can do as well.
	restless := b.without(b.waiting, b.chooser.resting(b.Reached))
	for i, offered := range b.Offered(restless, b.other.taking) {
		if offered && !b.actions[i].waits() {
			lost = append(lost, lostOptions{b.actions[i], b.Offering(restless, b.other.taking[i])})
		}
	}
	if stops := b.other.resting(restless); stops != mdd.Empty {
		lost = append(lost, lostOptions{pairs: stops})
	}
	return lost
}

// guesses is [deterministic.guesses], by the message that is not listened for.
func (b *blindSearch) guesses() (guessed []lostOptions) {
	lost := b.unheard()
	if len(lost) == 0 {
		return nil
	}
	handled := [2]mdd.Set{b.afterHandlers(b.chooser), b.afterHandlers(b.other)}
	for _, option := range lost {
		isIt := func(m *netMove) bool { return m.id == option.action.id }
		expects := b.other.eventsOf(func(m *netMove) bool { return isIt(m) && !m.step.handles() })
		pairs := b.Offering(b.Difference(option.pairs, handled[1]), expects)
		listened := b.chooser.hidden.Forward(b.Offering(b.Reached, b.chooser.eventsOf(isIt)), b.Reached)
		if pairs = b.without(pairs, b.Union(listened, handled[0])); pairs != mdd.Empty {
			guessed = append(guessed, lostOptions{option.action, pairs})
		}
	}
	return guessed
}

// afterHandlers returns the pairs to which a handler leads a copy, with no decision at a gateway in between.
func (b *blindSearch) afterHandlers(c *twinCopy) mdd.Set {
	triggered := b.After(b.Reached, c.eventsOf(func(m *netMove) bool { return m.isHidden() && m.step.handles() }))
	onward := c.relation(func(m *netMove) bool { return m.isHidden() && !m.step.atGateway() })
	return onward.Forward(triggered, b.Reached)
}

// decision is the last silent step with an alternative that only the first copy has taken, or nil.
func (b *blindSearch) decision(hidden [2][]*netMove) *Transition {
	for _, m := range slices.Backward(hidden[0]) {
		competes := func(other netMove) bool {
			sameState := other.actor() == m.actor() && other.effects[0].Steps[0].From == m.effects[0].Steps[0].From
			return sameState && other.step != m.step
		}
		chooses := m.step.source.Occasion != Prompt || slices.ContainsFunc(b.net.moves, competes)
		if chooses && !slices.Contains(hidden[1], m) {
			return m.step.source
		}
	}
	return nil
}

// idles tells whether the machine can go round a silent loop that no reliable move leaves, in which it is not Blocked.
func idles(budget lts.Budget, drawn *machineNet, threads *Threads) (bool, error) {
	y, err := exploreAlone(budget, drawn)
	if err != nil {
		return false, err
	}
	doomed := y.Difference(y.Reached, y.canFinish())
	if doomed == mdd.Empty {
		return false, y.Err()
	}
	reliable := y.relation(link.isReliable)
	still := y.Difference(doomed, reliable.Enabling(doomed))
	shows := y.where(doomed, func(l link) bool { return !l.isHidden() })
	busy := y.Union(y.Union(still, shows), y.blocked(doomed, 0, threads))
	return reliable.Backward(busy, doomed) != doomed, y.Err()
}

// exploreAlone explores one machine, which the space knows as machine 0.
func exploreAlone(budget lts.Budget, n *machineNet) (*systemSpace, error) {
	return exploreSets(budget, []*machineNet{n}, &buffering{}, uncoupled)
}
