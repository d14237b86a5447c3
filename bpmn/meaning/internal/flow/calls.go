package flow

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
)

// CallStack lists the calls that a node runs in, the outermost first.
type CallStack []*Node

// Enter returns the stack for the inner nodes of n.
func (s CallStack) Enter(n *Node) CallStack {
	if n.Callee == nil {
		return s
	}
	return collect.Extended(s, n)
}

// maxInlined bounds the nodes that calls add to one graph. Calls of calls multiply: twenty processes that each call
// the next one twice unfold to a million nodes.
const maxInlined = 100_000

// ResolveCalls sets the callee of every call under the graph and returns the graphs that it can run, itself first.
// A call stays a task if find returns nil, if it is recursive, or if it would make the graph too large.
func (g *Graph) ResolveCalls(log *diag.Log, find func(*Node) *Graph) []*Graph {
	r := &callResolver{log: log, find: find, size: map[*Graph]int{}}
	r.visit(g)
	return r.visited
}

type callResolver struct {
	log     *diag.Log
	find    func(*Node) *Graph
	visited []*Graph
	// size counts the nodes of a visited graph with its calls unfolded, or is onStack.
	size map[*Graph]int
}

const onStack = -1

func (r *callResolver) visit(caller *Graph) {
	r.visited = append(r.visited, caller)
	r.size[caller] = onStack
	inlined := 0
	for _, n := range caller.Nodes {
		caller.Halt.Check()
		n.Callee = nil
		if !n.Kind.IsActivity() || len(n.Children) > 0 {
			continue
		}
		callee := r.find(n)
		if callee == nil {
			continue
		}
		if _, seen := r.size[callee]; !seen {
			r.visit(callee)
		}
		if r.size[callee] == onStack || inlined+r.size[callee] > maxInlined {
			r.log.About(diag.Approximation, n.Origin,
				"calls what is already running, or too much to unfold. It is taken as a step without messages.")
			continue
		}
		n.Callee = callee
		callee.Called = true
		inlined += r.size[callee]
	}
	r.size[caller] = len(caller.Nodes) + inlined
}
