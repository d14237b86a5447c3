package petri

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// factors returns automata over disjoint labels whose interleaving is a, as many as it finds.
func (s *synthesiser) factors(a *lts.Automaton) []*lts.Automaton {
	dependent := dependentLabels(a)
	var factors []*lts.Automaton
	rest := a
	tried := map[lts.Label]bool{}
	for _, label := range a.Alphabet() {
		class := dependent.find(label)
		if tried[class] || s.err != nil {
			continue
		}
		tried[class] = true
		factor, others := s.factorOut(rest, func(l lts.Label) bool { return dependent.find(l) == class })
		if factor != nil {
			factors = append(factors, factor)
			rest = others
		}
	}
	factors = append(factors, rest)
	if !slices.Contains(a.Final, true) {
		// Beside a branch that never ends, the others end where they run out of steps.
		for _, factor := range factors {
			for state, edges := range factor.Edges {
				factor.Final[state] = len(edges) == 0
			}
		}
	}
	// A branch that stops short would leave the others waiting at the join.
	if slices.ContainsFunc(factors, func(factor *lts.Automaton) bool { return factor.Live().Len() < factor.Len() }) {
		return nil
	}
	return factors
}

// dependentLabels joins the labels that cannot be in different factors: they fail to commute somewhere, or one
// enables the other.
func dependentLabels(a *lts.Automaton) unionFind[lts.Label] {
	dependent := unionFind[lts.Label]{}
	for state, edges := range a.Edges {
		for _, x := range edges {
			for _, y := range edges {
				if !commute(a, x, y) {
					dependent.join(x.Label, y.Label)
				}
			}
			for _, y := range a.Edges[x.To] {
				if a.Next(state, y.Label) < 0 {
					dependent.join(x.Label, y.Label)
				}
			}
		}
	}
	return dependent
}

// factorOut projects a onto the chosen labels and onto the others, or returns nil unless a is their product.
func (s *synthesiser) factorOut(a *lts.Automaton, chosen func(lts.Label) bool) (factor, others *lts.Automaton) {
	factor = s.minimal(project(a, chosen))
	others = s.minimal(project(a, func(l lts.Label) bool { return !chosen(l) }))
	bothAct := len(factor.Edges[0]) > 0 && len(others.Edges[0]) > 0
	// Counting states is the cheap test, and keeps the product from being larger than a.
	if !bothAct || factor.Len()*others.Len() != a.Len() {
		return nil, nil
	}
	if s.minimal(product(factor, others)).String() != a.String() {
		return nil, nil
	}
	return factor, others
}

// project keeps some labels, and merges the states that the others connect. In a product the steps of one side never
// change the state of the other, so no subsets are needed.
func project(a *lts.Automaton, keep func(lts.Label) bool) *lts.Automaton {
	merged := unionFind[int]{}
	for state, edges := range a.Edges {
		for _, e := range edges {
			if !keep(e.Label) {
				merged.join(state, e.To)
			}
		}
	}
	edges := map[int][]lts.Edge{}
	final := map[int]bool{}
	for state := range a.Edges {
		class := merged.find(state)
		final[class] = final[class] || a.Final[state]
		for _, e := range a.Edges[state] {
			e.To = merged.find(e.To)
			if keep(e.Label) && !slices.Contains(edges[class], e) {
				edges[class] = append(edges[class], e)
			}
		}
	}
	projection, _ := explore(merged.find(0), func(class int) ([]lts.Edge, bool) { return edges[class], final[class] })
	return projection
}

// product interleaves two automata.
func product(a, b *lts.Automaton) *lts.Automaton {
	pairOf := func(x, y int) int { return x*b.Len() + y }
	both, _ := explore(pairOf(0, 0), func(pair int) (edges []lts.Edge, final bool) {
		x, y := pair/b.Len(), pair%b.Len()
		for _, e := range a.Edges[x] {
			edges = append(edges, lts.Edge{Label: e.Label, To: pairOf(e.To, y)})
		}
		for _, e := range b.Edges[y] {
			edges = append(edges, lts.Edge{Label: e.Label, To: pairOf(x, e.To)})
		}
		return edges, a.Final[x] && b.Final[y]
	})
	return both
}
