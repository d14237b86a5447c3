package lts

import "slices"

// Reverse returns the edges into each state; their To is the state that they leave.
func (a *Automaton) Reverse() [][]Edge {
	count := make([]int, a.Len())
	total := 0
	for _, edges := range a.Edges {
		for _, e := range edges {
			count[e.To]++
			total++
		}
	}
	// All the lists are cut from one allocation.
	free := make([]Edge, total)
	into := make([][]Edge, a.Len())
	for s, n := range count {
		into[s] = free[:0:n]
		free = free[n:]
	}
	for s, edges := range a.Edges {
		for _, e := range edges {
			into[e.To] = append(into[e.To], Edge{e.Label, s})
		}
	}
	return into
}

// CanReach marks the states from which some goal state can be reached.
func (a *Automaton) CanReach(goal []bool) []bool {
	into := a.Reverse()
	marked := slices.Clone(goal)
	var todo []int
	for s, isGoal := range goal {
		if isGoal {
			todo = append(todo, s)
		}
	}
	for i := 0; i < len(todo); i++ {
		for _, e := range into[todo[i]] {
			if !marked[e.To] {
				marked[e.To] = true
				todo = append(todo, e.To)
			}
		}
	}
	return marked
}

// Restrict keeps the marked states that state 0 reaches through marked states, numbered breadth first.
func (a *Automaton) Restrict(keep []bool) *Automaton {
	out := &Automaton{}
	if a.Len() == 0 || !keep[0] {
		return out
	}
	number := slices.Repeat([]int{-1}, a.Len())
	number[0] = out.AddState(a.Final[0])
	order := []int{0}
	for i := 0; i < len(order); i++ {
		out.Edges[i] = make([]Edge, 0, len(a.Edges[order[i]]))
		for _, e := range a.Edges[order[i]] {
			if !keep[e.To] {
				continue
			}
			if number[e.To] < 0 {
				number[e.To] = out.AddState(a.Final[e.To])
				order = append(order, e.To)
			}
			out.AddEdge(i, e.Label, number[e.To])
		}
	}
	return out
}

// Completing keeps the runs that can be completed.
func (a *Automaton) Completing() *Automaton { return a.Restrict(a.CanReach(a.Final)) }

// Live keeps the runs that can be completed or can go on for ever.
func (a *Automaton) Live() *Automaton {
	goal := a.OnCycle()
	for s, final := range a.Final {
		goal[s] = goal[s] || final
	}
	return a.Restrict(a.CanReach(goal))
}
