package lts

import "slices"

// splice replaces each edge of a block for which partOf returns a part by that part, between silent steps.
func (n *Nested) splice(partOf func(block Label) *Nested) *Nested {
	outer := &Automaton{Edges: make([][]Edge, n.Len()), Final: slices.Clone(n.Final)}
	out := &Nested{Automaton: outer, Blocks: map[Label][]*Nested{}}
	renamed := map[Label]Label{}
	for s, edges := range n.Edges {
		for _, e := range edges {
			part := partOf(e.Label)
			if part == nil {
				out.AddEdge(s, out.adopt(n, e.Label, renamed), e.To)
				continue
			}
			out.AddEdge(s, Tau, out.Len())
			for _, end := range out.embed(part) {
				out.AddEdge(end, Tau, e.To)
			}
		}
	}
	return out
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

// substitute puts an automaton in the place of each of the given blocks, and minimises.
func (n *Nested) substitute(budget Budget, replacement map[Label]*Nested) (*Nested, error) {
	out := n.splice(func(block Label) *Nested { return replacement[block] })
	return out, out.minimise(budget)
}
