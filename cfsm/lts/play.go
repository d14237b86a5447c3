package lts

import (
	"maps"
	"slices"
)

// position is a state of a Nested. Inside a block, state is where the block leads and inner holds each branch.
type position struct {
	state int
	block Label // 0 outside a block
	inner []position
}

// Two values of a position's state that only branches of blocks have.
const (
	untouched = -1 // has taken no step, in a block of which only some branches need run
	ended     = -2 // takes no more steps, since a branch that is ordered after it has started
)

type move struct {
	label Label
	to    position
}

func (p position) appendKey(key []byte) []byte {
	key = appendKey(key, []int{p.state, int(p.block)})
	for _, q := range p.inner {
		key = q.appendKey(key)
	}
	return key
}

// anyLabel asks for the moves of all labels. No step has it, since a Nested has no silent steps.
const anyLabel = Tau

// moves lists the steps from p with the wanted label, entering and leaving blocks on the way, and says whether n may
// end there. It adds the states that it reaches without a step to passed, since a loop of blocks may take no step.
func (n *Nested) moves(p position, wanted Label, passed map[int]bool) (moves []move, final bool) {
	if p.block != 0 {
		var mayLeave bool
		moves, mayLeave = n.movesInBlock(p, wanted)
		if !mayLeave {
			return moves, false
		}
	}
	if passed[p.state] {
		return moves, false
	}
	passed[p.state] = true
	final = n.Final[p.state]
	for _, e := range n.Edges[p.state] {
		if e.Label >= 0 {
			if wanted == anyLabel || wanted == e.Label {
				moves = append(moves, move{label: e.Label, to: position{state: e.To}})
			}
			continue
		}
		entered := position{state: e.To, block: e.Label, inner: make([]position, len(n.Blocks[e.Label]))}
		if n.Shapes[e.Label].Some {
			for i := range entered.inner {
				entered.inner[i].state = untouched
			}
		}
		steps, mayEnd := n.moves(entered, wanted, passed)
		moves = append(moves, steps...)
		final = final || mayEnd
	}
	return moves, final
}

// movesInBlock lists the steps of the branches of p's block, and says whether the block may end.
func (n *Nested) movesInBlock(p position, wanted Label) (moves []move, mayLeave bool) {
	shape := n.Shapes[p.block]
	steps := make([][]move, len(p.inner))
	mayEnd := make([]bool, len(p.inner))
	mayLeave = true
	for i, branch := range n.Blocks[p.block] {
		switch at := p.inner[i]; at.state {
		case ended:
			mayEnd[i] = true
		case untouched:
			steps[i], mayEnd[i] = branch.moves(position{}, wanted, map[int]bool{})
		default:
			steps[i], mayEnd[i] = branch.moves(at, wanted, map[int]bool{})
			mayLeave = mayLeave && mayEnd[i]
		}
	}
	for i := range steps {
		if len(steps[i]) == 0 {
			continue
		}
		earlier := shape.predecessors(i)
		if slices.ContainsFunc(earlier, func(j int) bool { return !mayEnd[j] }) {
			continue
		}
		for _, step := range steps[i] {
			next := position{state: p.state, block: p.block, inner: slices.Clone(p.inner)}
			next.inner[i] = step.to
			for _, j := range earlier {
				next.inner[j] = position{state: ended}
			}
			moves = append(moves, move{label: step.label, to: next})
		}
	}
	return moves, mayLeave && (!shape.Some || slices.Contains(mayEnd, true))
}

// player determinises a Nested lazily, so that only the states that a search visits are built.
type player struct {
	nested *Nested
	seen   Automaton    // the states built so far
	sets   [][]position // what each of them stands for; nil once it is expanded
	number map[string]int
	// weight is the size for a Budget: one for each state, and more for states that hold many branches.
	weight int
}

// keyBytesPerState is how much of a key weighs as one state. A branch adds two bytes to a key, and a whole position
// to the memory in use.
const keyBytesPerState = 4

func newPlayer(n *Nested) *player {
	p := &player{nested: n, number: map[string]int{}}
	switch {
	case n.Len() == 0:
		p.seen.AddState(false)
	case len(n.Blocks) == 0:
		p.seen = *n.Automaton
	default:
		var start position
		p.intern(map[string]position{string(start.appendKey(nil)): start})
	}
	return p
}

// intern returns the state for a set of positions, which are given by their keys.
func (p *player) intern(set map[string]position) int {
	var key []byte
	var members []position
	for _, k := range slices.Sorted(maps.Keys(set)) {
		key = append(key, k...)
		members = append(members, set[k])
	}
	n, known := p.number[string(key)]
	if !known {
		n = p.seen.AddState(false)
		p.number[string(key)] = n
		p.sets = append(p.sets, members)
		p.weight += 1 + len(key)/keyBytesPerState
	}
	return n
}

// expand returns a state's edges and whether it is final. It builds them on the first call.
func (p *player) expand(state int) (edges []Edge, final bool) {
	if state < len(p.sets) && p.sets[state] != nil {
		p.addEdges(state)
	}
	return p.seen.Edges[state], p.seen.Final[state]
}

// follow returns the state after a label, or -1. It builds no other successor, of which a wide block has many.
func (p *player) follow(state int, label Label) int {
	if state >= len(p.sets) || p.sets[state] == nil {
		return p.seen.Next(state, label)
	}
	targets := map[string]position{}
	for _, member := range p.sets[state] {
		moves, _ := p.nested.moves(member, label, map[int]bool{})
		for _, m := range moves {
			if m.label == label {
				targets[string(m.to.appendKey(nil))] = m.to
			}
		}
	}
	if len(targets) == 0 {
		return -1
	}
	return p.intern(targets)
}

// addEdges is one step of the subset construction.
func (p *player) addEdges(state int) {
	targets := map[Label]map[string]position{}
	for _, member := range p.sets[state] {
		moves, mayEnd := p.nested.moves(member, anyLabel, map[int]bool{})
		p.seen.Final[state] = p.seen.Final[state] || mayEnd
		for _, m := range moves {
			if targets[m.label] == nil {
				targets[m.label] = map[string]position{}
			}
			targets[m.label][string(m.to.appendKey(nil))] = m.to
		}
	}
	p.sets[state] = nil
	for _, label := range slices.Sorted(maps.Keys(targets)) {
		p.seen.AddEdge(state, label, p.intern(targets[label]))
	}
}

// Flatten multiplies the blocks out and returns the minimal automaton.
func (n *Nested) Flatten(budget Budget) (*Automaton, error) {
	if len(n.Blocks) == 0 || n.Len() == 0 {
		return n.Automaton, nil
	}
	p := newPlayer(n)
	for s := 0; s < p.seen.Len(); s++ {
		if err := budget.Check(p.weight); err != nil {
			return nil, err
		}
		p.expand(s)
	}
	return p.seen.Minimal(budget)
}

// After plays a run. It returns the labels that may follow and whether the run is complete, or ok false if n has
// no such run.
func (n *Nested) After(run []Label) (next []Label, complete, ok bool) {
	p := newPlayer(n)
	state := 0
	for _, label := range run {
		state = p.follow(state, label)
		if state < 0 {
			return nil, false, false
		}
	}
	edges, complete := p.expand(state)
	for _, e := range edges {
		next = append(next, e.Label)
	}
	return next, complete, true
}
