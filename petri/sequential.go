package petri

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// ways lists what a state offers: its edges and, if it is final, an edge labelled Tau to state -1.
func ways(a *lts.Automaton, state int) []lts.Edge {
	if a.Final[state] {
		return append(slices.Clip(a.Edges[state]), lts.Edge{Label: lts.Tau, To: -1})
	}
	return a.Edges[state]
}

func containsAll(set, subset []lts.Edge) bool {
	return !slices.ContainsFunc(subset, func(e lts.Edge) bool { return !slices.Contains(set, e) })
}

// stateMachine makes each state a place. A state that offers all that another offers passes silently to that one,
// which is how optional steps and loops come out without repeated labels.
func stateMachine(a *lts.Automaton) *Net {
	f := &Net{Places: 2 + a.Len()}
	place := func(state int) Place { return exit + 1 + Place(state) } // state -1 is the exit
	startingWith := map[lts.Edge][]int{}
	for s, edges := range a.Edges {
		if len(edges) > 0 {
			startingWith[edges[0]] = append(startingWith[edges[0]], s)
		}
	}
	f.step(entry, lts.Tau, place(0))
	for s, edges := range a.Edges {
		left := slices.Clone(ways(a, s))
		var others []int
		for _, e := range edges {
			others = append(others, startingWith[e]...)
		}
		slices.SortStableFunc(others, func(x, y int) int { return cmp.Compare(len(ways(a, y)), len(ways(a, x))) })
		for _, other := range others {
			if offered := ways(a, other); other != s && containsAll(left, offered) {
				left = slices.DeleteFunc(left, func(e lts.Edge) bool { return slices.Contains(offered, e) })
				f.step(place(s), lts.Tau, place(other))
			}
		}
		for _, e := range left {
			f.step(place(s), e.Label, place(e.To))
		}
	}
	f.shareLabels()
	return f
}

// shareLabels makes one transition of those that have the same label and the same effect, and reports whether it
// found any.
func (n *Net) shareLabels() bool {
	key := func(t Transition) string { return fmt.Sprint(t.Label, t.Out) }
	uses, before := map[lts.Label]int{}, map[string]Place{}
	for _, t := range n.Transitions {
		uses[t.Label]++
	}
	twins := map[string]int{}
	for _, t := range n.Transitions {
		if t.Label != lts.Tau && uses[t.Label] > 1 {
			twins[key(t)]++
		}
	}
	for i, t := range slices.Clone(n.Transitions) {
		if t.Label == lts.Tau || uses[t.Label] == 1 || twins[key(t)] == 1 {
			continue
		}
		if _, known := before[key(t)]; !known {
			before[key(t)] = n.place()
			n.add(t.Label, []Place{before[key(t)]}, t.Out)
		}
		n.Transitions[i] = Transition{lts.Tau, t.In, []Place{before[key(t)]}}
	}
	return len(before) > 0
}

// cut parts an automaton at the states that every run passes and never comes back before.
func cut(a *lts.Automaton) []*lts.Automaton {
	component, count := a.Components()
	members := make([][]int, count)
	for s, c := range component {
		members[c] = append(members[c], s)
	}
	var stages []*lts.Automaton
	start, pending, mayEnd := 0, map[int]bool{}, false
	for c := count - 1; c >= 0; c-- {
		for _, s := range members[c] {
			if len(pending) == 1 && pending[s] && !mayEnd && len(a.Edges[s]) > 0 {
				stages, start = append(stages, between(a, start, s)), s
			}
		}
		leaves := false
		for _, s := range members[c] {
			delete(pending, s)
			mayEnd = mayEnd || a.Final[s]
			for _, e := range a.Edges[s] {
				if component[e.To] != c {
					pending[e.To], leaves = true, true
				}
			}
		}
		mayEnd = mayEnd || !leaves
	}
	return append(stages, between(a, start, -1))
}

// between copies the part from one state to another, which becomes final; with end -1, to the automaton's own ends.
func between(a *lts.Automaton, start, end int) *lts.Automaton {
	part, _ := walk(start, func(s int) ([]lts.Edge, bool) {
		if s == end {
			return nil, true
		}
		return a.Edges[s], a.Final[s]
	})
	return part
}

// walk builds the automaton that next describes from a start state, and returns the old number of each new state.
func walk(start int, next func(int) ([]lts.Edge, bool)) (*lts.Automaton, []int) {
	a, order, number := &lts.Automaton{}, []int{start}, map[int]int{start: 0}
	for i := 0; i < len(order); i++ {
		edges, final := next(order[i])
		a.AddState(final)
		for _, e := range edges {
			if _, known := number[e.To]; !known {
				number[e.To], order = len(order), append(order, e.To)
			}
			a.AddEdge(i, e.Label, number[e.To])
		}
	}
	return a, order
}
