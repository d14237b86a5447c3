package cfsm

import (
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// offer is what one machine can do in one configuration.
type offer struct {
	enabled []lts.Label
	// needs lists the machines that could enable another of its steps, disable one, or change what one does.
	needs []int
	// reliable says that an enabled step is not Uncaused. If pressing is set too, no run is complete before the
	// machine has moved: it may not rest, or has a message or an alert to take.
	reliable, pressing bool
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
		*o = offer{enabled: o.enabled[:0], needs: o.needs[:0]}
		catches := x.catchesNow(c, p)
		for _, e := range x.local[p].Edges[c[p]] {
			if s := &x.steps[e.Label]; !catches || s.kind == Catch {
				x.surveyStep(c, e.Label, o)
			}
		}
		if x.hasSignals() {
			x.addSignalNeeds(c, p, o)
		}
	}
}

// surveyStep adds one step to its machine's offer.
func (x *graph) surveyStep(c configuration, label lts.Label, o *offer) {
	s := &x.steps[label]
	enabled := true
	switch {
	case s.awaits():
		var later bool
		enabled, later = x.receivable(c, s)
		if !enabled && later && x.mightSend(s.peer, int(c[s.peer]), s.message) {
			o.needs = append(o.needs, s.peer)
		}
		o.needs = x.appendRivals(o.needs, c, s)
	case x.opened(s) != nil:
		enabled = x.isNext(c, x.opened(s))
	case s.kind == Catch:
		enabled = x.isThere(c, s)
	case s.kind == Agree:
		register := c[x.slot(s.channel)]
		_, enabled = x.queues.agree(register, s.action)
		if s.narrow && !x.queues.follows(register, s.action) {
			o.needs = append(o.needs, s.peer) // it may answer first, in a way that this machine cannot follow
		}
	}
	if !enabled {
		return
	}
	o.enabled = append(o.enabled, label)
	o.load = max(o.load, x.load(c, s))
	if s.reliable {
		o.reliable = true
		o.pressing = o.pressing || s.waits() || !x.local[s.machine].Final[s.from]
	}
}

// receivable tells whether a receive is enabled and, if not, whether a further send could enable it.
func (x *graph) receivable(c configuration, s *step) (now, later bool) {
	if x.crowd != nil {
		return x.receivableInCrowd(c, s)
	}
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
	if slot := x.opened(s); slot != nil {
		return x.startLoad(c, slot)
	}
	if s.kind == Throw {
		return x.throwLoad(c, s.message)
	}
	answersFirst := s.kind == Agree && !x.queues.follows(c[x.slot(s.channel)], s.action)
	if !s.posts() && !answersFirst {
		return 0
	}
	if length := x.waiting(c, s.channel); length < x.capacity[s.channel] {
		return length + 1
	}
	return overBound
}
