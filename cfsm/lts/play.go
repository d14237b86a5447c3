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

// moves lists the labelled steps from p, entering and leaving blocks on the way, and says whether n may end there.
func (n *Nested) moves(p position, passed map[int]bool) (moves []move, final bool) {
	if p.block != 0 {
		final = true
		for i, branch := range n.Blocks[p.block] {
			steps, done := branch.moves(p.inner[i], map[int]bool{})
			final = final && done
			for _, step := range steps {
				next := position{p.state, p.block, slices.Clone(p.inner)}
				next.inner[i] = step.to
				moves = append(moves, move{step.label, next})
			}
		}
		if !final {
			return moves, false
		}
	}
	if passed[p.state] {
		return moves, false
	}
	passed[p.state], final = true, n.Final[p.state]
	for _, e := range n.Edges[p.state] {
		if e.Label >= 0 {
			moves = append(moves, move{e.Label, position{state: e.To}})
			continue
		}
		steps, done := n.moves(position{e.To, e.Label, make([]position, len(n.Blocks[e.Label]))}, passed)
		moves, final = append(moves, steps...), final || done
	}
	return moves, final
}

// player determinises a Nested lazily, so that only the states that a search visits are built.
type player struct {
	nested *Nested
	seen   Automaton
	sets   [][]position // nil once the state is expanded
	number map[string]int
	weight int
}

func newPlayer(n *Nested) *player {
	p := &player{nested: n, number: map[string]int{}}
	switch {
	case n.Len() == 0:
		p.seen.AddState(false)
	case len(n.Blocks) == 0:
		p.seen = *n.Automaton
	default:
		p.intern(map[string]position{string(position{}.appendKey(nil)): {}})
	}
	return p
}

func (p *player) intern(set map[string]position) int {
	var key []byte
	var members []position
	for _, k := range slices.Sorted(maps.Keys(set)) {
		key, members = append(key, k...), append(members, set[k])
	}
	n, known := p.number[string(key)]
	if !known {
		n = p.seen.AddState(false)
		p.number[string(key)], p.sets = n, append(p.sets, members)
		p.weight += 1 + len(key)/4
	}
	return n
}

func (p *player) expand(state int) (edges []Edge, final bool) {
	if state < len(p.sets) && p.sets[state] != nil {
		targets := map[Label]map[string]position{}
		for _, member := range p.sets[state] {
			moves, done := p.nested.moves(member, map[int]bool{})
			p.seen.Final[state] = p.seen.Final[state] || done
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
	return p.seen.Edges[state], p.seen.Final[state]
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
	p, state := newPlayer(n), 0
	for _, label := range run {
		p.expand(state)
		if state = p.seen.Next(state, label); state < 0 {
			return nil, false, false
		}
	}
	edges, complete := p.expand(state)
	for _, e := range edges {
		next = append(next, e.Label)
	}
	return next, complete, true
}

// splice replaces the edges of each block for which chain returns parts by those parts, one after another.
// With marks the parts stand between brackets.
func (n *Nested) splice(marks bool, chain func(Label) []*Nested) *Nested {
	out := &Nested{&Automaton{Edges: make([][]Edge, n.Len()), Final: slices.Clone(n.Final)}, map[Label][]*Nested{}}
	mark := func(b Bracket) Label {
		if marks {
			return b.Of(0)
		}
		return Tau
	}
	keep := func(from int, e Edge, offset int, owner *Nested, renamed map[Label]Label) {
		if branches, isBlock := owner.Blocks[e.Label]; isBlock {
			if _, known := renamed[e.Label]; !known {
				renamed[e.Label] = Open.Of(len(out.Blocks))
				out.Blocks[renamed[e.Label]] = branches
			}
			e.Label = renamed[e.Label]
		}
		out.AddEdge(from, e.Label, e.To+offset)
	}
	kept := map[Label]Label{}
	for s, edges := range n.Edges {
		for _, e := range edges {
			var parts []*Nested
			if e.Label < Tau {
				parts = chain(e.Label)
			}
			if parts == nil {
				keep(s, e, 0, n, kept)
				continue
			}
			ends, glue := []int{s}, mark(Open)
			for _, part := range parts {
				offset, renamed := out.Len(), map[Label]Label{}
				for _, end := range ends {
					out.AddEdge(end, glue, offset)
				}
				ends, glue = nil, mark(Next)
				for t, inner := range part.Edges {
					if out.AddState(false); part.Final[t] {
						ends = append(ends, offset+t)
					}
					for _, step := range inner {
						keep(offset+t, step, offset, part, renamed)
					}
				}
			}
			for _, end := range ends {
				out.AddEdge(end, mark(Close), e.To)
			}
		}
	}
	return out
}

// Inline multiplies out the blocks of at most so many states, and opens those that have a single branch.
func (n *Nested) Inline(budget Budget, states int) (*Nested, error) {
	opened := map[Label][]*Nested{}
	inlined := &Nested{n.Automaton, map[Label][]*Nested{}}
	for label, branches := range n.Blocks {
		size := 1
		inlined.Blocks[label] = nil
		for _, branch := range branches {
			branch, err := branch.Inline(budget, states)
			if err != nil {
				return nil, err
			}
			if inner := branch.soleBlock(); inner != nil {
				inlined.Blocks[label] = append(inlined.Blocks[label], inner...)
			} else if len(branch.Edges[0]) > 0 || !branch.Final[0] {
				inlined.Blocks[label] = append(inlined.Blocks[label], branch)
			}
			if size = min(size*branch.Len(), states+1); len(branch.Blocks) > 0 {
				size = states + 1
			}
		}
		switch rest := inlined.Blocks[label]; {
		case len(rest) == 1:
			opened[label] = rest
		case size <= states || len(rest) == 0:
			flat, err := Interleave(rest...).Flatten(budget)
			if err != nil {
				return nil, err
			}
			opened[label] = []*Nested{Flat(flat)}
		}
	}
	if len(opened) == 0 {
		return inlined, nil
	}
	out := inlined.splice(false, func(l Label) []*Nested { return opened[l] })
	var err error
	out.Automaton, err = out.Minimal(budget)
	return out, err
}
