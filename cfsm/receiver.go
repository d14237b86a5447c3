package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// checkReceiver checks the receiver property for the machine: another's choice must not leave it waiting on one
// branch only, nor decide which of its sends is right before a message has reached it.
func (c *checker) checkReceiver(possible edgeSets) {
	canReceive, canRest := c.prospects()
	for _, s := range c.paths.Order {
		for _, one := range c.graph.Edges[s] {
			for _, other := range c.graph.Edges[s] {
				// The choice is another machine's, and its second branch does not tell this one.
				first, second := c.graph.exchanges[one.Label], c.graph.exchanges[other.Label]
				if first.actor == c.index || second.receiver == c.index || !c.part.alternatives(s, first, second) {
					continue
				}
				toldOnFirst := first.receiver == c.index
				var spoilt []lts.Label
				if !toldOnFirst {
					spoilt = c.spoiltSend(possible, c.localAt(s), one.To, other.To)
				}
				servedOnFirst := toldOnFirst || canReceive[one.To]
				strandedOnSecond := !canReceive[other.To] && !canRest[other.To]
				if spoilt != nil || servedOnFirst && strandedOnSecond {
					c.reportChoice(s, first, second, spoilt)
				}
			}
		}
	}
}

// prospects marks the states of the synchronous graph from which the machine can get a message, and can come to rest.
func (c *checker) prospects() (canReceive, canRest []bool) {
	receives := make([]bool, c.graph.Len())
	rests := make([]bool, c.graph.Len())
	toMachine := func(e lts.Edge) bool { return c.graph.exchanges[e.Label].receiver == c.index }
	for s, edges := range c.graph.Edges {
		receives[s] = slices.ContainsFunc(edges, toMachine) || c.catchesIn(s) || c.nearCut[s]
		rests[s] = c.Final[c.localAt(s)]
	}
	return c.graph.CanReach(receives), c.graph.CanReach(rests)
}

// spoiltSend lists the last send of the local state that can be received after one branch but not after the other.
// It returns nil if there is none.
func (c *checker) spoiltSend(possible edgeSets, local, afterOne, afterOther int) []lts.Label {
	for i, e := range slices.Backward(c.Edges[local]) {
		if c.action(e.Label).posts() && possible.has(afterOne, i) && !possible.has(afterOther, i) {
			return []lts.Label{e.Label}
		}
	}
	return nil
}

func (c *checker) reportChoice(state int, first, second exchange, spoilt []lts.Label) {
	if v := c.report(Receiver, state, c.localAt(state), spoilt...); v != nil {
		v.Choice = []Step{
			c.part.stepAt(state, first.actor, first.move),
			c.part.stepAt(state, second.actor, second.move),
		}
	}
}

// alternatives tells whether two exchanges of one state are one machine's choice between sends that do not commute.
func (p *part) alternatives(state int, first, second exchange) bool {
	if first.actor != second.actor || first.move == second.move {
		return false
	}
	d := p.deterministic[first.actor]
	// An open receive or a catch is chosen elsewhere, and a shared decision needs no message to make it known.
	ownChoice := func(e exchange) bool {
		kind := d.action(e.move).kind
		return kind != Receive && kind != Catch && kind != Agree
	}
	if !ownChoice(first) || !ownChoice(second) {
		return false
	}
	local := p.synchronous.localState(state, first.actor)
	return !d.commute(d.edge(local, first.move), d.edge(local, second.move))
}
