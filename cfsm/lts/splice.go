package lts

import "slices"

// splice replaces each edge of a block for which partsOf returns parts by those parts, one after another.
// The parts are joined by brackets if bracketed is set, else by silent steps.
func (n *Nested) splice(bracketed bool, partsOf func(block Label) []*Nested) *Nested {
	outer := &Automaton{Edges: make([][]Edge, n.Len()), Final: slices.Clone(n.Final)}
	out := &Nested{Automaton: outer, Blocks: map[Label][]*Nested{}}
	joint := func(b Bracket) Label {
		if bracketed {
			return b.Of(0) // one number for all, since the numbers of blocks say nothing about the runs
		}
		return Tau
	}
	renamed := map[Label]Label{}
	for s, edges := range n.Edges {
		for _, e := range edges {
			var parts []*Nested
			if e.Label < Tau {
				parts = partsOf(e.Label)
			}
			if parts == nil {
				out.AddEdge(s, out.adopt(n, e.Label, renamed), e.To)
				continue
			}
			ends := []int{s}
			bracket := Open
			for _, part := range parts {
				out.join(ends, joint(bracket), out.Len())
				ends = out.embed(part)
				bracket = Next
			}
			out.join(ends, joint(Close), e.To)
		}
	}
	return out
}

func (a *Automaton) join(from []int, label Label, to int) {
	for _, s := range from {
		a.AddEdge(s, label, to)
	}
}

// embed appends a copy of a part in which no state is final, and returns the copies of its final states.
func (n *Nested) embed(part *Nested) (ends []int) {
	offset := n.Len()
	renamed := map[Label]Label{}
	for s, edges := range part.Edges {
		copied := n.AddState(false)
		if part.Final[s] {
			ends = append(ends, copied)
		}
		for _, e := range edges {
			n.AddEdge(copied, n.adopt(part, e.Label, renamed), offset+e.To)
		}
	}
	return ends
}

// adopt returns n's label for a label of the owner. Each Nested numbers its blocks from 0, so a block is added to n
// under a new label, which renamed remembers.
func (n *Nested) adopt(owner *Nested, label Label, renamed map[Label]Label) Label {
	branches, isBlock := owner.Blocks[label]
	if !isBlock {
		return label
	}
	if _, known := renamed[label]; !known {
		renamed[label] = n.addBlock(branches, owner.Shapes[label])
	}
	return renamed[label]
}

// bracketed takes the branches of each block in turn: a || b becomes Open a Next b Close.
func (n *Nested) bracketed() *Automaton {
	return n.splice(true, func(block Label) []*Nested {
		parts := []*Nested{} // not nil: a block without branches is replaced too
		for _, branch := range n.Blocks[block] {
			parts = append(parts, Flat(branch.bracketed()))
		}
		return parts
	}).Automaton
}

// substitute puts an automaton in the place of each of the given blocks, and minimises.
func (n *Nested) substitute(budget Budget, replacement map[Label]*Nested) (*Nested, error) {
	out := n.splice(false, func(block Label) []*Nested {
		if part, replaced := replacement[block]; replaced {
			return []*Nested{part}
		}
		return nil
	})
	return out, out.minimise(budget)
}
