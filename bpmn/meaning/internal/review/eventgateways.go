package review

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// eventTarget finds a node with the property right after an event-based gateway. It is nil after any other node.
func eventTarget(gateway *flow.Node, property func(*flow.Node) bool) *flow.Node {
	if gateway.Kind != bpmn.EventBased {
		return nil
	}
	return collect.Find(gateway.Successors(), property)
}

// awaitable lists the triggers that an event-based gateway may wait for.
var awaitable = []bpmn.TriggerKind{bpmn.OnMessage, bpmn.OnSignal, bpmn.OnTimer, bpmn.OnCondition}

func mayFollowEventGateway(n *flow.Node) bool {
	isAwaitable := func(t bpmn.Trigger) bool { return slices.Contains(awaitable, t.Kind) }
	return n.Kind == bpmn.ReceiveTask ||
		n.Kind == bpmn.CatchEvent && len(n.Triggers) > 0 && collect.All(n.Triggers, isAwaitable)
}

func wrongEventTarget(gateway *flow.Node) string {
	target := eventTarget(gateway, func(n *flow.Node) bool { return !mayFollowEventGateway(n) })
	if target == nil {
		return ""
	}
	reading := "That branch is taken to be open at any moment, unless it begins by waiting for a message. " +
		"Put an event before it."
	if target.Kind.IsGateway() {
		reading = "The events behind that gateway are taken to compete with the others. " +
			"Give each branch an event of its own, and merge after them."
	}
	return fmt.Sprintf("leads to %s, which the standard forbids. It allows only receive tasks and message, signal, "+
		"timer or conditional events there. %s", names.Describe(target.Origin), reading)
}

func sharedEventTarget(gateway *flow.Node) string {
	comesFromElsewhere := func(f *flow.SequenceFlow) bool { return f.From != gateway }
	target := eventTarget(gateway, func(n *flow.Node) bool {
		return mayFollowEventGateway(n) && slices.ContainsFunc(n.In, comesFromElsewhere)
	})
	if target == nil {
		return ""
	}
	return fmt.Sprintf("leads to %s, which has another incoming flow. The standard forbids that. A token that comes "+
		"by the other flow is taken to wait there alone. Give that flow a copy of the step.",
		names.Describe(target.Origin))
}

func guardedEventTarget(gateway *flow.Node) string {
	target := eventTarget(gateway, func(n *flow.Node) bool {
		return n.Kind == bpmn.ReceiveTask && len(n.Boundaries) > 0
	})
	if target == nil {
		return ""
	}
	return fmt.Sprintf("leads to %s, which has a boundary event. The standard forbids that. "+
		"Make the event a branch of the gateway.", names.Describe(target.Origin))
}

func mixedEventTargets(gateway *flow.Node) string {
	task := eventTarget(gateway, func(n *flow.Node) bool { return n.Kind == bpmn.ReceiveTask })
	event := eventTarget(gateway, func(n *flow.Node) bool { return n.Kind == bpmn.CatchEvent && n.Has(bpmn.OnMessage) })
	if task == nil || event == nil {
		return ""
	}
	return fmt.Sprintf("mixes receive tasks with message events, which the standard forbids. "+
		"It leads both to %s and to %s. They are taken to compete alike. Use one kind.",
		names.Describe(task.Origin), names.Describe(event.Origin))
}

// loneEventTarget leaves alone a gateway with a broken flow, which counts among its outgoing ones.
func loneEventTarget(gateway *flow.Node) string {
	if gateway.Kind != bpmn.EventBased || len(gateway.Out) != 1 || len(gateway.Successors()) == 0 {
		return ""
	}
	return "has only one outgoing flow, but the standard requires two or more. It is taken to pass each token on. " +
		"Add the missing branch, or use an exclusive gateway."
}
