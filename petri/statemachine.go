package petri

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// stateMachine makes each state a place. A state that offers all that another offers passes silently to that one,
// which is how optional steps and loops come out without repeated labels: in "a? b", the start offers a, and the b
// that the state after a offers too. Once the time is up, it looks for no such state.
func stateMachine(budget lts.Budget, a *lts.Automaton) *Net {
	f := &Net{Places: int(firstInner) + a.Len()}
	placeOf := func(state int) Place {
		if state == noState {
			return exit
		}
		return firstInner + Place(state)
	}
	// A state that offers a subset has its first edge among ours, so this index spares comparing all pairs.
	byFirstEdge := map[lts.Edge][]int{}
	for state, edges := range a.Edges {
		if len(edges) > 0 {
			byFirstEdge[edges[0]] = append(byFirstEdge[edges[0]], state)
		}
	}
	mostOptionsFirst := func(x, y int) int { return cmp.Compare(len(options(a, y)), len(options(a, x))) }
	f.step(entry, lts.Tau, placeOf(0))
	hasTime := true
	for state, edges := range a.Edges {
		hasTime = hasTime && budget.Check(0) == nil
		var candidates []int
		for _, e := range edges {
			if hasTime {
				candidates = append(candidates, byFirstEdge[e]...)
			}
		}
		slices.SortStableFunc(candidates, mostOptionsFirst)
		remaining := options(a, state)
		for _, other := range candidates {
			if offered := options(a, other); other != state && containsAll(remaining, offered) {
				remaining = difference(remaining, offered)
				f.step(placeOf(state), lts.Tau, placeOf(other))
			}
		}
		for _, e := range remaining {
			f.step(placeOf(state), e.Label, placeOf(e.To))
		}
	}
	f.shareLabels()
	return f
}

// shareLabels makes one transition of those that have the same label and the same outputs, and reports whether it
// found any. Each becomes a silent step to a new place before the shared one: "a c + b c" becomes "(a + b) c".
func (n *Net) shareLabels() bool {
	uses := map[lts.Label]int{}
	for _, t := range n.Transitions {
		uses[t.Label]++
	}
	// Most labels occur once, and need no key.
	repeated := func(t Transition) bool { return t.Label != lts.Tau && uses[t.Label] > 1 }
	effect := func(t Transition) string { return fmt.Sprint(t.Label, t.Out) }
	alike := map[string]int{}
	for _, t := range n.Transitions {
		if repeated(t) {
			alike[effect(t)]++
		}
	}
	merges := map[string]Place{}
	for i, t := range slices.Clone(n.Transitions) {
		if !repeated(t) || alike[effect(t)] == 1 {
			continue
		}
		merge, known := merges[effect(t)]
		if !known {
			merge = n.addPlace()
			merges[effect(t)] = merge
			n.add(t.Label, []Place{merge}, t.Out)
		}
		n.Transitions[i] = Transition{Label: lts.Tau, In: t.In, Out: []Place{merge}}
	}
	return len(merges) > 0
}
