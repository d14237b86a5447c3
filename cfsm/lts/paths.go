package lts

import "slices"

// Paths is a breadth-first tree of an automaton.
type Paths struct {
	// Order lists the reachable states, nearest first.
	Order []int
	// parent holds the reversed edge by which each state was first reached. Its To is -1 if there is none.
	parent []Edge
}

// ShortestPaths searches breadth first from state 0.
func (a *Automaton) ShortestPaths() Paths {
	if a.Len() == 0 {
		return Paths{}
	}
	p := Paths{Order: []int{0}, parent: slices.Repeat([]Edge{{To: -1}}, a.Len())}
	for i := 0; i < len(p.Order); i++ {
		from := p.Order[i]
		for _, e := range a.Edges[from] {
			if e.To != 0 && p.parent[e.To].To < 0 {
				p.parent[e.To] = Edge{e.Label, from}
				p.Order = append(p.Order, e.To)
			}
		}
	}
	return p
}

// To returns the labels of a shortest path to a reachable state.
func (p Paths) To(state int) []Label {
	var labels []Label
	for ; state != 0; state = p.parent[state].To {
		labels = append(labels, p.parent[state].Label)
	}
	slices.Reverse(labels)
	return labels
}
