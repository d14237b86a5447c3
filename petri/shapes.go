package petri

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// repeated solves an automaton that can start again wherever it can end, as a loop round one pass.
func (s *synthesiser) repeated(a *lts.Automaton) *Net {
	ends := slices.Contains(a.Final, true)
	again := func(state int) bool { return a.Final[state] == ends && containsAll(a.Edges[state], a.Edges[0]) }
	fits := true
	pass, _ := walk(-1, func(state int) ([]lts.Edge, bool) {
		switch {
		case state < 0:
			return a.Edges[0], false
		case again(state):
			return slices.DeleteFunc(slices.Clone(a.Edges[state]), func(e lts.Edge) bool { return slices.Contains(a.Edges[0], e) }), true
		}
		fits = fits && !a.Final[state]
		return a.Edges[state], false
	})
	if !fits || !slices.Contains(pass.Final, true) {
		return nil
	}
	f := newFragment()
	head, tail := f.place(), f.place()
	f.step(entry, lts.Tau, head)
	f.step(head, s.solve(pass), tail)
	f.step(tail, lts.Tau, head)
	if a.Final[0] {
		f.step(head, lts.Tau, exit)
	} else if ends {
		f.step(tail, lts.Tau, exit)
	}
	return f
}

// optional solves an automaton with the empty run as a choice between that and the rest.
func (s *synthesiser) optional(a *lts.Automaton) *Net {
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
	if s.effort += a.Len(); s.effort > maxEffort || slices.Contains(a.CanReach(a.Final), false) {
		return nil
	}
	component, _ := a.Components()
	looping := map[lts.Label]bool{}
	var labels []lts.Label
	for state, edges := range a.Edges {
		for _, e := range edges {
			if _, known := looping[e.Label]; !known {
				labels = append(labels, e.Label)
			}
			looping[e.Label] = looping[e.Label] || component[e.To] == component[state] && e.To != state
		}
	}
	for _, label := range labels {
		side := func(occurs int) *lts.Automaton {
			flagged, _ := walk(0, func(pair int) (edges []lts.Edge, final bool) {
				for _, e := range a.Edges[pair/2] {
					if e.To = 2*e.To + pair%2; e.Label == label {
						e.To |= 1
					}
					edges = append(edges, e)
				}
				return edges, a.Final[pair/2] && pair%2 == occurs
			})
			return flagged.Completing()
		}
		without := side(0)
		if without.Len() == 0 || looping[label] {
			continue
		}
		if with := s.minimal(side(1)); with.Len() < a.Len() || len(with.Alphabet()) < len(labels) || with.Len() == a.Len() && endings(with) < endings(a) {
			f := newFragment()
			f.step(entry, s.solve(with), exit)
			f.step(entry, s.solve(without), exit)
			return f
		}
	}
	return nil
}

func endings(a *lts.Automaton) int {
	return len(slices.DeleteFunc(slices.Clone(a.Final), func(final bool) bool { return !final }))
}
