package review

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// breach finds one way in which a node breaks the standard's rules for processes. It returns a sentence that has the
// node for its subject, or nothing.
type breach func(n *flow.Node) string

// breaches are the rules of BPMN 2.0, chapter 10, that bear on how tokens move. Those about style and data are left to
// linters.
var breaches = []breach{
	forbiddenFlowIn,
	forbiddenFlowOut,
	ignoredCondition,
	misplacedTrigger,
	handlerWithoutTrigger,
	uninterruptingError,
	cancelWithoutTransaction,
	wrongEventTarget,
	sharedEventTarget,
	guardedEventTarget,
	mixedEventTargets,
	loneEventTarget,
}

// nonStandard reports what the standard forbids in a process, and is read all the same.
func nonStandard(log *diag.Log, g *flow.Graph) {
	for _, n := range g.Nodes {
		if !n.Reachable() {
			continue
		}
		for _, find := range breaches {
			if text := find(n); text != "" {
				log.About(diag.NonStandard, n.Origin, "%s", text)
			}
		}
	}
}

// drawn leaves out the jumps between link events, and the broken flows, which have a finding of their own.
func drawn(flows []*flow.SequenceFlow) []*flow.SequenceFlow {
	return collect.Filter(flows, func(f *flow.SequenceFlow) bool { return f.To != nil && !f.IsJump() })
}

func forbiddenFlowIn(n *flow.Node) string {
	const has = "has an incoming sequence flow, which the standard forbids for "
	switch {
	case len(drawn(n.In)) == 0:
		return ""
	case n.Kind == bpmn.StartEvent:
		return has + "a start event. It is taken to happen again for each token that arrives. " +
			"Lead the flow to the step after it."
	case n.Kind == bpmn.BoundaryEvent:
		return has + "a boundary event. A token that arrives is taken to pass it like an intermediate event. " +
			"Lead the flow to the activity, or to the step after the event."
	case n.Handler:
		return has + "an event sub-process. Only its start event starts it, and a token that arrives goes no " +
			"further. Delete the flow, or make it a plain sub-process."
	case n.Compensates:
		return has + "a compensation activity. It is taken as a plain activity. " +
			"Use an association, or take the marker off."
	case n.Kind == bpmn.CatchEvent && n.Has(bpmn.OnLink):
		return has + "a catching link event. A token that arrives is taken to pass. Lead the flow to the step after it."
	}
	return ""
}

func forbiddenFlowOut(n *flow.Node) string {
	const has = "has an outgoing sequence flow, which the standard forbids for "
	switch {
	case len(drawn(n.Out)) == 0:
		return ""
	case n.Kind == bpmn.EndEvent && (n.Has(bpmn.OnTerminate) || n.Has(bpmn.OnError) || n.Has(bpmn.OnCancel)):
		return has + "an end event. The flow is never taken. Delete it."
	case n.Kind == bpmn.EndEvent:
		return has + "an end event. The path is taken to go on. Make it an intermediate event, or delete the flow."
	case n.Handler:
		return has + "an event sub-process. The flow is never taken. Move what follows into the sub-process."
	case n.Kind == bpmn.ThrowEvent && n.Has(bpmn.OnLink):
		return has + "a throwing link event. It is taken both to jump and to go on. Delete the flow."
	}
	return ""
}

// ignoredCondition passes over the empty and the constant conditions that some tools write on every flow.
func ignoredCondition(n *flow.Node) string {
	decides := func(f *flow.SequenceFlow) bool { return f.Condition != "" && !names.Same(f.Condition, "true") }
	switch {
	case !slices.ContainsFunc(n.Out, decides):
		return ""
	case n.Kind == bpmn.Parallel:
		return "has a condition on an outgoing flow, which the standard forbids. All its flows are taken. " +
			"Delete the condition, or use an inclusive gateway."
	case n.Kind == bpmn.EventBased:
		return "has a condition on an outgoing flow, which the standard forbids. The first event is taken to decide " +
			"alone. Delete the condition."
	case n.Kind.IsActivity() && len(n.Out) == 1:
		return "has a condition on its only outgoing flow, which the standard forbids. The condition is taken to " +
			"hold. Delete it, or add a default flow."
	}
	return ""
}

func misplacedTrigger(n *flow.Node) string {
	switch {
	case n.Kind != bpmn.StartEvent || len(n.Triggers) == 0:
		return ""
	case n.Parent != nil && !n.Parent.Handler:
		return "starts a plain sub-process, where the standard forbids a trigger. The sub-process is taken to wait " +
			"for it once it has been entered. Use a plain start event, and an intermediate event after it."
	case n.Parent == nil && (n.Has(bpmn.OnError) || n.Has(bpmn.OnEscalation) || n.Has(bpmn.OnCompensate)):
		return "has a trigger that the standard allows only in an event sub-process. It is taken to start the " +
			"process at any moment. Move it into an event sub-process, or use another trigger."
	}
	return ""
}

func handlerWithoutTrigger(n *flow.Node) string {
	if !n.Handler || len(n.Children) == 0 {
		return ""
	}
	const needs = "is an event sub-process, which the standard requires to have one start event, with a trigger. "
	switch starts, _ := flow.Starts(n.Children); {
	case len(starts) == 0:
		return needs + "It has none, so it is taken never to run."
	case len(starts) > 1:
		return needs + "It has several, and each is taken to start it."
	case len(starts[0].Triggers) == 0:
		return needs + "Its start event has none, so it is taken to start at any moment, or by the message drawn to it."
	}
	return ""
}

func uninterruptingError(n *flow.Node) string {
	if !n.Continues || !n.Has(bpmn.OnError) && !n.Has(bpmn.OnCancel) {
		return ""
	}
	return "is drawn as non-interrupting, which the standard forbids for errors and cancellations. " +
		"It is taken to interrupt. Use an escalation if the work is to go on."
}

func cancelWithoutTransaction(n *flow.Node) string {
	if !n.Has(bpmn.OnCancel) {
		return ""
	}
	if n.AttachedTo != nil && n.AttachedTo.Kind != bpmn.Transaction && n.AttachedTo.Kind != bpmn.CallActivity {
		return "is not on a transaction, which the standard requires of a cancel event. It is taken to interrupt " +
			"its activity all the same. Make that a transaction, or use an error."
	}
	// A process of its own may be the content of a collapsed transaction, as some tools write it.
	if n.Kind != bpmn.EndEvent || n.Owner.Called {
		return ""
	}
	for around := n.Parent; around != nil; around = around.Parent {
		if around.Kind == bpmn.Transaction {
			return ""
		}
	}
	return "is not in a transaction, which the standard requires of a cancel event. It is taken to stop the work " +
		"round it all the same. Use an error or a terminate event."
}
