package cfsm

import "github.com/bpmnchor/bpmnchor/cfsm/lts"

// bottoms returns the strongly connected components of the reliable edges that none of those leaves, each with its
// states in order. Every fair run without further Uncaused steps ends up in one, and then takes all of its edges.
func (x *graph) bottoms() [][]int {
	reliable := &x.Automaton
	if x.hasUncaused {
		reliable = withEdges(reliable, func(l lts.Label) bool { return x.steps[l].reliable })
	}
	component, count := reliable.Components()
	hasExit := make([]bool, count)
	for s, edges := range reliable.Edges {
		for _, e := range edges {
			if component[e.To] != component[s] {
				hasExit[component[s]] = true
			}
		}
	}
	var bottoms [][]int
	index := map[int]int{}
	for s, c := range component {
		if hasExit[c] {
			continue
		}
		if _, known := index[c]; !known {
			index[c] = len(bottoms)
			bottoms = append(bottoms, nil)
		}
		bottoms[index[c]] = append(bottoms[index[c]], s)
	}
	return bottoms
}

// movers marks the machines that take a step which counts from one of the states.
func (x *graph) movers(states []int, counts func(*step) bool) []bool {
	moves := make([]bool, len(x.machines))
	for _, s := range states {
		for _, e := range x.Edges[s] {
			if step := &x.steps[e.Label]; counts(step) {
				moves[step.machine] = true
			}
		}
	}
	return moves
}

func isReliable(s *step) bool { return s.reliable }
