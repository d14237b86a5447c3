package lts

import (
	"errors"
	"slices"
)

// ErrEntangled says that the branches of a block depend on each other, or on what happens outside it.
var ErrEntangled = errors.New("parallel branches are not independent")

// Nest turns the bracketed stretches of a minimal automaton into blocks.
//
// Each branch must have one way out and labels of its own. Anything that ran beside a branch would be half done at
// its closing bracket and so give it a second way out; hence that test also shows that the block runs alone.
//
// Deprecated: [Network.Factor] finds blocks without brackets.
func (a *Automaton) Nest(budget Budget) (*Nested, error) {
	if a.Len() == 0 || !slices.ContainsFunc(a.Alphabet(), func(l Label) bool { return l < Tau }) {
		return Flat(a), nil
	}
	n, exit, err := a.readBranch(budget, 0, 0)
	if err == nil && exit.To >= 0 {
		err = ErrEntangled // a bracket ends a branch that none has begun
	}
	return n, err
}

// maxNesting stops the descent where blocks overlap instead of nesting.
const maxNesting = 64

// readBranch reads one branch (or, at depth 0, the whole) from a state. It also returns the edge with the Next or
// Close that ends the branch, whose To is -1 if there is none.
func (a *Automaton) readBranch(budget Budget, start, depth int) (*Nested, Edge, error) {
	out := &Nested{Automaton: &Automaton{}, Blocks: map[Label][]*Nested{}}
	exit := Edge{To: -1}
	number := map[int]int{start: out.AddState(false)}
	order := []int{start}
	blockAt := map[int]Edge{} // by the state after an Open: the edge that skips to the state after its Close
	for i := 0; i < len(order); i++ {
		endsInsideBlock := depth > 0 && a.Final[order[i]]
		if endsInsideBlock || depth > maxNesting {
			return nil, exit, ErrEntangled
		}
		out.Final[i] = a.Final[order[i]]
		for _, e := range a.Edges[order[i]] {
			switch {
			case e.Label.is(Open):
				if _, known := blockAt[e.To]; !known {
					branches, after, err := a.readBlock(budget, e, depth+1)
					if err != nil {
						return nil, exit, err
					}
					blockAt[e.To] = Edge{out.addBlock(branches, Shape{}), after}
				}
				e = blockAt[e.To]
			case e.Label < Tau: // Next or Close
				if exit.To >= 0 && exit != e {
					return nil, exit, ErrEntangled
				}
				exit = e
				out.Final[i] = true
				continue
			}
			if _, known := number[e.To]; !known {
				number[e.To] = out.AddState(false)
				order = append(order, e.To)
			}
			out.AddEdge(i, e.Label, number[e.To])
		}
	}
	return out, exit, out.minimise(budget)
}

// readBlock reads the branches that follow an Open, and returns the state after the matching Close.
func (a *Automaton) readBlock(budget Budget, open Edge, depth int) (branches []*Nested, after int, err error) {
	next := Next.Of(open.Label.Block())
	closing := Close.Of(open.Label.Block())
	passed := map[int]bool{} // a state met twice would mean branches without end
	bracket := open
	for bracket.Label != closing {
		branch, exit, err := a.readBranch(budget, bracket.To, depth)
		if err != nil {
			return nil, 0, err
		}
		ownExit := exit.Label == next || exit.Label == closing
		if !ownExit || passed[exit.To] || !branch.canAlwaysEnd() {
			return nil, 0, ErrEntangled
		}
		passed[exit.To] = true
		branches = appendBranch(branches, branch)
		bracket = exit
	}
	if shareLabel(branches) {
		return nil, 0, ErrEntangled
	}
	branches, _ = sortBlock(branches, Shape{})
	return branches, bracket.To, nil
}

func (a *Automaton) canAlwaysEnd() bool { return !slices.Contains(a.CanReach(a.Final), false) }

func shareLabel(branches []*Nested) bool {
	labels := labelsOf(branches)
	return len(slices.Compact(labels)) < len(labels)
}
