package cfsm

import "github.com/bpmnchor/bpmnchor/cfsm/lts"

// bottoms returns the strongly connected components of the reliable edges that none of those leaves, each with its
// states in order. Every fair run without further Uncaused steps ends up in one, and then takes all of its edges.
func (x *graph) bottoms() [][]int { return x.bottomsBeside(nil) }

// exploredBottoms yields the bottom components without a state of the frontier, until the time is up.
func (x *graph) exploredBottoms(yield func([]int) bool) {
	if x.timeIsUp() != nil {
		return
	}
	for _, states := range x.bottomsBeside(x.frontier) {
		if x.timeIsUp() != nil || !yield(states) {
			return
		}
	}
}

// timeIsUp is the error of the search's context.
func (x *graph) timeIsUp() error { return x.outlooks.budget.Check(0) }

// bottomsBeside leaves out the bottom components with a marked state.
func (x *graph) bottomsBeside(marked []bool) [][]int {
	reliable := &x.Automaton
	if x.hasUncaused {
		reliable = withEdges(reliable, func(l lts.Label) bool { return x.steps[l].reliable })
	}
	component, count := reliable.Components()
	leftOut := make([]bool, count)
	for s, is := range marked {
		leftOut[component[s]] = leftOut[component[s]] || is
	}
	for s, edges := range reliable.Edges {
		for _, e := range edges {
			if component[e.To] != component[s] {
				leftOut[component[s]] = true
			}
		}
	}
	var bottoms [][]int
	index := map[int]int{}
	for s, c := range component {
		if leftOut[c] {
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
