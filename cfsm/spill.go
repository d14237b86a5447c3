package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// A pool that sends reminders to one that never reads them fills any buffer. But a further copy of a message changes
// nothing for as long as the first is not taken: under each kind of channel, the receiver would get to the first one
// sooner. So a search may spill a send beyond its bound: the sender moves on, and the copy is dropped. A spill after
// which the graph never receives that message is exact. The others are taken back, like any send beyond the bound.

// spill is an edge that has dropped its message.
type spill struct {
	state int
	label lts.Label
}

// maySpill tells whether the search takes a step although it is beyond the bound.
func (x *graph) maySpill(s *step) bool { return x.limit.spills && s.posts() && !x.entersCut(s) }

// spillOver applies a send to a full channel. The first copy of each message is kept, which is still finite.
func (x *graph) spillOver(state int, label lts.Label, c configuration) {
	s := &x.steps[label]
	before := c[x.slot(s.channel)]
	isCopy := slices.Contains(x.queue(c, s.channel), s.message)
	x.apply(c, s)
	if isCopy {
		c[x.slot(s.channel)] = before
		x.spills = append(x.spills, spill{state: state, label: label})
	}
}

// takeBackSpills removes the spills that are not exact. That may leave states which no run gets to.
func (x *graph) takeBackSpills(budget lts.Budget) error {
	mayReceive := map[lts.Label][]bool{}
	var inexact []spill
	for _, s := range x.spills {
		message := x.steps[s.label].message
		if mayReceive[message] == nil {
			if err := budget.Check(0); err != nil {
				return err
			}
			mayReceive[message] = x.CanReach(x.receiving(message))
		}
		if mayReceive[message][x.Next(s.state, s.label)] {
			inexact = append(inexact, s)
		}
	}
	for _, s := range inexact {
		x.Edges[s.state] = slices.DeleteFunc(x.Edges[s.state], func(e lts.Edge) bool { return e.Label == s.label })
		x.frontier[s.state] = x.frontier[s.state] || x.steps[s.label].reliable
		x.overflowed = true
	}
	return nil
}

// receiving marks the states with a receive of the message.
func (x *graph) receiving(message lts.Label) []bool {
	marked := make([]bool, x.Len())
	for state, edges := range x.Edges {
		marked[state] = slices.ContainsFunc(edges, func(e lts.Edge) bool {
			return x.steps[e.Label].awaits() && x.steps[e.Label].message == message
		})
	}
	return marked
}
