package lts

// place names a branch of a block. The zero value is outside all blocks.
type place struct {
	block  Label
	branch int
}

// regroup gives n the blocks of the guide as far as it can: branches that the guide keeps together are joined, and
// blocks that the guide does not have are multiplied out. The runs stay the same.
//
// With the guide (ab + ba) || c, for example, a || b || c becomes just that.
func (n *Nested) regroup(budget Budget, guide *Nested) (*Nested, error) {
	places := guide.places()
	replacement := map[Label]*Nested{}
	for label, branches := range n.Blocks {
		groups := map[place][]*Nested{}
		for _, branch := range branches {
			at := branch.placeIn(places)
			groups[at] = append(groups[at], branch)
		}
		var parts []*Nested
		for at, group := range groups {
			part := Interleave(group...)
			var err error
			if at.block != 0 && len(groups) > 1 {
				part, err = part.regroup(budget, guide.Blocks[at.block][at.branch])
			} else {
				part, err = part.withoutBlocks(budget)
			}
			if err != nil {
				return nil, err
			}
			parts = append(parts, part)
		}
		replacement[label] = Interleave(parts...)
	}
	return n.substitute(budget, replacement)
}

// places tells for each label in a block of n which branch has it.
func (n *Nested) places() map[Label]place {
	places := map[Label]place{}
	for _, block := range n.Alphabet() {
		for i, branch := range n.Blocks[block] {
			for _, label := range branch.Labels() {
				places[label] = place{block: block, branch: i}
			}
		}
	}
	return places
}

// placeIn is the place of the least label of n that has one.
func (n *Nested) placeIn(places map[Label]place) place {
	for _, label := range n.Labels() {
		if at, known := places[label]; known {
			return at
		}
	}
	return place{}
}

func (n *Nested) withoutBlocks(budget Budget) (*Nested, error) {
	flat, err := n.Flatten(budget)
	return Flat(flat), err
}
