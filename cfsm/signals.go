package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// signals is what the machines alone tell about a group's signals. A throw that no event catches is a silent step.
type signals struct {
	events []event
	// eventsIn, reachedBy and fedBy list events: by machine, by signal, and by the messages of their feeders.
	eventsIn  map[int][]lts.Label
	reachedBy map[lts.Label][]lts.Label
	fedBy     map[lts.Label][]lts.Label
	throwers  map[lts.Label][]thrower // by signal
}

// event is a place at which a machine catches a signal.
type event struct {
	machine       int
	signal        lts.Label
	instantiating bool
	// cyclic says that its signal can be thrown again and again.
	cyclic bool
	// ahead marks the machine's states from which it can ever get to the event. Among those, near marks the ones in
	// which it might hold an alert for it, given enough messages and other alerts.
	ahead, near []bool
	// feeders are the receives on the way from a near state to the event.
	feeders []action
}

// thrower is a machine that throws a signal. ahead marks the states from which it can still do so.
type thrower struct {
	machine int
	ahead   []bool
}

func (g *group) hasSignals() bool { return len(g.events) > 0 }

// addEvent describes the next event.
func (g *group) addEvent(machine int, signal lts.Label) {
	if !g.hasSignals() {
		g.eventsIn = map[int][]lts.Label{}
		g.reachedBy = map[lts.Label][]lts.Label{}
		g.fedBy = map[lts.Label][]lts.Label{}
		g.throwers = map[lts.Label][]thrower{}
	}
	id := lts.Label(len(g.events))
	e := event{machine: machine, signal: signal}
	for i := range g.steps {
		s := &g.steps[i]
		e.instantiating = e.instantiating || s.catches(id) && s.source.Occasion == Instantiating
		e.cyclic = e.cyclic || s.throws(signal) && g.onCycle(s)
	}
	e.ahead = g.canGetTo(machine, func(s *step) bool { return s.catches(id) }, anyStep)
	e.near = e.ahead
	if !e.instantiating {
		passes := func(s *step) bool { return g.keepsAlert(s, signal) }
		e.near = g.canGetTo(machine, func(s *step) bool { return s.catches(id) }, passes)
		e.feeders = g.feeders(&e)
	}
	for _, receive := range e.feeders {
		g.fedBy[receive.message] = append(g.fedBy[receive.message], id)
	}
	if len(g.reachedBy[signal]) == 0 {
		g.findThrowers(signal)
	}
	g.events = append(g.events, e)
	g.eventsIn[machine] = append(g.eventsIn[machine], id)
	g.reachedBy[signal] = append(g.reachedBy[signal], id)
}

func (a action) catches(event lts.Label) bool { return a.kind == Catch && a.message == event }

func (a action) throws(signal lts.Label) bool { return a.kind == Throw && a.message == signal }

func anyStep(*step) bool { return true }

// canGetTo marks the machine's states from which the steps that pass lead to a state with a wanted step.
func (g *group) canGetTo(machine int, wanted, passes func(*step) bool) []bool {
	return g.canReach(machine, func(state int) bool { return g.hasStep(machine, state, wanted) }, passes)
}

// keepsAlert tells whether the step may lie on the way to an event that catches the signal. A receive and a catch
// also need their message or alert to be there already.
func (g *group) keepsAlert(s *step, signal lts.Label) bool {
	if s.source.Occasion == Awaited || s.source.Occasion == Uncaused || g.entersCut(s) {
		return false
	}
	if s.kind == Receive {
		return s.awaits()
	}
	return !s.throws(signal)
}

func (g *group) feeders(e *event) []action {
	var receives []action
	for _, s := range g.steps {
		if s.machine == e.machine && s.awaits() && e.near[s.to] && !slices.Contains(receives, s.action) {
			receives = append(receives, s.action)
		}
	}
	return receives
}

func (g *group) findThrowers(signal lts.Label) {
	throws := func(s *step) bool { return s.throws(signal) }
	for _, a := range g.actions {
		if a.throws(signal) {
			ahead := g.canGetTo(a.machine, throws, anyStep)
			g.throwers[signal] = append(g.throwers[signal], thrower{machine: a.machine, ahead: ahead})
		}
	}
}

// mightThrow is false only if no machine can throw the signal any more.
func (g *group) mightThrow(c configuration, signal lts.Label) bool {
	return slices.ContainsFunc(g.throwers[signal], func(t thrower) bool { return t.ahead[c[t.machine]] })
}

// addSignalNeeds adds the machines whose steps may not commute with those of machine p because of a signal.
func (g *group) addSignalNeeds(c configuration, p int, o *offer) {
	for _, id := range g.eventsIn[p] {
		e := &g.events[id]
		comesNear := func(l lts.Label) bool { return e.near[g.steps[l].to] }
		if e.near[c[p]] || slices.ContainsFunc(o.enabled, comesNear) {
			// A throw may reach the event before a step and not after it, or the other way round.
			for _, t := range g.throwers[e.signal] {
				if t.ahead[c[t.machine]] {
					o.needs = append(o.needs, t.machine)
				}
			}
		}
		if c[g.alertSlot(id)] > 0 {
			g.addFeeders(c, e, o) // a step may drop the alert, unless a message has come first
		}
	}
	for _, label := range o.enabled {
		switch s := &g.steps[label]; {
		case s.kind == Throw:
			g.addCatchers(c, s.message, o)
		case s.posts():
			g.addFed(c, s.message, o)
		}
	}
	o.needs = slices.DeleteFunc(o.needs, func(q int) bool { return q == p })
}

// addCatchers adds the machines that decide which events a throw of the signal reaches.
func (g *group) addCatchers(c configuration, signal lts.Label, o *offer) {
	for _, id := range g.reachedBy[signal] {
		e := &g.events[id]
		if e.ahead[c[e.machine]] {
			o.needs = append(o.needs, e.machine)
		}
		if e.near[c[e.machine]] {
			g.addFeeders(c, e, o)
		}
	}
}

// addFeeders adds the machines that can still send a message which lies on the way to the event.
func (g *group) addFeeders(c configuration, e *event, o *offer) {
	for _, receive := range e.feeders {
		if g.mightSend(receive.peer, int(c[receive.peer]), receive.message) {
			o.needs = append(o.needs, receive.peer)
		}
	}
}

// addFed adds the receiver of a message if it may get or keep an alert only by having that message.
func (g *group) addFed(c configuration, message lts.Label, o *offer) {
	for _, id := range g.fedBy[message] {
		e := &g.events[id]
		mightBeAlerted := c[g.alertSlot(id)] > 0 || g.mightThrow(c, e.signal)
		if mightBeAlerted && e.ahead[c[e.machine]] {
			o.needs = append(o.needs, e.machine)
		}
	}
}
