package lts

import "slices"

// Minimal returns the canonical deterministic automaton with the same runs.
func (a *Automaton) Minimal(budget Budget) (*Automaton, error) {
	if !a.deterministic() {
		var err error
		a, _, err = a.Subsets(budget)
		if err != nil {
			return nil, err
		}
	}
	classes, err := a.equivalent(budget)
	if err != nil {
		return nil, err
	}
	return a.quotient(classes), nil
}

// Equivalent gives the states of a deterministic automaton equal numbers when they have the same runs.
// It refines states and edges against each other (Valmari and Lehtinen), in O(m log n).
func (a *Automaton) Equivalent() []int {
	classes, _ := a.equivalent(Budget{}) // which has no bounds
	return classes
}

func (a *Automaton) equivalent(budget Budget) ([]int, error) {
	type transition struct {
		from  int
		label Label
	}
	var edges []transition
	into := make([][]int, a.Len()) // indices into edges
	for s, out := range a.Edges {
		for _, e := range out {
			into[e.To] = append(into[e.To], len(edges))
			edges = append(edges, transition{from: s, label: e.Label})
		}
	}
	states := newPartition(a.Len(), func(s int) int {
		if a.Final[s] {
			return 1
		}
		return 0
	})
	// A bundle is a set of edges with one label that lead into one class of states.
	bundles := newPartition(len(edges), func(e int) int { return int(edges[e].label) })
	class := 1 // class 0 need not split the bundles: its edges are those that the other classes leave over
	for bundle := 0; bundle < bundles.sets(); bundle++ {
		if err := budget.Check(0); err != nil {
			return nil, err
		}
		// States with an edge in the bundle differ from states without.
		for _, e := range bundles.members(bundle) {
			states.mark(edges[e].from)
		}
		states.split()
		// Edges into a new class differ from edges that lead elsewhere.
		for ; class < states.sets(); class++ {
			for _, s := range states.members(class) {
				for _, e := range into[s] {
					bundles.mark(e)
				}
			}
			bundles.split()
		}
	}
	return states.set, nil
}

// quotient merges each class into one state, numbered breadth first in label order.
func (a *Automaton) quotient(class []int) *Automaton {
	out := &Automaton{}
	if a.Len() == 0 {
		return out
	}
	number := slices.Repeat([]int{-1}, a.Len())
	number[class[0]] = out.AddState(a.Final[0])
	order := []int{0} // a member of each class met so far
	for i := 0; i < len(order); i++ {
		edges := slices.Clone(a.Edges[order[i]])
		slices.SortFunc(edges, compareEdges)
		for j, e := range edges {
			if number[class[e.To]] < 0 {
				number[class[e.To]] = out.AddState(a.Final[e.To])
				order = append(order, e.To)
			}
			edges[j].To = number[class[e.To]]
		}
		out.Edges[i] = edges
	}
	return out
}
