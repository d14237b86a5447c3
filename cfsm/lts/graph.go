package lts

import "slices"

// Reverse returns the edges into each state; their To is the state that they leave.
func (a *Automaton) Reverse() [][]Edge {
	count, total := make([]int, a.Len()), 0
	for _, edges := range a.Edges {
		for _, e := range edges {
			count[e.To]++
			total++
		}
	}
	store, into := make([]Edge, total), make([][]Edge, a.Len())
	for s, n := range count {
		into[s], store = store[:0:n], store[n:]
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
	into, marked := a.Reverse(), slices.Clone(goal)
	var todo []int
	for s, is := range goal {
		if is {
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

// Components numbers the strongly connected components, so that no edge leads to a higher number.
func (a *Automaton) Components() (component []int, count int) {
	type frame struct{ state, edge int }
	index, low := make([]int, a.Len()), make([]int, a.Len())
	component = slices.Repeat([]int{-1}, a.Len())
	var open []int
	var calls []frame
	visited := 0
	enter := func(s int) {
		visited++
		index[s], low[s] = visited, visited
		open, calls = append(open, s), append(calls, frame{s, 0})
	}
	for root := range a.Edges {
		if index[root] == 0 {
			enter(root)
		}
		for len(calls) > 0 {
			top := &calls[len(calls)-1]
			s := top.state
			if top.edge < len(a.Edges[s]) {
				t := a.Edges[s][top.edge].To
				top.edge++
				if index[t] == 0 {
					enter(t)
				} else if component[t] < 0 {
					low[s] = min(low[s], index[t])
				}
				continue
			}
			if calls = calls[:len(calls)-1]; len(calls) > 0 {
				parent := calls[len(calls)-1].state
				low[parent] = min(low[parent], low[s])
			}
			if low[s] == index[s] {
				for component[s] < 0 {
					component[open[len(open)-1]], open = count, open[:len(open)-1]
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

// Paths is a breadth-first tree of an automaton.
type Paths struct {
	// Order lists the reachable states, nearest first.
	Order  []int
	parent []Edge
}

// ShortestPaths searches breadth first from state 0.
func (a *Automaton) ShortestPaths() Paths {
	if a.Len() == 0 {
		return Paths{}
	}
	p := Paths{Order: []int{0}, parent: slices.Repeat([]Edge{{To: -1}}, a.Len())}
	for i := 0; i < len(p.Order); i++ {
		for _, e := range a.Edges[p.Order[i]] {
			if e.To != 0 && p.parent[e.To].To < 0 {
				p.parent[e.To] = Edge{e.Label, p.Order[i]}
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
