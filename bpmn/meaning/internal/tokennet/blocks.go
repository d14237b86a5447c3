package tokennet

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
)

// findBlock returns the branches of a fork if they stay apart, are entered nowhere else, and either all meet at one
// join or all just end. Otherwise it returns none.
func findBlock(fork *flow.Node) (branches []*branch, join *flow.Node) {
	owner := map[*flow.Node]*branch{}
	for _, first := range fork.Out {
		b := claimBranch(fork, first, owner)
		if b == nil {
			return nil, nil
		}
		branches = append(branches, b)
	}
	arrivals := 0
	for _, b := range branches {
		if !selfContained(b, owner) {
			return nil, nil
		}
		for _, last := range b.last {
			if join != nil && last.To != join {
				return nil, nil
			}
			join = last.To
			arrivals++
		}
	}
	if join == nil {
		return branches, nil
	}
	allArrive := collect.All(branches, func(b *branch) bool { return len(b.last) > 0 })
	if !allArrive || arrivals < len(join.In) {
		return nil, nil
	}
	return branches, join
}

// claimBranch marks the nodes of a branch in owner, up to the parallel joins that need a token from outside it. It
// returns nil if the branch runs into another, or back into the fork.
func claimBranch(fork *flow.Node, first *flow.SequenceFlow, owner map[*flow.Node]*branch) *branch {
	b := &branch{first: []*flow.SequenceFlow{first}}
	flows := []*flow.SequenceFlow{first}
	var claim func(n *flow.Node)
	claim = func(n *flow.Node) {
		owner[n] = b
		b.nodes = append(b.nodes, n)
		flows = append(flows, n.Out...)
		for _, event := range n.Boundaries {
			claim(event)
		}
	}
	arrived := map[*flow.Node]int{}
	for i := 0; i < len(flows); i++ {
		switch n := flows[i].To; {
		case n == nil, owner[n] == b:
		case owner[n] != nil:
			return nil
		case n.Kind == bpmn.Parallel && arrived[n]+1 < len(n.In):
			arrived[n]++
		case n == fork:
			return nil
		default:
			claim(n)
		}
	}
	b.last = slices.DeleteFunc(flows, func(s *flow.SequenceFlow) bool { return s.To == nil || owner[s.To] == b })
	return b
}

// selfContained tells whether only the fork leads into a branch, and nothing in it reaches out.
func selfContained(b *branch, owner map[*flow.Node]*branch) bool {
	fromInside := func(s *flow.SequenceFlow) bool { return s == b.first[0] || owner[s.From] == b }
	return collect.All(b.nodes, func(n *flow.Node) bool {
		// A second token would be left over when the branch ends.
		return n.CompletionQuantity < 2 && !n.Contains(escapes) && collect.All(n.In, fromInside)
	})
}

// escapes tells whether an event can end or start something outside its own branch.
func escapes(n *flow.Node) bool {
	return n.Throws() && (n.Has(bpmn.OnTerminate) || slices.ContainsFunc(propagating, n.Has))
}
