package petri

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// strandsToken tells whether a token can come to wait at a join to whose other inputs no token is on its way. Beside an
// endless loop that changes no run, so regions may do it, but a diagram would show a gateway that is stuck.
// It says no if the markings are too many.
func (n *Net) strandsToken(budget lts.Budget) bool {
	_, markings, err := n.play(budget)
	if err != nil {
		return false
	}
	flows := &lts.Automaton{Edges: make([][]lts.Edge, n.Places), Final: make([]bool, n.Places)}
	for _, t := range n.Transitions {
		for _, from := range t.In {
			for _, to := range t.Out {
				flows.AddEdge(int(from), lts.Tau, int(to))
			}
		}
	}
	for _, join := range n.Transitions {
		if len(join.In) < 2 {
			continue
		}
		for _, input := range join.In {
			goal := make([]bool, n.Places)
			goal[input] = true
			upstream := flows.CanReach(goal)
			stranded := func(m Marking) bool {
				waits := slices.ContainsFunc(m, func(p Place) bool { return slices.Contains(join.In, p) })
				return waits && !slices.ContainsFunc(m, func(p Place) bool { return upstream[p] })
			}
			if slices.ContainsFunc(markings, stranded) {
				return true
			}
		}
	}
	return false
}

// markable marks the places that a token can reach through the usable transitions, ignoring how many there are.
func (n *Net) markable(usable func(Transition) bool) []bool {
	_, consumers := n.Arcs()
	marked := make([]bool, n.Places)
	marked[n.Start] = true
	markedInputs := make([]int, len(n.Transitions))
	for queue := []Place{n.Start}; len(queue) > 0; queue = queue[1:] {
		for _, i := range consumers[queue[0]] {
			t := n.Transitions[i]
			markedInputs[i]++
			if markedInputs[i] < len(t.In) || !usable(t) {
				continue
			}
			for _, p := range t.Out {
				if !marked[p] {
					marked[p] = true
					queue = append(queue, p)
				}
			}
		}
	}
	return marked
}

// prune drops the transitions that no token can reach: those after a part that never ends.
func (n *Net) prune() {
	marked := n.markable(func(Transition) bool { return true })
	n.Transitions = slices.DeleteFunc(n.Transitions, func(t Transition) bool {
		return slices.ContainsFunc(t.In, func(p Place) bool { return !marked[p] })
	})
}

// renumber drops unused places, and numbers places and transitions in the order in which tokens reach them.
func (n *Net) renumber() {
	_, consumers := n.Arcs()
	order := []Place{n.Start}
	number := map[Place]Place{n.Start: 0}
	rename := func(places []Place) []Place {
		var renamed []Place
		for _, p := range places {
			if _, known := number[p]; !known {
				number[p] = Place(len(order))
				order = append(order, p)
			}
			renamed = append(renamed, number[p])
		}
		return renamed
	}
	var transitions []Transition
	reachedInputs := make([]int, len(n.Transitions))
	for at := 0; at < len(order); at++ {
		for _, i := range consumers[order[at]] {
			reachedInputs[i]++
			if t := n.Transitions[i]; reachedInputs[i] == len(t.In) {
				transitions = append(transitions, Transition{Label: t.Label, In: rename(t.In), Out: rename(t.Out)})
			}
		}
	}
	*n = Net{Places: len(order), Transitions: transitions}
}
