package tokennet

import (
	"cmp"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// newCatcher makes the catcher for an event that may happen while a token is on guard. If the event interrupts, it
// takes that token and clears the scope. The caller says where the event's own token goes.
func newCatcher(f *frame, event *flow.Node, guard game.Place, scope game.Scope) *catcher {
	if interrupts(event) {
		return &catcher{event: event, scope: scope, move: game.Move{In: places(guard), Clear: scope}}
	}
	c := &catcher{event: event, scope: scope, move: game.Move{Read: places(guard)}}
	isSent := func(a Action) bool { return awaitsPeer(a) || a.Kind == cfsm.Catch }
	if causes := causesOf(f, event); len(causes) > 0 && collect.All(causes, isSent) {
		// It happens as often as its message is sent or its signal thrown.
		return c
	}
	for range Firings(event) {
		c.turns = append(c.turns, f.net.idlePlace(scope))
	}
	c.repeats = len(c.turns) != 1
	return c
}

// interrupts follows the standard, in which errors and cancellations interrupt whatever the drawing says.
func interrupts(event *flow.Node) bool {
	return !event.Continues || event.Has(bpmn.OnError) || event.Has(bpmn.OnCancel)
}

// addTrigger lets the event happen by itself, unless the model shows what throws it. The move is deferred, so that a
// message event interrupts only when its message is taken.
func addTrigger(f *frame, c *catcher) {
	if c.thrown && isEscape(c.event) {
		return
	}
	action := Action{Node: c.event}
	move := c.move
	move.Pace = game.Deferred
	if len(causesOf(f, c.event)) == 0 {
		// Only a task can fail of its own accord.
		move.AnyOf = collect.Filter(f.net.working, func(p game.Place) bool { return f.net.Inside(p, c.scope) })
		if len(move.AnyOf) == 0 {
			return
		}
		action.Occasion = cfsm.Uncaused
		move.Pace = game.Lazy
	}
	if c.repeats && c.content != nil {
		move.Absent = places(c.content.round, c.content.entry(c.event))
	}
	for _, turn := range inTurns(move, c.turns) {
		if len(c.round) > 0 {
			f.net.Throttled = collect.AppendNew(f.net.Throttled, c.event)
			f.net.throttles = append(f.net.throttles, throttle{move: len(f.net.Moves), nodes: c.round})
		}
		f.net.add(action, turn)
	}
}

// inTurns makes a copy of the move for each turn, which passes the token on to the next. Without turns the move can be
// made any number of times.
func inTurns(move game.Move, turns []game.Place) []game.Move {
	if len(turns) == 0 {
		return []game.Move{move}
	}
	copies := make([]game.Move, len(turns))
	for i, turn := range turns {
		copies[i] = move
		copies[i].In = collect.Extended(move.In, turn)
		if i+1 < len(turns) {
			copies[i].Out = collect.Extended(move.Out, turns[i+1])
		}
	}
	return copies
}

// findCatcher finds the innermost event that catches the trigger of a throwing event, or returns nil.
func findCatcher(f *frame, throw *flow.Node, kind bpmn.TriggerKind) *catcher {
	// What an event sub-process throws passes the other event sub-processes of its frame.
	fromHandler := false
	for ; f != nil; f = f.parent {
		if c := bestCatcher(f.handlers, throw, kind); c != nil && !fromHandler {
			return c
		}
		if c := bestCatcher(f.boundaries, throw, kind); c != nil {
			return c
		}
		fromHandler = f.isEventSubProcess()
	}
	return nil
}

// bestCatcher prefers an event with the throw's code to one that catches all, and a throw without a code suits any.
// Names break a tie, since many drawings give their errors names but no codes.
func bestCatcher(catchers []*catcher, throw *flow.Node, kind bpmn.TriggerKind) *catcher {
	var sameCode, anyCode *catcher
	for _, c := range catchers {
		for _, trigger := range c.event.Triggers {
			switch code := trigger.Code; {
			case trigger.Kind != kind:
			case code == throw.Code(kind) && names.Same(c.event.Name, throw.Name):
				return c
			case code == throw.Code(kind):
				sameCode = cmp.Or(sameCode, c)
			case code == "" || throw.Code(kind) == "":
				anyCode = cmp.Or(anyCode, c)
			}
		}
	}
	return cmp.Or(sameCode, anyCode)
}
