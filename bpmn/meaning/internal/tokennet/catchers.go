package tokennet

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// newCatcher makes the catcher for an event that may happen while a token is on guard. If the event interrupts, it
// takes that token and clears the scope. The caller says where the event's own token goes.
func newCatcher(f *frame, event *flow.Node, guard game.Place, scope game.Scope) *catcher {
	if interrupts(event) {
		return &catcher{event: event, move: game.Move{In: places(guard), Clear: scope}}
	}
	c := &catcher{event: event, move: game.Move{Read: places(guard)}}
	switch before, _ := f.phases(event); {
	case len(before) > 0 && collect.All(before[0].Actions, awaitsPeer):
		// It happens as often as another machine sends its message.
	case isOneOffTimer(event):
		c.once = places(f.net.idlePlace(scope))
	default:
		c.repeats = true
	}
	return c
}

// interrupts follows the standard, in which errors and cancellations interrupt whatever the drawing says.
func interrupts(event *flow.Node) bool {
	return !event.Continues || event.Has(bpmn.OnError) || event.Has(bpmn.OnCancel)
}

func isOneOffTimer(event *flow.Node) bool {
	hasCycle := slices.ContainsFunc(event.Triggers, func(t bpmn.Trigger) bool { return t.Repeats })
	return event.Has(bpmn.OnTimer) && !hasCycle
}

// addTrigger lets the event happen by itself, unless the model shows what throws it. The move is deferred, so that a
// message event interrupts only when its message is taken.
func addTrigger(f *frame, c *catcher) {
	if c.thrown {
		return
	}
	move := c.move
	move.In = slices.Concat(move.In, c.once)
	move.Pace = game.Deferred
	if len(c.round) > 0 {
		f.net.Throttled = collect.AppendNew(f.net.Throttled, c.event)
		f.net.throttles = append(f.net.throttles, throttle{move: len(f.net.Moves), nodes: c.round})
	}
	f.net.silent(c.event, move)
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
		switch code := c.event.Code(kind); {
		case !c.event.Has(kind):
		case code == throw.Code(kind) && names.Same(c.event.Name, throw.Name):
			return c
		case code == throw.Code(kind):
			sameCode = cmp.Or(sameCode, c)
		case code == "" || throw.Code(kind) == "":
			anyCode = cmp.Or(anyCode, c)
		}
	}
	return cmp.Or(sameCode, anyCode)
}
