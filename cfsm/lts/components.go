package lts

import "slices"

// Components numbers the strongly connected components, so that no edge leads to a higher number.
func (a *Automaton) Components() (component []int, count int) {
	// This is Tarjan's algorithm with a call stack of its own, since a path may be as long as the graph is large.
	type frame struct{ state, nextEdge int }
	var calls []frame
	var open []int                // the visited states that have no component yet
	index := make([]int, a.Len()) // the order of the visits, from 1
	low := make([]int, a.Len())   // the least index of an open state that a state is known to reach
	component = slices.Repeat([]int{-1}, a.Len())
	visited := 0
	enter := func(s int) {
		visited++
		index[s] = visited
		low[s] = visited
		open = append(open, s)
		calls = append(calls, frame{state: s})
	}
	for root := range a.Edges {
		if index[root] == 0 {
			enter(root)
		}
		for len(calls) > 0 {
			top := &calls[len(calls)-1]
			s := top.state
			if top.nextEdge < len(a.Edges[s]) {
				t := a.Edges[s][top.nextEdge].To
				top.nextEdge++
				if index[t] == 0 {
					enter(t)
				} else if component[t] < 0 {
					low[s] = min(low[s], index[t])
				}
				continue
			}
			calls = calls[:len(calls)-1]
			if len(calls) > 0 {
				parent := calls[len(calls)-1].state
				low[parent] = min(low[parent], low[s])
			}
			if low[s] == index[s] {
				// s reaches no older open state, so it forms a component with the younger ones.
				for component[s] < 0 {
					component[open[len(open)-1]] = count
					open = open[:len(open)-1]
				}
				count++
			}
		}
	}
	return component, count
}

// OnCycle marks the states that can reach themselves.
func (a *Automaton) OnCycle() []bool {
	component, _ := a.Components()
	cyclic := make([]bool, a.Len())
	for s, edges := range a.Edges {
		cyclic[s] = slices.ContainsFunc(edges, func(e Edge) bool { return component[e.To] == component[s] })
	}
	return cyclic
}
