package cfsm

import (
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// offer is what one machine can do in one configuration.
type offer struct {
	enabled []lts.Label
	// needs lists the machines that could enable another of its steps.
	needs []int
	// load is the length of the longest channel after one of the sends, or overBound. It is 0 without a send.
	load int
}

// overBound is the load of a step that the search must leave out: it overfills a channel or enters a Cut state.
const overBound = math.MaxInt

// survey fills x.offers for one configuration.
func (x *graph) survey(state int) {
	c := x.store.at(state)
	for p := range x.machines {
		o := &x.offers[p]
		o.enabled = o.enabled[:0]
		o.needs = o.needs[:0]
		o.load = 0
		for _, e := range x.local[p].Edges[c[p]] {
			s := &x.steps[e.Label]
			enabled, later := true, false
			switch {
			case s.awaits():
				enabled, later = x.receivable(c, s)
			case s.kind == Agree:
				_, enabled = x.queues.agree(c[x.slot(s.channel)], s.action)
			}
			switch {
			case enabled:
				o.enabled = append(o.enabled, e.Label)
				o.load = max(o.load, x.load(c, s))
			case later && x.mightSend(s.peer, int(c[s.peer]), s.message):
				o.needs = append(o.needs, s.peer)
			}
		}
	}
}

// receivable tells whether a receive is enabled and, if not, whether a further send could enable it.
func (x *graph) receivable(c configuration, s *step) (now, later bool) {
	queue := x.queue(c, s.channel)
	switch x.kind {
	case FIFO:
		return len(queue) > 0 && queue[0] == s.message, len(queue) == 0
	case Unordered:
		return slices.Contains(queue, s.message), true
	default: // Mailbox: the oldest awaited message is taken, and no later send changes which that is.
		for _, message := range queue {
			if x.waitsFor(s.machine, s.from, message) {
				return message == s.message, false
			}
		}
		return false, true
	}
}

// load is the length of the step's channel after it has added to it, 0 if it adds nothing, or overBound.
func (x *graph) load(c configuration, s *step) int {
	if x.entersCut(s) {
		return overBound
	}
	answersFirst := s.kind == Agree && !x.queues.follows(c[x.slot(s.channel)], s.action)
	if !s.posts() && !answersFirst {
		return 0
	}
	if length := len(x.queue(c, s.channel)); length < x.capacity[s.channel] {
		return length + 1
	}
	return overBound
}
