package petri

import (
	"slices"
)

// splitLabel splits one event, given the indices of those that lack closure, and reports whether it could. It prefers
// an event whose excitation set falls into unconnected parts, as that of a does in "a b a". Failing that, it takes the
// event that keeps an excitation set from being a region, and parts its arcs by how they cross that set.
func (ts *transitionSystem) splitLabel(unclosed []int) bool {
	for _, i := range unclosed {
		parts := ts.connectedParts(ts.events[i])
		if ts.splitEvent(i, func(a arc) uint { return parts.find(a.from) }) {
			return true
		}
	}
	for _, i := range unclosed {
		enabling := ts.excitation(ts.events[i])
		culprit := slices.IndexFunc(ts.events, func(e event) bool { return expansions(enabling, e) != nil })
		if culprit < 0 {
			continue
		}
		return ts.splitEvent(culprit, func(a arc) uint {
			how := a.crossing(enabling)
			if how == inside {
				how = outside // neither crosses, so they may share an event
			}
			return uint(how)
		})
	}
	return false
}

// connectedParts joins the states that enable an event where a step with another label leads from one to the other.
func (ts *transitionSystem) connectedParts(e event) unionFind[uint] {
	enabling := ts.excitation(e)
	parts := unionFind[uint]{}
	for _, a := range e.arcs {
		for _, step := range ts.automaton.Edges[a.from] {
			if step.Label != e.label && enabling.Test(uint(step.To)) {
				parts.join(a.from, uint(step.To))
			}
		}
	}
	return parts
}

// splitEvent replaces event i by one for each class of its arcs, and reports whether there are several.
func (ts *transitionSystem) splitEvent(i int, classOf func(arc) uint) bool {
	var parts []event
	index := map[uint]int{}
	for _, a := range ts.events[i].arcs {
		class := classOf(a)
		part, known := index[class]
		if !known {
			part = len(parts)
			index[class] = part
			parts = append(parts, event{label: ts.events[i].label})
		}
		parts[part].arcs = append(parts[part].arcs, a)
	}
	ts.events = slices.Replace(ts.events, i, i+1, parts...)
	return len(parts) > 1
}
