package lts

import (
	"errors"
	"slices"
)

// Difference is a point where two automata part: after Run, only one of them can take Next.
type Difference struct {
	Run []Label
	// Next is Tau if the difference is that only one of them can end.
	Next Label
	// InFirst tells which of the two can.
	InFirst bool
}

// Relation is what Compare asks of two automata.
type Relation int

const (
	// Equal asks for the same runs and the same complete runs.
	Equal Relation = iota
	// Included asks that the second has every run and every complete run of the first.
	Included
)

// quickStates is the size up to which Compare searches plainly, which finds a shortest difference.
const quickStates = 4000

// regroupStates bounds the blocks that regrouping multiplies out. It is only a short cut, so it may give up early.
const regroupStates = 16 * quickStates

// Compare returns nil if two deterministic automata are in the relation, else a difference.
//
// Wide blocks are compared without multiplying them out. If both sides have the same runs when the branches of
// each block are taken in order between brackets, they have the same interleavings too. A difference between the
// bracketed runs counts only after it has been played on the automata themselves.
func Compare(budget Budget, a, b *Nested, relation Relation) (*Difference, error) {
	if len(a.Blocks)+len(b.Blocks) == 0 || a.shaped() || b.shaped() {
		return search(budget, a, b, relation)
	}
	difference, err := compareBracketed(budget, a, b, relation)
	if err == nil && difference == nil {
		return nil, nil
	}
	difference, err = search(budget.AtMost(quickStates), a, b, relation)
	if !errors.Is(err, ErrLimit) {
		return difference, err
	}
	// The same runs may be written with different blocks. Give b the blocks of a, and then a those of b.
	if like, err := b.regroup(budget.AtMost(regroupStates), a); err == nil {
		if difference, decided, err := compareRegrouped(budget, a, b, a, like, relation); decided {
			return difference, err
		}
	}
	if like, err := a.regroup(budget.AtMost(regroupStates), b); err == nil {
		if difference, decided, err := compareRegrouped(budget, a, b, like, b, relation); decided {
			return difference, err
		}
	}
	return search(budget, a, b, relation)
}

// shaped tells whether some block is not parallel.
func (n *Nested) shaped() bool {
	for label, branches := range n.Blocks {
		if !n.Shapes[label].Parallel() || slices.ContainsFunc(branches, (*Nested).shaped) {
			return true
		}
	}
	return false
}

// compareRegrouped compares a and b by way of likeA and likeB, which have their runs. That decides nothing if the
// bracketed runs differ only in their brackets.
func compareRegrouped(
	budget Budget, a, b, likeA, likeB *Nested, relation Relation,
) (difference *Difference, decided bool, err error) {
	suspect, err := compareBracketed(budget, likeA, likeB, relation)
	if err != nil || suspect == nil {
		return nil, true, err
	}
	difference = replay(a, b, suspect.Run, relation)
	return difference, difference != nil, nil
}

// compareBracketed compares the bracketed runs. The Run of its difference has no brackets, and goes on to the end
// where there is one: the automata themselves may part later than their bracketed runs do.
func compareBracketed(budget Budget, a, b *Nested, relation Relation) (*Difference, error) {
	first, err := a.bracketed().Minimal(budget)
	if err != nil {
		return nil, err
	}
	second, err := b.bracketed().Minimal(budget)
	if err != nil {
		return nil, err
	}
	d, err := search(budget, Flat(first), Flat(second), relation)
	if d == nil {
		return nil, err
	}
	able := second
	if d.InFirst {
		able = first
	}
	if d.Next != Tau {
		d.Run = append(d.Run, d.Next)
	}
	d.Run = append(d.Run, able.completion(d.Run)...)
	d.Run = slices.DeleteFunc(d.Run, func(l Label) bool { return l < 0 })
	return d, nil
}

// differ compares what state s of x and state t of y offer. The Run of its difference is left to the caller.
func differ(x, y *player, s, t int, relation Relation) *Difference {
	first, firstEnds := x.expand(s)
	second, secondEnds := y.expand(t)
	for _, e := range first {
		if y.seen.Next(t, e.Label) < 0 {
			return &Difference{Next: e.Label, InFirst: true}
		}
	}
	if firstEnds && !secondEnds {
		return &Difference{Next: Tau, InFirst: true}
	}
	if relation == Included {
		return nil
	}
	for _, e := range second {
		if x.seen.Next(s, e.Label) < 0 {
			return &Difference{Next: e.Label}
		}
	}
	if secondEnds && !firstEnds {
		return &Difference{Next: Tau}
	}
	return nil
}

// replay returns the first difference along one run.
func replay(a, b *Nested, run []Label, relation Relation) *Difference {
	x, y := newPlayer(a), newPlayer(b)
	s, t := 0, 0
	for i := 0; s >= 0 && t >= 0; i++ {
		if d := differ(x, y, s, t, relation); d != nil {
			d.Run = run[:i]
			return d
		}
		if i == len(run) {
			break
		}
		s, t = x.seen.Next(s, run[i]), y.seen.Next(t, run[i])
	}
	return nil
}

// search walks both automata breadth first, so the difference that it finds is a shortest one.
func search(budget Budget, a, b *Nested, relation Relation) (*Difference, error) {
	x, y := newPlayer(a), newPlayer(b)
	type pair struct{ inFirst, inSecond int }
	pairs := []pair{{0, 0}}
	seen := map[pair]bool{{0, 0}: true}
	var tree Automaton // state i is pairs[i], with the edge by which it was found
	tree.AddState(false)
	for i := 0; i < len(pairs); i++ {
		if err := budget.Check(max(len(pairs), x.weight, y.weight)); err != nil {
			return nil, err
		}
		s, t := pairs[i].inFirst, pairs[i].inSecond
		if d := differ(x, y, s, t, relation); d != nil {
			d.Run = tree.ShortestPaths().To(i)
			return d, nil
		}
		for _, e := range x.seen.Edges[s] {
			next := pair{inFirst: e.To, inSecond: y.seen.Next(t, e.Label)}
			if !seen[next] {
				seen[next] = true
				pairs = append(pairs, next)
				tree.AddEdge(i, e.Label, tree.AddState(false))
			}
		}
	}
	return nil, nil
}
