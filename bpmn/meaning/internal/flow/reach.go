package flow

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
)

// Starts returns where the nodes of one process or sub-process begin: at one of the alternatives or, if there is
// none, at all the sources.
func Starts(nodes []*Node) (alternatives, sources []*Node) {
	for _, n := range nodes {
		switch {
		case n.Kind == bpmn.StartEvent, n.Instantiates && isSource(n):
			alternatives = append(alternatives, n)
		case isSource(n):
			sources = append(sources, n)
		}
	}
	if len(alternatives) > 0 {
		return alternatives, nil
	}
	return nil, sources
}

// StartEvents lists those of a sub-process.
func (n *Node) StartEvents() []*Node {
	return collect.Filter(n.Children, func(child *Node) bool { return child.Kind == bpmn.StartEvent })
}

// CalledStarts picks the alternatives at which a call enters a process: the start events without a trigger, if there
// are any.
func CalledStarts(alternatives []*Node) []*Node {
	plain := collect.Filter(alternatives, func(n *Node) bool {
		return n.Kind == bpmn.StartEvent && len(n.Triggers) == 0
	})
	if len(plain) == 0 {
		return alternatives
	}
	return plain
}

// isSource tells whether the node has no incoming flow, and no other way to get a token.
func isSource(n *Node) bool {
	triggered := n.Kind == bpmn.BoundaryEvent || n.Handler || n.Compensates || n.Has(bpmn.OnLink)
	return len(n.In) == 0 && !triggered
}

// Successors lists the nodes to which a token can pass from this one, at the same depth.
func (n *Node) Successors() []*Node {
	n.Owner.Halt.Check()
	var next []*Node
	for _, f := range n.Out {
		if f.To != nil {
			next = append(next, f.To)
		}
	}
	for _, event := range n.Boundaries {
		// Compensation is taken never to run.
		if !event.Has(bpmn.OnCompensate) {
			next = append(next, event)
		}
	}
	return next
}

// Downstream lists the node and those that a token can reach from it through admitted nodes, breadth first.
func (n *Node) Downstream(admit func(*Node) bool) []*Node {
	found := []*Node{n}
	seen := map[*Node]bool{n: true}
	for i := 0; i < len(found); i++ {
		for _, next := range found[i].Successors() {
			if !seen[next] && admit(next) {
				seen[next] = true
				found = append(found, next)
			}
		}
	}
	return found
}

// Subtree yields the node and all that it runs. It ends, since [Graph.ResolveCalls] lets calls form no cycle.
func (n *Node) Subtree(yield func(*Node) bool) { walk(n, yield) }

// Contains tells whether the node, or one that it runs, has the property.
func (n *Node) Contains(property func(*Node) bool) bool {
	return !walk(n, func(inner *Node) bool { return !property(inner) })
}

// walk reports whether it got through without yield stopping it.
func walk(n *Node, yield func(*Node) bool) bool {
	n.Owner.Halt.Check()
	return yield(n) && collect.All(n.Inner(), func(inner *Node) bool { return walk(inner, yield) })
}

// rank numbers the reachable nodes breadth first, from last+1, with the content of a sub-process right after it.
// It returns the last number used.
func rank(nodes []*Node, last int) int {
	alternatives, sources := Starts(nodes)
	todo := slices.Concat(alternatives, sources)
	for _, n := range nodes {
		if n.Handler && !n.IsCompensation() {
			todo = append(todo, n)
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		if n := todo[0]; !n.Reachable() {
			n.Rank = last + 1
			last = rank(n.Children, n.Rank)
			todo = append(todo, n.Successors()...)
		}
	}
	return last
}
