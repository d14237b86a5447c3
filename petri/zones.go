package petri

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// classes is a union-find structure.
type classes[T comparable] map[T]T

func (c classes[T]) find(x T) T {
	for {
		parent, known := c[x]
		if !known || parent == x {
			return x
		}
		c[x], x = c[parent], c[parent]
	}
}

func (c classes[T]) join(x, y T) {
	x, y = c.find(x), c.find(y)
	c[x], c[y] = y, y
}

// arc names an edge of a deterministic automaton.
type arc struct {
	from  int
	label lts.Label
}

// firstZone returns the arcs that diamonds connect to the earliest diamond, or nil, and whether those are all arcs.
// Two loops on one state are a repeated choice, not a diamond.
//
// A solved part may come before or after another step without being concurrent with it: that would let the step
// come in its middle. Such a diamond is no zone, and tangled says that there is one.
func (s *synthesiser) firstZone(a *lts.Automaton) (zone map[arc]bool, whole, tangled bool) {
	zones, total := classes[arc]{}, 0
	var first arc
	for state, edges := range a.Edges {
		total += len(edges)
		for i, x := range edges {
			for _, y := range edges[:i] {
				if after := a.Next(x.To, y.Label); after < 0 || after != a.Next(y.To, x.Label) {
					continue
				}
				solved := max(x.Label, y.Label) >= s.firstMacro
				if tangled = tangled || solved; solved || x.To == y.To {
					continue
				}
				if len(zones) == 0 {
					first = arc{state, x.Label}
				}
				for _, side := range []arc{{state, y.Label}, {x.To, y.Label}, {y.To, x.Label}} {
					zones.join(side, arc{state, x.Label})
				}
			}
		}
	}
	if len(zones) == 0 {
		return nil, false, tangled
	}
	zone = map[arc]bool{}
	for side := range zones {
		if zones.find(side) == zones.find(first) {
			zone[side] = true
		}
	}
	return zone, len(zone) == total, tangled
}

// contracted replaces the zone by one step for each group of ways out that the same states offer.
func (s *synthesiser) contracted(a *lts.Automaton, zone map[arc]bool) *Net {
	inside := func(state int, want bool) []lts.Edge {
		return slices.DeleteFunc(slices.Clone(ways(a, state)), func(e lts.Edge) bool { return zone[arc{state, e.Label}] != want })
	}
	var groups [][]lts.Edge // the ways on from state a.Len()+i of the result
	outer, _ := walk(0, func(state int) (edges []lts.Edge, final bool) {
		if state >= a.Len() {
			for _, e := range groups[state-a.Len()] {
				if final = final || e.To < 0; e.To >= 0 {
					edges = append(edges, e)
				}
			}
			return edges, final
		}
		part, states := walk(state, func(t int) ([]lts.Edge, bool) { return inside(t, true), false })
		offeredAt := map[lts.Edge][]int{}
		var exits []lts.Edge
		for i, t := range states {
			for _, e := range inside(t, false) {
				if offeredAt[e] = append(offeredAt[e], i); len(offeredAt[e]) == 1 {
					exits = append(exits, e)
				}
			}
		}
		leave := func(runs *lts.Automaton) int {
			step := lts.Edge{Label: lts.Tau, To: a.Len() + len(groups)}
			if len(runs.Edges[0]) > 0 {
				step.Label = s.solve(runs)
			}
			edges, groups = append(edges, step), append(groups, nil)
			return len(groups) - 1
		}
		groupOf, leaves := map[string]int{}, make([]bool, part.Len())
		for _, e := range exits {
			key := fmt.Sprint(offeredAt[e])
			if _, known := groupOf[key]; !known {
				ending := &lts.Automaton{Edges: part.Edges, Final: make([]bool, part.Len())}
				for _, i := range offeredAt[e] {
					ending.Final[i], leaves[i] = true, true
				}
				groupOf[key] = leave(ending.Completing())
			}
			groups[groupOf[key]] = append(groups[groupOf[key]], e)
		}
		trapped := part.CanReach(leaves)
		for i := range trapped {
			trapped[i] = !trapped[i]
		}
		if slices.Contains(trapped, true) {
			leave(part.Restrict(part.CanReach(trapped)))
		}
		return edges, false
	})
	f := newFragment()
	f.step(entry, s.solve(outer), exit)
	return f
}

// factors returns automata over disjoint labels whose interleaving is a, as many as it finds.
func (s *synthesiser) factors(a *lts.Automaton) []*lts.Automaton {
	linked := classes[lts.Label]{}
	for state, edges := range a.Edges {
		for _, x := range edges {
			for _, y := range edges {
				if after := a.Next(x.To, y.Label); after < 0 || after != a.Next(y.To, x.Label) {
					linked.join(x.Label, y.Label)
				}
			}
			for _, y := range a.Edges[x.To] {
				if a.Next(state, y.Label) < 0 {
					linked.join(x.Label, y.Label)
				}
			}
		}
	}
	var factors []*lts.Automaton
	tried, rest := map[lts.Label]bool{}, a
	for _, label := range a.Alphabet() {
		class := linked.find(label)
		if tried[class] || s.err != nil {
			continue
		}
		tried[class] = true
		if one, others := s.divide(rest, func(l lts.Label) bool { return linked.find(l) == class }); one != nil {
			factors, rest = append(factors, one), others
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

// divide projects a onto the chosen labels and onto the others, or returns nil unless a is their product.
func (s *synthesiser) divide(a *lts.Automaton, chosen func(lts.Label) bool) (one, others *lts.Automaton) {
	// In a product the steps of one side never change the state of the other, so no subsets are needed.
	project := func(want bool) *lts.Automaton {
		same := classes[int]{}
		for state, edges := range a.Edges {
			for _, e := range edges {
				if chosen(e.Label) != want {
					same.join(state, e.To)
				}
			}
		}
		edges, final := map[int][]lts.Edge{}, map[int]bool{}
		for state := range a.Edges {
			class := same.find(state)
			final[class] = final[class] || a.Final[state]
			for _, e := range a.Edges[state] {
				if e.To = same.find(e.To); chosen(e.Label) == want && !slices.Contains(edges[class], e) {
					edges[class] = append(edges[class], e)
				}
			}
		}
		side, _ := walk(same.find(0), func(class int) ([]lts.Edge, bool) { return edges[class], final[class] })
		return s.minimal(side)
	}
	one, others = project(true), project(false)
	if len(one.Edges[0]) == 0 || len(others.Edges[0]) == 0 || one.Len()*others.Len() != a.Len() {
		return nil, nil
	}
	product, _ := walk(0, func(pair int) (edges []lts.Edge, final bool) {
		x, y := pair/others.Len(), pair%others.Len()
		for _, e := range one.Edges[x] {
			edges = append(edges, lts.Edge{Label: e.Label, To: e.To*others.Len() + y})
		}
		for _, e := range others.Edges[y] {
			edges = append(edges, lts.Edge{Label: e.Label, To: x*others.Len() + e.To})
		}
		return edges, one.Final[x] && others.Final[y]
	})
	if s.minimal(product).String() != a.String() {
		return nil, nil
	}
	return one, others
}
