package petri

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// repeated solves an automaton that can start again wherever it can end, as a loop round one pass.
func (s *synthesiser) repeated(a *lts.Automaton) *Net {
	canEnd := slices.Contains(a.Final, true)
	// A pass is over where all first steps are on offer again, and so is the end if there is one.
	restarts := func(state int) bool { return a.Final[state] == canEnd && containsAll(a.Edges[state], a.Edges[0]) }
	endsMidway := false
	// The pass starts from a copy of state 0, since coming back to state 0 may end it.
	pass, _ := explore(noState, func(state int) ([]lts.Edge, bool) {
		switch {
		case state == noState:
			return a.Edges[0], false
		case restarts(state):
			return difference(a.Edges[state], a.Edges[0]), true
		}
		endsMidway = endsMidway || a.Final[state]
		return a.Edges[state], false
	})
	if endsMidway || !slices.Contains(pass.Final, true) {
		return nil
	}
	f := newFragment()
	head, tail := f.addPlace(), f.addPlace()
	f.step(entry, lts.Tau, head)
	f.step(head, s.solve(pass), tail)
	f.step(tail, lts.Tau, head)
	switch {
	case a.Final[0]: // any number of passes
		f.step(head, lts.Tau, exit)
	case canEnd: // at least one
		f.step(tail, lts.Tau, exit)
	}
	return f
}

// optional solves an automaton with the empty run as a choice between that and the rest.
func (s *synthesiser) optional(a *lts.Automaton) *Net {
	// On a cycle, state 0 ends other runs too. With no other final state, the rest could never end.
	if !a.Final[0] || a.OnCycle()[0] || !slices.Contains(a.Final[1:], true) {
		return nil
	}
	rest := &lts.Automaton{Edges: a.Edges, Final: slices.Clone(a.Final)}
	rest.Final[0] = false
	f := newFragment()
	f.step(entry, s.solve(rest), exit)
	f.step(entry, lts.Tau, exit)
	return f
}

// byOccurrence solves an automaton as a choice between the runs that have some label and those that lack it.
// Each side has one choice fewer, and so a better chance to be free-choice.
func (s *synthesiser) byOccurrence(a *lts.Automaton) *Net {
	s.effort += a.Len()
	// Both sides keep only the runs that can be completed, so there must be no others.
	if s.effort > maxEffort || !alwaysCompletes(a) {
		return nil
	}
	labels, onCycle := labelsAndCycles(a)
	for _, label := range labels {
		if onCycle[label] {
			continue // the choice would come back in each round
		}
		without := runsWhere(a, label, false)
		if without.Len() == 0 {
			continue
		}
		if with := s.minimal(runsWhere(a, label, true)); simpler(with, a) {
			f := newFragment()
			f.step(entry, s.solve(with), exit)
			f.step(entry, s.solve(without), exit)
			return f
		}
	}
	return nil
}

// labelsAndCycles lists the labels in the order of their first edges, and marks those on a cycle of several states.
func labelsAndCycles(a *lts.Automaton) (labels []lts.Label, onCycle map[lts.Label]bool) {
	component, _ := a.Components()
	onCycle = map[lts.Label]bool{}
	for state, edges := range a.Edges {
		for _, e := range edges {
			if _, known := onCycle[e.Label]; !known {
				labels = append(labels, e.Label)
			}
			returns := e.To != state && component[e.To] == component[state]
			onCycle[e.Label] = onCycle[e.Label] || returns
		}
	}
	return labels, onCycle
}

// runsWhere keeps the complete runs in which the label occurs, or those in which it does not.
func runsWhere(a *lts.Automaton, label lts.Label, occurs bool) *lts.Automaton {
	// State s becomes 2s before the label has been seen, and 2s+1 after.
	flagged, _ := explore(0, func(pair int) (edges []lts.Edge, final bool) {
		state, seen := pair/2, pair%2 == 1
		for _, e := range a.Edges[state] {
			e.To *= 2
			if seen || e.Label == label {
				e.To++
			}
			edges = append(edges, e)
		}
		return edges, a.Final[state] && seen == occurs
	})
	return flagged.Completing()
}

// simpler tells whether solving a part instead of the whole is progress: it has fewer states, fewer labels, or the
// same states and fewer final ones.
func simpler(part, whole *lts.Automaton) bool {
	if part.Len() < whole.Len() || len(part.Alphabet()) < len(whole.Alphabet()) {
		return true
	}
	return part.Len() == whole.Len() && countFinal(part) < countFinal(whole)
}

func countFinal(a *lts.Automaton) int {
	count := 0
	for _, final := range a.Final {
		if final {
			count++
		}
	}
	return count
}
