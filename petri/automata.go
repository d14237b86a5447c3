package petri

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// noState is no state of an automaton. An edge to it stands for the end of a run.
const noState = -1

// options lists what a state offers: its edges and, if it is final, a silent edge to noState.
func options(a *lts.Automaton, state int) []lts.Edge {
	if a.Final[state] {
		return append(slices.Clip(a.Edges[state]), lts.Edge{Label: lts.Tau, To: noState})
	}
	return a.Edges[state]
}

func containsAll(set, subset []lts.Edge) bool {
	return !slices.ContainsFunc(subset, func(e lts.Edge) bool { return !slices.Contains(set, e) })
}

func difference(set, removed []lts.Edge) []lts.Edge {
	return slices.DeleteFunc(slices.Clone(set), func(e lts.Edge) bool { return slices.Contains(removed, e) })
}

// commute tells whether two edges from one state open a diamond: x y and y x lead to the same state.
func commute(a *lts.Automaton, x, y lts.Edge) bool {
	afterBoth := a.Next(x.To, y.Label)
	return afterBoth >= 0 && afterBoth == a.Next(y.To, x.Label)
}

// alwaysCompletes tells whether every run can be completed.
func alwaysCompletes(a *lts.Automaton) bool { return !slices.Contains(a.CanReach(a.Final), false) }

// explore builds, breadth first, the automaton that describe gives for the states that start reaches. The caller
// numbers those as it likes; order has the caller's number for each new state.
func explore(start int, describe func(state int) (edges []lts.Edge, final bool)) (a *lts.Automaton, order []int) {
	a = &lts.Automaton{}
	order = []int{start}
	number := map[int]int{start: 0}
	for i := 0; i < len(order); i++ {
		edges, final := describe(order[i])
		a.AddState(final)
		for _, e := range edges {
			if _, known := number[e.To]; !known {
				number[e.To] = len(order)
				order = append(order, e.To)
			}
			a.AddEdge(i, e.Label, number[e.To])
		}
	}
	return a, order
}
