package lts

import "slices"

// Undecided removes silent steps so that each choice is made by the next labelled step, as late as possible.
// Unlike determinising, it keeps apart two steps with one label that commit to different futures.
func (a *Automaton) Undecided(budget Budget) (*Automaton, error) {
	out := &Automaton{Edges: make([][]Edge, a.Len()), Final: make([]bool, a.Len())}
	closure := newCloser(a)
	reach := make([][]int, a.Len()) // the silent closure of each state
	members := 0
	for s := range a.Edges {
		reach[s] = closure.close([]int{s})
		members += len(reach[s])
		if err := budget.Check(members / setWeight); err != nil {
			return nil, err
		}
	}
	leads := func(from, to int) bool {
		_, found := slices.BinarySearch(reach[from], to)
		return found
	}
	for s := range a.Edges {
		out.Final[s] = a.anyFinal(reach[s])
		edges := a.edgesOf(reach[s], nil)
		for _, e := range edges {
			// The step decides too early if another with its label can still get to its target silently.
			early := slices.ContainsFunc(edges, func(other Edge) bool {
				return other.Label == e.Label && leads(other.To, e.To) && !leads(e.To, other.To)
			})
			if e.Label != Tau && !early {
				out.Edges[s] = append(out.Edges[s], e)
			}
		}
	}
	everyState := slices.Repeat([]bool{true}, a.Len())
	return out.Restrict(everyState), nil // drops the states that are no longer reached
}
