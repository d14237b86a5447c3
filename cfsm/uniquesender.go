package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// checkUniqueSender looks, wherever the machine receives, for a rival message that could have come first.
func (c *checker) checkUniqueSender(budget lts.Budget) error {
	harmless := map[raceState]bool{} // what searches that found no race have seen
	for _, s := range c.paths.Order {
		local := c.localAt(s)
		for _, e := range c.graph.Edges[s] {
			x := c.graph.exchanges[e.Label]
			if x.receiver != c.index {
				continue
			}
			taken := lts.Edge{Label: x.receive, To: c.localAt(e.To)}
			for _, rival := range c.Edges[local] {
				a := c.action(rival.Label)
				fromAnother := a.kind == Receive && a.peer != x.actor
				if !fromAnother || c.commute(taken, rival) {
					continue
				}
				labels := [2]lts.Label{min(taken.Label, rival.Label), max(taken.Label, rival.Label)}
				if c.seen[witness{condition: UniqueSender, labels: labels}] {
					continue
				}
				races, err := c.races(budget, e.To, a, harmless)
				if err != nil {
					return err
				}
				if races {
					clear(harmless) // it now holds the way to this race
					c.report(UniqueSender, s, local, labels[:]...)
				}
			}
		}
	}
	return nil
}

// marksPerState is how many marks weigh as one state: they have a byte each, and a word has four.
const marksPerState = 4 * wordsPerState

// races tells whether, from the state after a receive, the rival's sender can offer it as its next message to the
// machine without being informed of that receive. With buffers it could then have been there first.
func (c *checker) races(budget lts.Budget, state int, rival action, seen map[raceState]bool) (bool, error) {
	if rival.peer < 0 {
		return true, nil // an open message can come at any time
	}
	sender := c.part.deterministic[rival.peer]
	start := raceState{state: state, rival: rival.message, informed: noMarks(len(c.part.machines)).with(c.index)}
	for todo := []raceState{start}; len(todo) > 0; todo = todo[1:] {
		at := todo[0]
		if seen[at] || at.informed.has(rival.peer) {
			continue
		}
		seen[at] = true
		if len(seen)%c.part.limits.checkInterval == 0 {
			if err := budget.Check(len(seen) * (1 + len(at.informed)/marksPerState)); err != nil {
				return false, err
			}
		}
		if sender.canSend(c.graph.localState(at.state, rival.peer), rival.message) {
			return true, nil
		}
		for _, e := range c.graph.Edges[at.state] {
			x := c.graph.exchanges[e.Label]
			if x.actor == rival.peer && x.receiver == c.index {
				continue // the rival would queue behind this message
			}
			next := raceState{state: e.To, rival: at.rival, informed: at.informed}
			if x.receiver >= 0 && at.informed.has(x.actor) {
				next.informed = at.informed.with(x.receiver)
			}
			todo = append(todo, next)
		}
	}
	return false, nil
}

func (d *deterministic) canSend(state int, message lts.Label) bool {
	return slices.ContainsFunc(d.Edges[state], func(e lts.Edge) bool {
		a := d.action(e.Label)
		return a.posts() && a.message == message
	})
}
