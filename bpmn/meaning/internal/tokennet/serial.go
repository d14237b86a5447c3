package tokennet

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// serialBlock is a parallel block whose groups of branches are taken in turn. join is nil if they all just end.
type serialBlock struct {
	fork, join *flow.Node
	groups     []*branch
}

// addSerialBlocks takes the wide blocks of a frame branch by branch. Outer blocks go first, since they give the inner
// ones their scope, and moves come last, since they make the places of nodes in those scopes.
func addSerialBlocks(f *frame) {
	var blocks []serialBlock
	for _, fork := range collect.SortedBy(f.nodes, func(n *flow.Node) int { return n.Rank }) {
		block := serialBlockAt(f, fork)
		if len(block.groups) == 0 {
			continue
		}
		for _, group := range block.groups {
			group.turn = f.net.beside(f.entry(fork), nil)
			group.scope = f.net.Scope(group.turn)
			for _, n := range group.nodes {
				f.branchScopes[n] = group.scope
			}
		}
		f.serialForks[fork] = true
		f.serialJoins[block.join] = true
		blocks = append(blocks, block)
	}
	for _, block := range blocks {
		for _, group := range block.groups {
			group.starts = f.targets(group.first...)
			group.ends = f.targets(group.last...)
		}
		var after []game.Place
		if block.join != nil {
			after = places(f.entry(block.join))
		}
		addInTurn(f.net, block.fork, f.entry(block.fork), after, block.groups)
	}
}

// serialBlockAt returns a block without groups unless the node is the fork of a wide one.
func serialBlockAt(f *frame, fork *flow.Node) serialBlock {
	isFork := fork.Kind == bpmn.Parallel && len(fork.Out) > 1 && fork.Reachable()
	if !isFork || len(dependenciesOf(f.net.messaging, fork, f.calls)) > 0 {
		return serialBlock{}
	}
	branches, join := findBlock(fork)
	for _, b := range branches {
		for _, n := range b.nodes {
			b.dependencies = append(b.dependencies, dependenciesOf(f.net.messaging, n, f.calls)...)
		}
	}
	groups := wideGroups(branches, f.net.Options)
	groups = collect.SortedBy(groups, func(b *branch) int { return postponement(b, f.net.Options.Last) })
	return serialBlock{fork: fork, join: join, groups: groups}
}

// postponement is the latest position in last of a node of the branch, or -1.
func postponement(b *branch, last []*cfsm.Origin) int {
	latest := -1
	for _, n := range b.nodes {
		for inner := range n.Subtree {
			latest = max(latest, slices.Index(last, inner.Origin))
		}
	}
	return latest
}

// dependenciesOf lists the dependency of each visible action of a node and of all that it runs.
func dependenciesOf(messaging Messaging, n *flow.Node, calls flow.CallStack) []cfsm.Interaction {
	var dependencies []cfsm.Interaction
	before, after := messaging.Phases(n, calls)
	for _, phase := range slices.Concat(before, after) {
		for _, a := range phase.Actions {
			dependencies = append(dependencies, a.Dependency)
		}
	}
	if n.Kind == bpmn.Exclusive && len(n.Out) > 1 {
		if a := messaging.Decision(n, n.Out[0]); a.Kind == cfsm.Agree {
			dependencies = append(dependencies, a.Dependency)
		}
	}
	calls = calls.Enter(n)
	for _, inner := range n.Inner() {
		dependencies = append(dependencies, dependenciesOf(messaging, inner, calls)...)
	}
	return dependencies
}

// addInTurn plays branches one after another. Each bracket is one move, which ends a branch and starts the next.
func addInTurn(net *builder, n *flow.Node, from game.Place, to []game.Place, branches []*branch) {
	block := net.Options.FirstBlock + net.SerialBlocks
	net.SerialBlocks++
	move := game.Move{In: places(from), Alone: true}
	bracket := lts.Open
	for _, b := range branches {
		move.Out = append(places(b.turn), b.starts...)
		net.add(Action{Kind: cfsm.Mark, Bracket: bracket.Of(block), Node: n}, move)
		bracket = lts.Next
		move = game.Move{In: append(places(b.turn), b.ends...), Alone: true}
		if len(b.ends) == 0 {
			move.Empty = b.scope
		}
	}
	move.Out = to
	net.add(Action{Kind: cfsm.Mark, Bracket: lts.Close.Of(block), Node: n}, move)
}
