package petri

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// A fragment is a net whose runs lead from a token on entry to a token on exit and nothing else.
const (
	entry Place = iota
	exit
	// firstInner is the first of a fragment's other places.
	firstInner
)

func newFragment() *Net { return &Net{Places: int(firstInner)} }

// macros gives labels to solved fragments, so that larger ones can use them as steps.
type macros struct {
	// firstMacro is the label of fragments[0]. It is above all labels of the input.
	firstMacro lts.Label
	fragments  []*Net
	costs      []int
}

func (m *macros) define(fragment *Net) lts.Label {
	label := m.firstMacro + lts.Label(len(m.fragments))
	m.fragments = append(m.fragments, fragment)
	m.costs = append(m.costs, m.fragmentCost(fragment))
	return label
}

func (m *macros) isMacro(label lts.Label) bool { return label >= m.firstMacro }

func (m *macros) fragmentOf(macro lts.Label) *Net { return m.fragments[macro-m.firstMacro] }

// cost is the number of labelled transitions that a label stands for: the tasks that a diagram will show.
func (m *macros) cost(label lts.Label) int {
	switch {
	case label == lts.Tau:
		return 0
	case m.isMacro(label):
		return m.costs[label-m.firstMacro]
	}
	return 1
}

// fragmentCost stops counting above maxTransitions, since macros in macros multiply and could overflow.
func (m *macros) fragmentCost(fragment *Net) int {
	total := 0
	for _, t := range fragment.Transitions {
		total = min(total+m.cost(t.Label), maxTransitions+1)
	}
	return total
}

// leastCost is the cost of a fragment in which each of the automaton's labels appears once.
func (m *macros) leastCost(a *lts.Automaton) int {
	total := 0
	for _, label := range a.Alphabet() {
		total += m.cost(label)
	}
	return total
}

// parallel forks into the branches and joins them. If one never ends there is nothing to join.
func (m *macros) parallel(branches []lts.Label) *Net {
	f := newFragment()
	var starts, ends []Place
	for _, branch := range branches {
		start, end := f.addPlace(), f.addPlace()
		f.step(start, branch, end)
		starts = append(starts, start)
		ends = append(ends, end)
	}
	f.add(lts.Tau, []Place{entry}, starts)
	if !slices.ContainsFunc(branches, m.endless) {
		f.add(lts.Tau, ends, []Place{exit})
		return f
	}
	for _, end := range ends {
		f.add(lts.Tau, []Place{end}, nil)
	}
	return f
}

// endless tells whether the label is a macro whose exit no token reaches.
func (m *macros) endless(label lts.Label) bool {
	if !m.isMacro(label) {
		return false
	}
	reached := m.fragmentOf(label).markable(func(t Transition) bool { return !m.endless(t.Label) })
	return !reached[exit]
}

// expand writes out a label between two places of the net. Silent steps tie each copy of a fragment to what
// surrounds it; simplify removes those that are not needed.
func (m *macros) expand(net *Net, label lts.Label, from, to Place) {
	if !m.isMacro(label) {
		net.step(from, label, to)
		return
	}
	f := m.fragmentOf(label)
	offset := Place(net.Places)
	net.Places += f.Places
	shift := func(places []Place) []Place {
		shifted := make([]Place, len(places))
		for i, p := range places {
			shifted[i] = p + offset
		}
		return shifted
	}
	net.step(from, lts.Tau, entry+offset)
	for _, t := range f.Transitions {
		if !m.isMacro(t.Label) {
			net.add(t.Label, shift(t.In), shift(t.Out))
			continue
		}
		before, after := net.addPlace(), net.addPlace()
		net.add(lts.Tau, shift(t.In), []Place{before})
		m.expand(net, t.Label, before, after)
		net.add(lts.Tau, []Place{after}, shift(t.Out))
	}
	net.step(exit+offset, lts.Tau, to)
}
