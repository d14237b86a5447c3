package flow

import (
	"cmp"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// linkJumps returns a flow from each throwing link event to its target. One without a target gets a broken flow,
// unless it is an end event or has a way on of its own.
func linkJumps(nodes []*Node) []*SequenceFlow {
	var catches []*Node
	for _, n := range nodes {
		if n.Kind == bpmn.CatchEvent && n.Has(bpmn.OnLink) {
			catches = append(catches, n)
		}
	}
	var jumps []*SequenceFlow
	for _, n := range nodes {
		if !n.Throws() || !n.Has(bpmn.OnLink) {
			continue
		}
		target := linkTarget(n, collect.Filter(catches, func(catch *Node) bool { return catch.Parent == n.Parent }))
		deadEnd := len(n.Out) == 0 && n.Kind != bpmn.EndEvent
		if target != nil || deadEnd {
			jumps = append(jumps, &SequenceFlow{Flow: &bpmn.Flow{Element: n.Element}, From: n, To: target})
		}
	}
	return jumps
}

// linkTarget takes the only candidate, else goes by the link's name as the standard does, else by the events' names,
// which are all that a modeller sees.
func linkTarget(throw *Node, candidates []*Node) *Node {
	if len(candidates) == 1 {
		return candidates[0]
	}
	by := func(name func(*Node) string) *Node {
		if name(throw) == "" {
			return nil
		}
		return collect.Find(candidates, func(catch *Node) bool { return names.Same(name(catch), name(throw)) })
	}
	linkName := func(n *Node) string { return n.Code(bpmn.OnLink) }
	eventName := func(n *Node) string { return n.Name }
	return cmp.Or(by(linkName), by(eventName))
}
