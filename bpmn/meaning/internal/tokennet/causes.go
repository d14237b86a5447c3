package tokennet

import (
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// eventPhases returns the messages of an event, with all else that it waits for.
func eventPhases(f *frame, n *flow.Node) []Phase {
	phases := f.allPhases(n)
	if n.Throws() {
		return phases
	}
	causes := causesOf(f, n)
	at := slices.IndexFunc(phases, Phase.receives)
	switch {
	case at >= 0:
		phases[at].Actions = causes
	case len(causes) > 0:
		phases = slices.Insert(phases, 0, Phase{Actions: causes, AnyOne: !n.AwaitsAll})
	}
	return phases
}

func (p Phase) receives() bool { return p.Actions[0].Kind == cfsm.Receive }

// causesOf lists what a catching event waits for. It is empty for an error, an escalation or a cancellation, and for an
// event that only passes its token on.
func causesOf(f *frame, n *flow.Node) []Action {
	var causes []Action
	for _, phase := range collect.Filter(f.allPhases(n), Phase.receives) {
		causes = append(causes, phase.Actions...)
	}
	received := len(causes) > 0
	if received && !n.Has(bpmn.OnMessage) {
		// A flow into an event of another kind shows what sets it off.
		return causes
	}
	waits := len(n.Triggers) == 0 && (n.Kind != bpmn.StartEvent || n.Origin.Handler)
	for _, trigger := range n.Triggers {
		switch trigger.Kind {
		case bpmn.OnLink, bpmn.OnError, bpmn.OnEscalation, bpmn.OnCancel, bpmn.OnSignal:
		case bpmn.OnMessage:
			waits = waits || !received
		default:
			waits = true
		}
	}
	for _, trigger := range n.SignalTriggers() {
		signals := f.net.Options.Signals[trigger]
		if len(signals) == 0 {
			f.net.Unthrown = collect.AppendNew(f.net.Unthrown, n)
			waits = true
		}
		for _, signal := range signals {
			message := cfsm.Interaction{Label: signal}
			causes = append(causes, Action{Kind: cfsm.Catch, Message: message, Node: n, Event: eventID(n, f.calls)})
		}
	}
	if waits {
		causes = append(causes, Action{Node: n, Occasion: cfsm.Awaited})
	}
	return causes
}

// eventID tells an event from all others of its pool, also from itself in another call.
func eventID(n *flow.Node, calls flow.CallStack) string {
	var path []string
	for _, step := range collect.Extended(calls, n) {
		path = append(path, step.ID)
	}
	return strings.Join(path, "/")
}

// isEscape tells whether an event catches errors, escalations or cancellations, and nothing else.
func isEscape(n *flow.Node) bool {
	escapes := func(t bpmn.Trigger) bool { return slices.Contains(propagating, t.Kind) }
	return len(n.Triggers) > 0 && collect.All(n.Triggers, escapes)
}
