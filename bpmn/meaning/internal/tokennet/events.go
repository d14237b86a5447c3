package tokennet

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
)

// addEvent adds an event from the moment that it has a token. It exchanges its messages and goes on, unless it
// throws something that changes the flow. A timer, condition or signal is thus a silent step that may come at any time.
func addEvent(f *frame, n *flow.Node) {
	at := addMessages(f, n, f.entry(n), f.allPhases(n))
	if n.Throws() {
		addThrow(f, n, at)
	} else {
		addOutgoing(f, n, at)
	}
}

// propagating lists the triggers that go to a catcher round the event. Of several, the first that is caught counts.
var propagating = []bpmn.TriggerKind{bpmn.OnError, bpmn.OnCancel, bpmn.OnEscalation}

// addThrow adds what a throwing event does. Moves that interrupt are lazy, since other threads may get further first.
func addThrow(f *frame, n *flow.Node, at game.Place) {
	for _, kind := range propagating {
		if !n.Has(kind) {
			continue
		}
		if c := findCatcher(f, n, kind); c != nil {
			addCaughtThrow(f, n, at, c)
			return
		}
	}
	switch {
	case n.Has(bpmn.OnError):
		f.net.silent(n, game.Move{In: places(at), Clear: outermost(f).scope, Pace: game.Lazy})
	case n.Has(bpmn.OnTerminate), n.Has(bpmn.OnCancel):
		f.net.silent(n, game.Move{In: places(at), Clear: f.scope, Pace: game.Lazy})
	default:
		addOutgoing(f, n, at)
	}
}

// addCaughtThrow makes one move of the throw and the catch. The thrower goes on if the catcher does not interrupt.
func addCaughtThrow(f *frame, n *flow.Node, at game.Place, c *catcher) {
	c.thrown = true
	move := c.move
	move.In = append(places(at), move.In...)
	move.Pace = game.Lazy
	if !interrupts(c.event) {
		move.Out = slices.Concat(move.Out, f.targets(n.Out...))
	}
	f.net.silent(n, move)
}

func outermost(f *frame) *frame {
	for f.parent != nil {
		f = f.parent
	}
	return f
}
