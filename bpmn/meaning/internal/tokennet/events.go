package tokennet

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// addEvent adds an event from the moment that it has a token. It waits for its cause, exchanges its messages and goes
// on, unless it throws something that changes the flow.
func addEvent(f *frame, n *flow.Node) {
	at := addMessages(f, n, f.entry(n), eventPhases(f, n))
	switch {
	case n.Stuck && !f.net.Options.PassesStuckEnds:
	case n.Throws():
		addThrow(f, n, addSignals(f, n, at))
	case f.isEventSubProcess() && f.net.Home(at) == f.parent.scope:
		addOutgoing(f, n, addRound(f, n, at))
	default:
		addOutgoing(f, n, at)
	}
}

// addSignals throws the signals of an event that something catches, and returns the place after that.
func addSignals(f *frame, n *flow.Node, at game.Place) game.Place {
	for _, trigger := range n.SignalTriggers() {
		for _, signal := range f.net.Options.Signals[trigger] {
			throw := Action{Kind: cfsm.Throw, Message: cfsm.Interaction{Label: signal}, Node: n}
			at = addMessages(f, n, at, []Phase{{Actions: []Action{throw}}})
		}
	}
	return at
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
			if n.Code(kind) == "" && c.event.Code(kind) != "" {
				f.net.Uncoded = collect.AppendNew(f.net.Uncoded, n)
			}
			addCaughtThrow(f, n, at, c)
			return
		}
	}
	switch {
	case n.Has(bpmn.OnError):
		f.net.silent(n, game.Move{In: places(at), Clear: outermost(f).scope, Pace: game.Lazy})
	case n.Has(bpmn.OnTerminate), n.Has(bpmn.OnCancel):
		f.net.silent(n, game.Move{In: places(at), Clear: f.scope, Pace: game.Lazy})
	case n.Kind == bpmn.EndEvent && len(n.Out) == 0 && len(f.allPhases(n)) > 0 && f.listenedTo():
		// An end event is passed with its last message.
		f.net.silent(n, game.Move{In: places(at), Pace: game.Urgent})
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
