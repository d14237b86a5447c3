package cfsm

import "github.com/bpmnchor/bpmnchor/cfsm/lts"

// guide holds the synchronous runs of a group with signals. Whether a throw reaches an event depends on the silent
// steps before it, which the deterministic views lack, so their product may only do what the guide does.
type guide struct {
	// Automaton is minimal. Its labels are actions, and an exchange goes by its receive.
	*lts.Automaton
	// partial says that runs were left out in which alerts pile up.
	partial bool
}

func (g *group) guide(budget lts.Budget) (*guide, error) {
	x, err := g.exchange(budget, exchangeOrders)
	if err != nil {
		return nil, err
	}
	runs, err := x.Relabel(func(l lts.Label) lts.Label {
		if g.steps[l].posts() {
			return lts.Tau
		}
		return g.visibleLabel(l)
	}).Minimal(budget)
	return &guide{Automaton: runs, partial: x.overflowed}, err
}

// exchange searches the synchronous runs of the machines themselves. A send that finds no receive is a dead end.
func (g *group) exchange(budget lts.Budget, how strategy) (*graph, error) {
	return g.explore(budget, FIFO, bound{messages: g.limits.alerts, cyclicOnly: true}, how)
}

// after is the guide's state after an exchange, or -1 if there is none. To stop is no step of a machine.
func (g *guide) after(state int, e exchange) int {
	switch {
	case e.move == stop:
		return state
	case e.receiver >= 0:
		return g.Next(state, e.receive)
	}
	return g.Next(state, e.move)
}
