package cfsm

import (
	"context"
	"slices"
)

// Survey is all the ways in which a system goes wrong, where [Safety] shows each fault only once.
type Survey struct {
	// Ends has a run into each set of configurations that cannot be left and has faults, with all those faults.
	Ends []Counterexample
	// Complete is false if the search met a bound. Certain then has a run to each fault that is certain on the way.
	Complete bool
	Certain  []Counterexample
}

// Survey searches the Machines state by state, within the first bound. It leaves Crowds aside.
func (a *Analysis) Survey(ctx context.Context) (Survey, error) {
	budget := a.budget(ctx)
	survey := Survey{Complete: true}
	for _, p := range a.parts {
		if err := p.multiplyOut(budget); err != nil {
			return Survey{}, err
		}
		x, err := p.explore(budget, a.options.Channels, a.options.bounds()[0], stubbornSteps.in(a.options))
		if err != nil {
			return Survey{}, err
		}
		survey.Ends = append(survey.Ends, x.faultyEnds(a.interactions)...)
		if !x.closed() {
			survey.Complete = false
			survey.Certain = append(survey.Certain, x.certainOnTheWay(a.interactions)...)
		}
	}
	return survey, budget.Check(0)
}

func (x *graph) faultyEnds(interactions []Interaction) (ends []Counterexample) {
	faulty, _ := x.classifyBottoms(interactions)
	paths := x.ShortestPaths()
	for _, s := range paths.Order {
		if faults := faulty[s]; faults != nil && *faults != nil {
			ends = append(ends, Counterexample{Run: x.run(paths.To(s)), Faults: *faults})
			*faults = nil // the nearest state speaks for its component
		}
	}
	return ends
}

func (x *graph) certainOnTheWay(interactions []Interaction) (found []Counterexample) {
	if x.startsInCut() {
		return nil
	}
	future := newLookahead(x)
	paths := x.ShortestPaths()
	seen := map[faultKey]bool{}
	isFresh := func(f Fault) bool {
		key := keyOf(f)
		fresh := !seen[key]
		seen[key] = true
		for _, key.unread = range f.Unread {
			fresh = fresh || !seen[key]
			seen[key] = true
		}
		return fresh
	}
	for _, s := range paths.Order {
		if x.timeIsUp() != nil {
			break
		}
		if faults := future.certainFaults(s, interactions); slices.ContainsFunc(faults, isFresh) {
			found = append(found, Counterexample{Run: x.run(paths.To(s)), Faults: faults})
		}
	}
	return found
}
