package flow

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/neighbours"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

func originOf(file string, n *bpmn.Node, parent *Node) *cfsm.Origin {
	origin := names.Origin(file, neighbours.Kind(n), &n.Element)
	origin.Element = elementKind(n)
	startsHandler := n.Kind == bpmn.StartEvent && parent != nil && parent.Handler
	origin.Handler = n.Kind == bpmn.BoundaryEvent || n.Handler || startsHandler
	return origin
}

// DescribeBy gives the unnamed nodes the words that have been found for the graph's document.
func (g *Graph) DescribeBy(words *neighbours.Words) {
	g.Words = words
	for _, n := range g.Nodes {
		n.Origin.Description = words.Unnamed(n.ID)
	}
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
