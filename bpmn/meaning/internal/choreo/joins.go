package choreo

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// blockedAtJoin picks the states in which a join never fires, whatever timers, handlers and other branches still do.
// It spares a join whose own branch goes on sending for ever, since that is how an endless conversation is drawn.
func blockedAtJoin(space *tokennet.StateSpace, steps *lts.Automaton) func(state int) bool {
	sends := make([]bool, steps.Len())
	for s, edges := range steps.Edges {
		sends[s] = slices.ContainsFunc(edges, func(e lts.Edge) bool { return e.Label >= 0 })
	}
	maySend := steps.CanReach(sends)
	branches := joinBranches{}
	return func(s int) bool {
		return space.Blocked[s] && (!maySend[s] || !branches.delayAJoin(space.Net, space.Markings[s]))
	}
}

// joinBranches remembers the result of branchesOf for each join.
type joinBranches map[*flow.Node]map[*flow.Node]bool

// delayAJoin tells whether a token that can still move is in a branch of a join at which another one waits.
func (known joinBranches) delayAJoin(net *tokennet.Net, marking game.Marking) bool {
	var joins, others []*flow.Node
	for _, p := range marking {
		switch n := net.NodeAt[p]; {
		case n == nil:
		case slices.Contains(net.Joining, p):
			joins = append(joins, n)
		default:
			others = append(others, n)
		}
	}
	return slices.ContainsFunc(joins, func(join *flow.Node) bool {
		if known[join] == nil {
			known[join] = branchesOf(join)
		}
		return slices.ContainsFunc(others, func(n *flow.Node) bool { return known[join][n] })
	})
}

// branchesOf marks the nodes that lead to a join, those that a decision on the way can turn off to, and all that
// these run. What a fork or a boundary event starts beside them is not among them.
func branchesOf(join *flow.Node) map[*flow.Node]bool {
	before := upstream(join)
	var nodes []*flow.Node
	for n := range before {
		nodes = append(nodes, n)
		if n.Kind == bpmn.Exclusive || n.Kind == bpmn.EventBased {
			nodes = append(nodes, n.Downstream(func(next *flow.Node) bool { return !before[next] })...)
		}
	}
	branches := map[*flow.Node]bool{}
	for _, n := range collect.Filter(nodes, func(n *flow.Node) bool { return n != join }) {
		for inner := range n.Subtree {
			branches[inner] = true
		}
	}
	return branches
}

// upstream marks a node and those from which sequence flows lead to it.
func upstream(last *flow.Node) map[*flow.Node]bool {
	found := map[*flow.Node]bool{last: true}
	for todo := []*flow.Node{last}; len(todo) > 0; todo = todo[1:] {
		for _, f := range todo[0].In {
			if f.From != nil && !found[f.From] {
				found[f.From] = true
				todo = append(todo, f.From)
			}
		}
	}
	return found
}
