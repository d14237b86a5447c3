package lts

import (
	"errors"
	"slices"
)

// Nested is an automaton in which one edge may stand for a block: all interleavings of branches that share no
// label. Its size is the sum of its branches where the plain automaton's would be their product.
type Nested struct {
	*Automaton
	Blocks map[Label][]*Nested
}

// Bracket is a kind of mark in a run that takes the branches of a block one after another.
type Bracket int

// A block is written Open, branch, Next, branch, ..., Close.
const (
	Open Bracket = iota
	Next
	Close
	brackets
)

// Of is the label of this bracket for the block with the given number.
func (b Bracket) Of(block int) Label { return Tau - 1 - Label(block*int(brackets)+int(b)) }

// Block is the number of the block that a bracket belongs to.
func (l Label) Block() int { return int(Tau-1-l) / int(brackets) }

func (l Label) is(b Bracket) bool { return l < Tau && Bracket(Tau-1-l)%brackets == b }

// ErrEntangled says that the branches of a block depend on each other, or on what happens outside it.
var ErrEntangled = errors.New("parallel branches are not independent")

// Flat wraps an automaton that has no blocks.
func Flat(a *Automaton) *Nested { return &Nested{Automaton: a} }

// Interleave returns all interleavings of parts that share no label.
func Interleave(parts ...*Nested) *Nested {
	var branches []*Nested
	ends := true
	for _, part := range parts {
		if part.Len() == 0 {
			return part
		}
		ends = ends && slices.Contains(part.Final, true)
		if inner := part.soleBlock(); inner != nil {
			branches = append(branches, inner...)
		} else if len(part.Edges[0]) > 0 {
			branches = append(branches, part)
		}
	}
	switch len(branches) {
	case 0:
		return Flat(&Automaton{Edges: [][]Edge{nil}, Final: []bool{ends}})
	case 1:
		if ends == slices.Contains(branches[0].Final, true) {
			return branches[0]
		}
	}
	sortBranches(branches)
	label := Open.Of(0)
	whole := &Automaton{Edges: [][]Edge{{{label, 1}}, nil}, Final: []bool{false, ends}}
	return &Nested{whole, map[Label][]*Nested{label: branches}}
}

func (n *Nested) soleBlock() []*Nested {
	if n.Len() == 2 && len(n.Edges[0]) == 1 && len(n.Edges[1]) == 0 && !n.Final[0] && n.Final[1] {
		return n.Blocks[n.Edges[0][0].Label]
	}
	return nil
}

func sortBranches(branches []*Nested) {
	labels := make(map[*Nested][]Label, len(branches))
	for _, branch := range branches {
		labels[branch] = branch.Labels()
	}
	slices.SortStableFunc(branches, func(x, y *Nested) int { return slices.Compare(labels[x], labels[y]) })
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
	blocks := map[Label][]*Nested{}
	for label, branches := range n.Blocks {
		for _, branch := range branches {
			renamed, err := branch.Rename(budget, rename)
			if err != nil {
				return nil, err
			}
			blocks[label] = append(blocks[label], renamed)
		}
		sortBranches(blocks[label])
	}
	outer, err := n.Relabel(func(l Label) Label {
		if l < 0 {
			return l
		}
		return rename(l)
	}).Minimal(budget)
	return &Nested{outer, blocks}, err
}

// Nest turns the bracketed stretches of a minimal automaton into blocks.
//
// Each branch must have one way out and labels of its own. Anything that ran beside a branch would be half done at
// its closing bracket and so give it a second way out; hence that test also shows that the block runs alone.
func (a *Automaton) Nest(budget Budget) (*Nested, error) {
	if a.Len() == 0 || !slices.ContainsFunc(a.Alphabet(), func(l Label) bool { return l < Tau }) {
		return Flat(a), nil
	}
	n, exit, err := a.stretch(budget, 0, 0)
	if err == nil && exit.To >= 0 {
		err = ErrEntangled
	}
	return n, err
}

// maxNesting stops the descent where blocks overlap instead of nesting.
const maxNesting = 64

// stretch reads one branch (or, at depth 0, the whole) from a state, and returns the bracket edge that ends it.
func (a *Automaton) stretch(budget Budget, start, depth int) (*Nested, Edge, error) {
	out, exit := &Nested{&Automaton{}, map[Label][]*Nested{}}, Edge{To: -1}
	number, order := map[int]int{start: out.AddState(false)}, []int{start}
	blockAt := map[int]Edge{}
	for i := 0; i < len(order); i++ {
		if out.Final[i] = a.Final[order[i]]; depth > maxNesting || depth > 0 && out.Final[i] {
			return nil, exit, ErrEntangled
		}
		for _, e := range a.Edges[order[i]] {
			switch {
			case e.Label.is(Open):
				if _, known := blockAt[e.To]; !known {
					branches, after, err := a.block(budget, e, depth+1)
					if err != nil {
						return nil, exit, err
					}
					blockAt[e.To] = Edge{Open.Of(len(out.Blocks)), after}
					out.Blocks[blockAt[e.To].Label] = branches
				}
				e = blockAt[e.To]
			case e.Label < Tau:
				if exit.To >= 0 && exit != e {
					return nil, exit, ErrEntangled
				}
				exit, out.Final[i] = e, true
				continue
			}
			if _, known := number[e.To]; !known {
				number[e.To], order = out.AddState(false), append(order, e.To)
			}
			out.AddEdge(i, e.Label, number[e.To])
		}
	}
	var err error
	out.Automaton, err = out.Minimal(budget)
	return out, exit, err
}

func (a *Automaton) block(budget Budget, open Edge, depth int) (branches []*Nested, after int, err error) {
	passed := map[int]bool{}
	for at := open; at.Label != open.Label-Label(Close); {
		var branch *Nested
		if branch, at, err = a.stretch(budget, at.To, depth); err != nil {
			return nil, 0, err
		}
		foreign := at.Label != open.Label-Label(Next) && at.Label != open.Label-Label(Close)
		if foreign || passed[at.To] || slices.Contains(branch.CanReach(branch.Final), false) {
			return nil, 0, ErrEntangled
		}
		passed[at.To], after = true, at.To
		if inner := branch.soleBlock(); inner != nil {
			branches = append(branches, inner...)
		} else if len(branch.Edges[0]) > 0 {
			branches = append(branches, branch)
		}
	}
	if labels := labelsOf(branches); len(slices.Compact(slices.Clone(labels))) < len(labels) {
		return nil, 0, ErrEntangled
	}
	sortBranches(branches)
	return branches, after, nil
}
