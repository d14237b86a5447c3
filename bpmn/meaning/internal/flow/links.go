package flow

import (
	"cmp"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// linkJumps returns a flow from each throwing link event to its target. One without a target gets a broken flow.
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
		n.Owner.Halt.Check()
		target := linkTarget(n, collect.Filter(catches, func(catch *Node) bool { return catch.Parent == n.Parent }))
		jumps = append(jumps, &SequenceFlow{Flow: &bpmn.Flow{Element: n.Element}, From: n, To: target})
	}
	return jumps
}

// linkTarget goes by the link's name, as the standard does. Where a link has none, the name of its event stands in,
// which is all that a modeller sees.
func linkTarget(throw *Node, candidates []*Node) *Node {
	sameLink := func(catch *Node) bool { return names.Same(catch.LinkName(), throw.LinkName()) }
	sameEvent := func(catch *Node) bool {
		oneIsUnnamed := catch.Code(bpmn.OnLink) == "" || throw.Code(bpmn.OnLink) == ""
		return oneIsUnnamed && throw.Origin.Name != "" && names.Same(catch.Origin.Name, throw.Origin.Name)
	}
	return cmp.Or(collect.Find(candidates, sameLink), collect.Find(candidates, sameEvent))
}

// LinkName is the name of a link event's link, else its own.
func (n *Node) LinkName() string { return cmp.Or(n.Code(bpmn.OnLink), n.Origin.Name) }
