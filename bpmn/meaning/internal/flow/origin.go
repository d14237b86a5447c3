package flow

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

func originOf(file string, n *bpmn.Node, parent *Node) *cfsm.Origin {
	origin := names.Origin(file, kindInWords(n), &n.Element)
	origin.Element = elementKind(n)
	startsHandler := n.Kind == bpmn.StartEvent && parent != nil && parent.Handler
	origin.Handler = n.Kind == bpmn.BoundaryEvent || n.Handler || startsHandler
	return origin
}

// elementKind is the sort of node for code to branch on.
func elementKind(n *bpmn.Node) cfsm.ElementKind {
	switch {
	case n.Has(bpmn.OnTimer):
		return cfsm.TimerEvent
	case n.Has(bpmn.OnCondition):
		return cfsm.ConditionalEvent
	case n.Kind == bpmn.Exclusive:
		return cfsm.ExclusiveGateway
	case n.Kind == bpmn.Parallel, n.Kind == bpmn.Inclusive, n.Kind == bpmn.Complex:
		return cfsm.SynchronisingGateway
	case n.Kind.IsActivity():
		return cfsm.Activity
	}
	return cfsm.OtherElement
}

// kindInWords is the sort of node for a reader.
func kindInWords(n *bpmn.Node) string {
	switch {
	case n.Has(bpmn.OnTimer):
		return "timer"
	case n.Has(bpmn.OnCondition):
		return "condition"
	case n.Handler:
		return "event sub-process"
	case n.Kind == bpmn.CatchEvent, n.Kind == bpmn.ThrowEvent:
		return "event"
	case n.Kind == bpmn.ChoreographyTask:
		return "task"
	}
	return n.Kind.Words()
}
