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

// Compare returns nil if two deterministic automata are in the relation, else a difference.
//
// Wide blocks are compared without multiplying them out. If both sides have the same runs when the branches of
// each block are taken in order between brackets, they have the same interleavings too. A difference between the
// bracketed runs counts only after it has been played on the automata themselves.
func Compare(budget Budget, a, b *Nested, relation Relation) (*Difference, error) {
	if len(a.Blocks)+len(b.Blocks) == 0 {
		return search(budget, a, b, relation)
	}
	difference, err := compareBracketed(budget, a, b, relation)
	if err == nil && difference == nil {
		return nil, nil
	}
	if difference, err = search(budget.AtMost(quickStates), a, b, relation); !errors.Is(err, ErrLimit) {
		return difference, err
	}
	for _, swap := range []bool{false, true} {
		x, y := a, b
		if swap {
			x, err = a.regroup(budget.AtMost(16*quickStates), b)
		} else {
			y, err = b.regroup(budget.AtMost(16*quickStates), a)
		}
		if err != nil {
			continue
		}
		if difference, err = compareBracketed(budget, x, y, relation); err != nil || difference == nil {
			return nil, err
		}
		if difference = replay(a, b, difference.Run, relation); difference != nil {
			return difference, nil
		}
	}
	return search(budget, a, b, relation)
}

// compareBracketed returns a difference whose Run has no brackets and goes on to the end, where there is one.
func compareBracketed(budget Budget, a, b *Nested, relation Relation) (*Difference, error) {
	x, err := a.bracketed().Minimal(budget)
	if err != nil {
		return nil, err
	}
	y, err := b.bracketed().Minimal(budget)
	if err != nil {
		return nil, err
	}
	d, err := search(budget, Flat(x), Flat(y), relation)
	if d == nil {
		return nil, err
	}
	if !d.InFirst {
		x = y
	}
	if d.Next != Tau {
		d.Run = append(d.Run, d.Next)
	}
	d.Run = slices.DeleteFunc(append(d.Run, x.completion(d.Run)...), func(l Label) bool { return l < 0 })
	return d, nil
}

// completion returns a shortest way to a final state after a run of a.
func (a *Automaton) completion(run []Label) []Label {
	state := 0
	for _, label := range run {
		state = a.Next(state, label)
	}
	rest := &Automaton{Edges: slices.Clone(a.Edges), Final: slices.Clone(a.Final)}
	first := rest.AddState(a.Final[0])
	rest.Edges[first], rest.Edges[0], rest.Final[0] = a.Edges[0], a.Edges[state], a.Final[state]
	for s, edges := range rest.Edges {
		rest.Edges[s] = slices.Clone(edges)
		for i, e := range edges {
			if e.To == 0 {
				rest.Edges[s][i].To = first
			}
		}
	}
	paths := rest.ShortestPaths()
	for _, s := range paths.Order {
		if rest.Final[s] {
			return paths.To(s)
		}
	}
	return nil
}

func (n *Nested) bracketed() *Automaton {
	return n.splice(true, func(l Label) []*Nested {
		parts := []*Nested{}
		for _, branch := range n.Blocks[l] {
			parts = append(parts, Flat(branch.bracketed()))
		}
		return parts
	}).Automaton
}

// regroup gives n the blocks of the guide as far as it can: branches that the guide keeps together are joined, and
// blocks that the guide does not have are multiplied out. The runs stay the same.
func (n *Nested) regroup(budget Budget, guide *Nested) (*Nested, error) {
	type branchOf struct {
		block  Label
		branch int
	}
	home := map[Label]branchOf{}
	for _, block := range guide.Alphabet() {
		for i, branch := range guide.Blocks[block] {
			for _, label := range branch.Labels() {
				home[label] = branchOf{block, i}
			}
		}
	}
	replacement := map[Label][]*Nested{}
	for label, branches := range n.Blocks {
		groups := map[branchOf][]*Nested{}
		for _, branch := range branches {
			var at branchOf
			for _, l := range slices.Backward(branch.Labels()) {
				if found, known := home[l]; known {
					at = found
				}
			}
			groups[at] = append(groups[at], branch)
		}
		var parts []*Nested
		for at, group := range groups {
			part, err := Interleave(group...), error(nil)
			if at.block != 0 && len(groups) > 1 {
				part, err = part.regroup(budget, guide.Blocks[at.block][at.branch])
			} else {
				var flat *Automaton
				flat, err = part.Flatten(budget)
				part = Flat(flat)
			}
			if err != nil {
				return nil, err
			}
			parts = append(parts, part)
		}
		replacement[label] = []*Nested{Interleave(parts...)}
	}
	out := n.splice(false, func(l Label) []*Nested { return replacement[l] })
	var err error
	out.Automaton, err = out.Minimal(budget)
	return out, err
}

// differ compares what two states offer. Edges are sorted by label.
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
	for i, s, t := 0, 0, 0; s >= 0 && t >= 0; i++ {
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
	var tree Automaton
	pairs, seen := [][2]int{{0, 0}}, map[[2]int]bool{{0, 0}: true}
	tree.AddState(false)
	for i := 0; i < len(pairs); i++ {
		if err := budget.Check(max(len(pairs), x.weight, y.weight)); err != nil {
			return nil, err
		}
		s, t := pairs[i][0], pairs[i][1]
		if d := differ(x, y, s, t, relation); d != nil {
			d.Run = tree.ShortestPaths().To(i)
			return d, nil
		}
		for _, e := range x.seen.Edges[s] {
			if pair := [2]int{e.To, y.seen.Next(t, e.Label)}; !seen[pair] {
				seen[pair], pairs = true, append(pairs, pair)
				tree.AddEdge(i, e.Label, tree.AddState(false))
			}
		}
	}
	return nil, nil
}
