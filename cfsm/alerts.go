package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// alerted lists the events for which a throw adds an alert, given the configuration before it.
func (x *graph) alerted(c configuration, signal lts.Label) []lts.Label {
	var reached []lts.Label
	for _, id := range x.reachedBy[signal] {
		if x.canHold(c, id, c[x.alertSlot(id)]+1) {
			reached = append(reached, id)
		}
	}
	return reached
}

// throwLoad is the highest count of the alerts that a throw adds to, or overBound.
func (x *graph) throwLoad(c configuration, signal lts.Label) int {
	load := 0
	for _, id := range x.alerted(c, signal) {
		count := int(c[x.alertSlot(id)])
		if count >= x.limit.capacity(x.events[id].cyclic) {
			return overBound
		}
		load = max(load, count+1)
	}
	return load
}

// dropAlerts takes away the alerts that the machine can no longer get to. The way to one may pass another that is
// dropped, so this goes on until all that are left can stay.
func (x *graph) dropAlerts(c configuration, machine int) {
	for dropped := true; dropped; {
		dropped = false
		for _, id := range x.eventsIn[machine] {
			for slot := x.alertSlot(id); c[slot] > 0 && !x.canHold(c, id, c[slot]); c[slot]-- {
				dropped = true
			}
		}
	}
}

// catchesNow tells whether the machine offers a Catch that is on alert.
func (g *group) catchesNow(c configuration, machine int) bool {
	onAlert := func(s *step) bool { return s.kind == Catch && c[g.alertSlot(s.message)] > 0 }
	return g.hasSignals() && g.hasStep(machine, int(c[machine]), onAlert)
}

// canHold tells whether the event's machine may have so many alerts for it: whether it can take them all without
// waiting. Those of an Instantiating event are kept unless it can never be reached again, which no run can tell from
// keeping them.
func (x *graph) canHold(c configuration, id lts.Label, count uint32) bool {
	e := &x.events[id]
	if near := e.near[c[e.machine]]; e.instantiating || !near {
		return near
	}
	if x.outlooks.stopped != nil {
		return false
	}
	start := x.outlookOf(c, id)
	start[x.alertSlot(id)] = count
	return x.takesAll(x.outlooks.intern(start), id)
}

// outlooks remembers from where a machine can take all its alerts for an event. An outlook is a configuration that
// keeps only the machine's state, its alerts and the channels to it, followed by the event.
type outlooks struct {
	store   *store
	answers []outlookAnswer
	budget  lts.Budget
	// stopped is the budget's error once it has run out. No answer holds from then on.
	stopped error
}

type outlookAnswer uint8

const (
	unanswered outlookAnswer = iota
	takesThem
	losesSome
)

func (o *outlooks) intern(c configuration) int {
	n, fresh := o.store.intern(c)
	if fresh {
		o.answers = append(o.answers, unanswered)
	}
	return n
}

func (x *graph) outlookOf(c configuration, id lts.Label) configuration {
	machine := x.events[id].machine
	outlook := make(configuration, len(c)+1)
	outlook[machine] = c[machine]
	for _, own := range x.eventsIn[machine] {
		outlook[x.alertSlot(own)] = c[x.alertSlot(own)]
	}
	for _, receive := range x.events[id].feeders {
		outlook[x.slot(receive.channel)] = c[x.slot(receive.channel)]
	}
	outlook[len(c)] = uint32(id)
	return outlook
}

// takesAll searches depth first for a way on which the machine takes the event's last alert.
func (x *graph) takesAll(start int, id lts.Label) bool {
	known := &x.outlooks
	if known.answers[start] != unanswered {
		return known.answers[start] == takesThem
	}
	seen := map[int]bool{start: true}
	for todo := []int{start}; len(todo) > 0; {
		known.stopped = known.budget.Check(known.store.weight())
		if known.stopped != nil {
			return false
		}
		at := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		for _, next := range x.outlooksAfter(known.store.at(at), id) {
			n := known.intern(next)
			if next[x.alertSlot(id)] == 0 || known.answers[n] == takesThem {
				known.answers[start] = takesThem
				return true
			}
			if !seen[n] && known.answers[n] == unanswered {
				seen[n] = true
				todo = append(todo, n)
			}
		}
	}
	for n := range seen {
		known.answers[n] = losesSome
	}
	return false
}

// outlooksAfter takes each step that needs no waiting. What the machine sends or throws on the way has no effect.
func (x *graph) outlooksAfter(c configuration, id lts.Label) []configuration {
	e := &x.events[id]
	var after []configuration
	for _, edge := range x.local[e.machine].Edges[c[e.machine]] {
		s := &x.steps[edge.Label]
		leadsOn := x.keepsAlert(s, e.signal) && e.near[s.to]
		if !leadsOn && !s.catches(id) || s.waits() && !x.isThere(c, s) {
			continue
		}
		next := slices.Clone(c)
		next[e.machine] = uint32(s.to)
		if s.waits() {
			x.consume(next, s)
		}
		after = append(after, next)
	}
	return after
}

// isThere tells whether the alert of a catch, or the message of a receive, can be taken.
func (x *graph) isThere(c configuration, s *step) bool {
	if s.kind == Catch {
		return c[x.alertSlot(s.message)] > 0
	}
	now, _ := x.receivable(c, s)
	return now
}
