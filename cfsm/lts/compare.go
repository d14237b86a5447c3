package lts

import "errors"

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
// Wide blocks are compared as networks, without multiplying them out, even if the two sides write the same runs with
// different blocks. The difference is then short, but need not be a shortest one.
func Compare(budget Budget, a, b *Nested, relation Relation) (*Difference, error) {
	if len(a.Blocks)+len(b.Blocks) == 0 {
		return search(budget, a, b, relation)
	}
	if alike(budget, a, b) {
		return nil, nil
	}
	difference, err := search(budget.AtMost(quickStates), a, b, relation)
	if errors.Is(err, ErrLimit) {
		difference, err = compareNetworks(budget, a, b, relation)
	}
	if errors.Is(err, ErrLimit) {
		return search(budget, a, b, relation)
	}
	return difference, err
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
