package captions

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/lookahead"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// adopt gives the vertex the words of a node.
func adopt(v *skeleton.Vertex, n *flow.Node) {
	v.Node.Name = n.Origin.Name
	v.Node.Documentation = n.Documentation
	v.Node.Sources = []string{n.ID}
}

// filedUnder lists, each once, what a table holds for the messages with which the branches of a vertex begin.
func filedUnder[T comparable](table map[cfsm.Interaction][]T, firsts [][]cfsm.Interaction) []T {
	var found []T
	for _, first := range firsts {
		for _, message := range first {
			found = collect.AppendNew(found, table[message]...)
		}
	}
	return found
}

// firstMessages lists the messages with which each branch of a vertex can begin.
func firstMessages(v *skeleton.Vertex) [][]cfsm.Interaction {
	firsts := make([][]cfsm.Interaction, len(v.Out))
	for i, a := range v.Out {
		firsts[i], _ = a.First()
	}
	return firsts
}

func sendsAny(role cfsm.Role, messages []cfsm.Interaction) bool {
	return slices.ContainsFunc(messages, func(i cfsm.Interaction) bool { return i.From == role })
}

func leadsTo(outcomes []lookahead.Outcome, message cfsm.Interaction) bool {
	return slices.ContainsFunc(outcomes, func(o lookahead.Outcome) bool {
		return o.IsMessage() && o.Message == message
	})
}

func isOneOf(o lookahead.Outcome, messages []cfsm.Interaction) bool {
	return o.IsMessage() && slices.Contains(messages, o.Message)
}

// soleEndEvent is the named end event among the outcomes, if they agree on one.
func soleEndEvent(outcomes []lookahead.Outcome) *flow.Node {
	var end *flow.Node
	for _, o := range outcomes {
		if o.IsMessage() || o.Node.Kind != bpmn.EndEvent {
			continue
		}
		if end != nil && !names.Same(end.Origin.Name, o.Node.Origin.Name) {
			return nil
		}
		end = o.Node
	}
	if end == nil || end.Origin.Name == "" {
		return nil
	}
	return end
}
