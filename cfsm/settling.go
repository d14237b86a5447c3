package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// choicesSettle tells whether no machine can keep a silent choice from its deterministic view for ever.
//
// A machine may choose between "ping for ever" and "ping until stop". That is no blind choice, since it never waits.
// But its view can always send stop, so the theorems would miss that a machine which waits for stop is stuck.
func (p *part) choicesSettle(budget lts.Budget) (bool, error) {
	for _, d := range p.deterministic {
		if settle, err := d.choicesSettle(budget); !settle {
			return false, err
		}
	}
	return true, nil
}

// choicesSettle pairs each state of the machine with what its view can do after the same actions. A pair is settled
// if the state can do all of that. It settles if one of its own moves does, or else if all that it receives does.
func (d *deterministic) choicesSettle(budget lts.Budget) (bool, error) {
	if !slices.ContainsFunc(d.sets, func(members []int) bool { return len(members) > 1 }) {
		return true, nil
	}
	futures, futureOf, err := d.futures(budget)
	if err != nil {
		return false, err
	}
	type pair struct{ state, future int }
	var pairs interner[pair]
	pairs.of(pair{future: futureOf[0]})
	var steps lts.Automaton // between pairs
	var missing []int       // by pair: how many more of its steps must settle
	for i := 0; i < len(pairs.values); i++ {
		if err := budget.Check(len(pairs.values)); err != nil {
			return false, err
		}
		at := pairs.values[i]
		steps.AddState(false)
		edges := d.visible.Edges[at.state]
		own := func(e lts.Edge) bool { return e.Label == lts.Tau || d.ownMove(e) }
		moves := slices.ContainsFunc(edges, own)
		for _, e := range edges {
			next := pair{state: e.To, future: at.future}
			if e.Label != lts.Tau {
				next.future = futures.Next(at.future, e.Label)
			}
			if n := pairs.of(next); own(e) || !moves {
				steps.AddEdge(i, e.Label, n)
			}
		}
		switch {
		case futureOf[at.state] == at.future:
			missing = append(missing, 0)
		case moves:
			missing = append(missing, 1)
		default:
			missing = append(missing, len(edges))
		}
	}
	return allAttracted(&steps, missing), nil
}

// futures returns a deterministic automaton with a state for each state of the machine that has the same runs.
// States with the same runs get the same one.
func (d *deterministic) futures(budget lts.Budget) (futures *lts.Automaton, futureOf []int, err error) {
	// A new initial state leads to each state of the machine, by a label that is no action.
	var rooted lts.Automaton
	root := rooted.AddState(false)
	for s, edges := range d.visible.Edges {
		copied := rooted.AddState(d.visible.Final[s])
		rooted.AddEdge(root, lts.Label(len(d.part.actions)+s), copied)
		for _, e := range edges {
			rooted.AddEdge(copied, e.Label, e.To+1)
		}
	}
	futures, err = rooted.Minimal(budget)
	if err != nil {
		return nil, nil, err
	}
	for _, e := range futures.Edges[root] {
		futureOf = append(futureOf, e.To)
	}
	return futures, futureOf, nil
}

// allAttracted tells whether every state is attracted: so many of its edges as it is missing lead to attracted ones.
// It uses missing up.
func allAttracted(a *lts.Automaton, missing []int) bool {
	var attracted []int
	for s, count := range missing {
		if count == 0 {
			attracted = append(attracted, s)
		}
	}
	into := a.Reverse()
	for i := 0; i < len(attracted); i++ {
		for _, e := range into[attracted[i]] {
			missing[e.To]--
			if missing[e.To] == 0 {
				attracted = append(attracted, e.To)
			}
		}
	}
	return len(attracted) == a.Len()
}
