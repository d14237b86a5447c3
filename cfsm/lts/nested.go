package lts

import "slices"

// Nested is an automaton in which one edge may stand for a block: the interleavings of its branches, as far as
// its [Shape] allows them. Its size is the sum of its branches where the plain automaton's would be their product.
type Nested struct {
	*Automaton
	// Blocks holds the branches for each label that stands for a block. Such labels are below Tau.
	Blocks map[Label][]*Nested
	// Shapes has an entry for each block in which not all branches run side by side. Whoever copies Blocks copies it.
	Shapes map[Label]Shape `json:",omitempty"`
}

// Flat wraps an automaton that has no blocks.
func Flat(a *Automaton) *Nested { return &Nested{Automaton: a} }

// Interleave returns all interleavings of parts that share no label.
func Interleave(parts ...*Nested) *Nested {
	var branches []*Nested
	allCanEnd := true
	for _, part := range parts {
		if part.Len() == 0 {
			return part
		}
		allCanEnd = allCanEnd && slices.Contains(part.Final, true)
		branches = appendBranch(branches, part)
	}
	switch len(branches) {
	case 0:
		return Flat(&Automaton{Edges: [][]Edge{nil}, Final: []bool{allCanEnd}})
	case 1:
		// The branch is not the whole if it can end but a part without steps, which was dropped, cannot.
		if allCanEnd == slices.Contains(branches[0].Final, true) {
			return branches[0]
		}
	}
	whole := oneBlock(branches, Shape{})
	whole.Final[1] = allCanEnd
	return whole
}

// appendBranch adds a part to the branches of a block. It writes a || (b || c) as a || b || c, and drops a part
// that has no step.
func appendBranch(branches []*Nested, part *Nested) []*Nested {
	if inner := part.soleBlock(); inner != nil {
		return append(branches, inner...)
	}
	if len(part.Edges[0]) == 0 {
		return branches
	}
	return append(branches, part)
}

// addBlock returns a new label that stands for the branches.
func (n *Nested) addBlock(branches []*Nested, shape Shape) Label {
	label := Open.Of(len(n.Blocks))
	n.setBlock(label, branches, shape)
	return label
}

func (n *Nested) setBlock(label Label, branches []*Nested, shape Shape) {
	if n.Blocks == nil {
		n.Blocks = map[Label][]*Nested{}
	}
	n.Blocks[label] = branches
	if shape.Parallel() {
		return
	}
	if n.Shapes == nil {
		n.Shapes = map[Label]Shape{}
	}
	n.Shapes[label] = shape
}

// minimise replaces the outer automaton, in which a block is a label like any other, by its minimal one.
func (n *Nested) minimise(budget Budget) (err error) {
	n.Automaton, err = n.Minimal(budget)
	return err
}

// soleBlock returns the branches if n is one parallel block and nothing else, or nil.
func (n *Nested) soleBlock() []*Nested {
	oneEdge := n.Len() == 2 && len(n.Edges[0]) == 1 && len(n.Edges[1]) == 0
	if oneEdge && !n.Final[0] && n.Final[1] && n.Shapes[n.Edges[0][0].Label].Parallel() {
		return n.Blocks[n.Edges[0][0].Label]
	}
	return nil
}

// Labels lists the callers' labels in n and its blocks, in order.
func (n *Nested) Labels() []Label {
	var labels []Label
	for _, label := range n.Alphabet() {
		if label >= 0 {
			labels = append(labels, label)
		}
		labels = append(labels, labelsOf(n.Blocks[label])...)
	}
	slices.Sort(labels)
	return slices.Compact(labels)
}

// labelsOf lists labels in order, each once for every branch that has it.
func labelsOf(branches []*Nested) []Label {
	var labels []Label
	for _, branch := range branches {
		labels = append(labels, branch.Labels()...)
	}
	slices.Sort(labels)
	return labels
}

// Rename replaces the callers' labels throughout. Mapping to Tau hides a label.
func (n *Nested) Rename(budget Budget, rename func(Label) Label) (*Nested, error) {
	out := &Nested{Blocks: map[Label][]*Nested{}}
	for label, original := range n.Blocks {
		var branches []*Nested
		for _, branch := range original {
			renamed, err := branch.Rename(budget, rename)
			if err != nil {
				return nil, err
			}
			branches = append(branches, renamed)
		}
		branches, shape := sortBlock(branches, n.Shapes[label])
		out.setBlock(label, branches, shape)
	}
	out.Automaton = n.Relabel(func(l Label) Label {
		if l < 0 {
			return l
		}
		return rename(l)
	})
	return out, out.minimise(budget)
}
