package petri

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// sequence solves automata one by one, and puts them in a row.
func (s *synthesiser) sequence(stages []*lts.Automaton) *Net {
	f := newFragment()
	at := entry
	for _, stage := range stages {
		next := f.addPlace()
		f.step(at, s.solve(stage), next)
		at = next
	}
	f.step(at, lts.Tau, exit)
	return f
}

// cut parts an automaton at the states that every run passes and never comes back before.
//
// It sweeps the strongly connected components in topological order. The frontier holds the states ahead that the
// swept part has an edge to. When that is a single state, every run passes it, unless some run has stayed behind.
func cut(a *lts.Automaton) []*lts.Automaton {
	component, count := a.Components()
	members := make([][]int, count)
	for state, c := range component {
		members[c] = append(members[c], state)
	}
	var stages []*lts.Automaton
	start := 0
	frontier := map[int]bool{}
	staysBehind := false // some run ends in the swept part, or cannot leave it
	for c, states := range slices.Backward(members) {
		for _, state := range states {
			everyRunPasses := len(frontier) == 1 && frontier[state] && !staysBehind
			if everyRunPasses && len(a.Edges[state]) > 0 {
				stages = append(stages, between(a, start, state))
				start = state
			}
		}
		hasWayOut := false
		for _, state := range states {
			delete(frontier, state)
			staysBehind = staysBehind || a.Final[state]
			for _, e := range a.Edges[state] {
				if component[e.To] != c {
					frontier[e.To] = true
					hasWayOut = true
				}
			}
		}
		staysBehind = staysBehind || !hasWayOut
	}
	return append(stages, between(a, start, noState))
}

// between copies the part from one state to another, which becomes final; with noState, to the automaton's own ends.
func between(a *lts.Automaton, start, end int) *lts.Automaton {
	part, _ := explore(start, func(state int) ([]lts.Edge, bool) {
		if state == end {
			return nil, true
		}
		return a.Edges[state], a.Final[state]
	})
	return part
}
