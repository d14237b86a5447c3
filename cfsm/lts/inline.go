package lts

// Inline multiplies out the blocks of at most so many states, and opens those that have a single branch.
func (n *Nested) Inline(budget Budget, states int) (*Nested, error) {
	out := &Nested{Automaton: n.Automaton, Blocks: map[Label][]*Nested{}, Shapes: n.Shapes}
	opened := map[Label]*Nested{}
	for label, original := range n.Blocks {
		shape := n.Shapes[label]
		branches, small, err := inlineBranches(budget, original, shape, states)
		if err != nil {
			return nil, err
		}
		out.Blocks[label] = branches
		switch {
		case len(branches) == 1:
			opened[label] = branches[0]
		case small || len(branches) == 0:
			flat, err := oneBlock(branches, shape).Flatten(budget)
			if err != nil {
				return nil, err
			}
			opened[label] = Flat(flat)
		}
	}
	if len(opened) == 0 {
		return out, nil
	}
	return out.substitute(budget, opened)
}

// inlineBranches inlines within each branch, and tells whether their product has at most so many states.
func inlineBranches(
	budget Budget, branches []*Nested, shape Shape, states int,
) (inlined []*Nested, small bool, err error) {
	tooMany := states + 1 // the product stops here, so it cannot overflow
	product := 1
	for _, branch := range branches {
		branch, err := branch.Inline(budget, states)
		if err != nil {
			return nil, false, err
		}
		switch inner := branch.soleBlock(); {
		case !shape.Parallel():
			inlined = append(inlined, branch)
		case inner != nil:
			inlined = append(inlined, inner...)
		case len(branch.Edges[0]) > 0 || !branch.Final[0]:
			// A branch without steps still matters if it cannot end: it keeps the block from ending.
			inlined = append(inlined, branch)
		}
		product = min(product*branch.Len(), tooMany)
		if len(branch.Blocks) > 0 {
			product = tooMany // a block that is left was too large by itself
		}
	}
	return inlined, product <= states, nil
}
