package meaning

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// wideStates is the size of a product of branches from which they are taken in turn.
const wideStates = 200

// branch is one or more branches of a parallel block.
type branch struct {
	nodes       []*node
	first, last []*link
	ties        []cfsm.Interaction
	// starts get a token when the branch begins. It has ended when ends hold one each or, if there are none, when
	// scope is empty. In between, turn holds a token.
	starts, ends []game.Place
	scope        game.Scope
	turn         game.Place
}

func merged(branches []*branch) *branch {
	all := &branch{}
	for _, part := range branches {
		all.nodes, all.ties = append(all.nodes, part.nodes...), append(all.ties, part.ties...)
		all.first, all.last = append(all.first, part.first...), append(all.last, part.last...)
		all.starts, all.ends = append(all.starts, part.starts...), append(all.ends, part.ends...)
	}
	return all
}

// wide merges the branches that are tied together, and returns them if their product is worth avoiding.
func wide(branches []*branch) []*branch {
	same, owner := partition[int]{}, map[cfsm.Interaction]int{}
	for i, part := range branches {
		for _, tie := range part.ties {
			if j, tied := owner[tie]; tied {
				same.union(j, i)
			}
			owner[tie] = i
		}
	}
	members := make([][]*branch, len(branches))
	for i, part := range branches {
		members[same.find(i)] = append(members[same.find(i)], part)
	}
	var groups []*branch
	product, largest := 1, 1
	for _, parts := range members {
		if len(parts) > 0 {
			groups = append(groups, merged(parts))
			size := 1 + len(groups[len(groups)-1].ties)
			product, largest = min(product*size, 1<<30), max(largest, size)
		}
	}
	if product <= wideStates || product == largest {
		return nil
	}
	return groups
}

// inTurn plays branches one after another, between brackets.
func (b *builder) inTurn(n *node, from game.Place, to []game.Place, branches []*branch) {
	block := b.blocks
	b.blocks++
	move, bracket := game.Move{In: places(from), Alone: true}, lts.Open
	for _, part := range branches {
		move.Out = append(places(part.turn), part.starts...)
		b.add(act{kind: cfsm.Mark, bracket: bracket.Of(block), node: n}, move)
		if move, bracket = (game.Move{In: append(places(part.turn), part.ends...), Alone: true}), lts.Next; len(part.ends) == 0 {
			move.Empty = part.scope
		}
	}
	move.Out = to
	b.add(act{kind: cfsm.Mark, bracket: lts.Close.Of(block), node: n}, move)
}

// serialise takes the wide blocks of a frame branch by branch. Outer blocks go first, since they give the inner
// ones their scope.
func (b *builder) serialise(f *frame) {
	var later []func()
	for _, fork := range sortedBy(f.nodes, func(n *node) int { return n.rank }) {
		if fork.Kind != bpmn.Parallel || len(fork.out) < 2 || fork.rank == 0 || len(b.tiesOf(fork, f.calls)) > 0 {
			continue
		}
		branches, join := blockAt(fork)
		for _, part := range branches {
			for _, n := range part.nodes {
				part.ties = append(part.ties, b.tiesOf(n, f.calls)...)
			}
		}
		groups := sortedBy(wide(branches), func(part *branch) int {
			latest := -1
			for _, n := range part.nodes {
				for inner := range n.within {
					latest = max(latest, slices.Index(b.last, inner.origin))
				}
			}
			return latest
		})
		if len(groups) == 0 {
			continue
		}
		from := b.entry(f, fork)
		for _, part := range groups {
			part.turn = b.beside(from, nil)
			part.scope = b.Scope(part.turn)
			for _, n := range part.nodes {
				f.home[n] = part.scope
			}
		}
		f.forks[fork], f.joins[join] = true, true
		later = append(later, func() {
			for _, part := range groups {
				part.starts, part.ends = b.targets(f, part.first...), b.targets(f, part.last...)
			}
			var to []game.Place
			if join != nil {
				to = places(b.entry(f, join))
			}
			b.inTurn(fork, from, to, groups)
		})
	}
	for _, add := range later {
		add()
	}
}

// tiesOf lists the ties of all that a node can do.
func (b *builder) tiesOf(n *node, calls []*node) (ties []cfsm.Interaction) {
	before, after := b.script.phases(n, calls)
	for _, p := range slices.Concat(before, after) {
		for _, a := range p.acts {
			ties = append(ties, a.tie)
		}
	}
	if n.Kind == bpmn.Exclusive && len(n.out) > 1 {
		if a := b.script.decision(n, n.out[0]); a.kind == cfsm.Agree {
			ties = append(ties, a.tie)
		}
	}
	if n.callee != nil {
		calls = append(slices.Clip(calls), n)
	}
	for _, inner := range n.inner() {
		ties = append(ties, b.tiesOf(inner, calls)...)
	}
	return ties
}

// blockAt returns the branches of a fork if they stay apart, are entered nowhere else, and either all meet at one
// join or all just end.
func blockAt(fork *node) (branches []*branch, join *node) {
	owner := map[*node]*branch{}
	for _, first := range fork.out {
		part := &branch{first: []*link{first}}
		if branches = append(branches, part); !part.flood(fork, owner) {
			return nil, nil
		}
	}
	arrivals := 0
	for _, part := range branches {
		for _, l := range part.last {
			if join != nil && l.to != join {
				return nil, nil
			}
			join, arrivals = l.to, arrivals+1
		}
		for _, n := range part.nodes {
			if holds(n, (*node).breaksOut) || slices.ContainsFunc(n.in, func(l *link) bool { return l != part.first[0] && owner[l.from] != part }) {
				return nil, nil
			}
		}
	}
	if join != nil && (arrivals < len(join.in) || slices.ContainsFunc(branches, func(part *branch) bool { return len(part.last) == 0 })) {
		return nil, nil
	}
	return branches, join
}

func (n *node) breaksOut() bool {
	return n.throws() && (n.Has(bpmn.OnTerminate) || n.Has(bpmn.OnError) || n.Has(bpmn.OnEscalation) || n.Has(bpmn.OnCancel))
}

// flood claims the nodes of a branch, up to the parallel joins that need a token from outside it.
func (part *branch) flood(fork *node, owner map[*node]*branch) bool {
	arrived := map[*node]int{}
	todo := slices.Clone(part.first)
	var claim func(n *node)
	claim = func(n *node) {
		owner[n], part.nodes, todo = part, append(part.nodes, n), append(todo, n.out...)
		for _, event := range n.boundaries {
			claim(event)
		}
	}
	for i := 0; i < len(todo); i++ {
		switch n := todo[i].to; {
		case n == nil, owner[n] == part:
		case owner[n] != nil:
			return false
		case n.Kind == bpmn.Parallel && arrived[n]+1 < len(n.in):
			arrived[n]++
		case n == fork:
			return false
		default:
			claim(n)
		}
	}
	part.last = slices.DeleteFunc(todo, func(l *link) bool { return l.to == nil || owner[l.to] == part })
	return true
}
