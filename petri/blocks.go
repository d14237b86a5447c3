package petri

import (
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// block returns the fragment that runs the branches as the shape says.
func (m *macros) block(branches []lts.Label, shape lts.Shape) *Net {
	switch {
	case shape.Parallel() || len(branches) == 0:
		return m.parallel(branches)
	case shape.Some:
		return ladder(branches)
	}
	return m.ordered(branches, shape.Before)
}

// ladder runs any non-empty subset of the branches. A token goes down the rungs, and at each starts a branch or puts
// its token straight before the join. It changes sides with the first branch that it starts, and on the first side the
// last branch cannot be left out.
func ladder(branches []lts.Label) *Net {
	f := newFragment()
	var ends []Place
	var noneTaken, someTaken []Place // the sides of the rung; each is one place or none
	noneTaken = []Place{entry}
	for i, branch := range branches {
		start, end := f.addPlace(), f.addPlace()
		f.step(start, branch, end)
		ends = append(ends, end)
		var nextNone, nextSome []Place
		if i < len(branches)-1 {
			nextNone = []Place{f.addPlace()}
			nextSome = []Place{f.addPlace()}
		}
		f.add(lts.Tau, noneTaken, append([]Place{start}, nextSome...))
		if nextNone != nil {
			f.add(lts.Tau, noneTaken, append([]Place{end}, nextNone...))
		}
		if someTaken != nil {
			f.add(lts.Tau, someTaken, append([]Place{start}, nextSome...))
			f.add(lts.Tau, someTaken, append([]Place{end}, nextSome...))
		}
		noneTaken, someTaken = nextNone, nextSome
	}
	f.add(lts.Tau, ends, []Place{exit})
	return f
}

// ordered starts each branch with a join of those directly before it, and ends it with a fork to those directly after.
func (m *macros) ordered(branches []lts.Label, before [][]int) *Net {
	earlier := transitiveClosure(before)
	endless := bitset.New(uint(len(branches)))
	for i, branch := range branches {
		endless.SetTo(uint(i), m.endless(branch))
	}
	neverStarts := func(i int) bool { return earlier[i].IntersectionCardinality(endless) > 0 }

	f := newFragment()
	in, out := make([][]Place, len(branches)), make([][]Place, len(branches))
	var first, last []Place
	for i := range branches {
		if neverStarts(i) {
			continue
		}
		for _, j := range directlyBefore(before[i], earlier) {
			link := f.addPlace()
			out[j] = append(out[j], link)
			in[i] = append(in[i], link)
		}
		if in[i] == nil {
			in[i] = []Place{f.addPlace()}
			first = append(first, in[i]...)
		}
	}
	f.add(lts.Tau, []Place{entry}, first)
	for i, branch := range branches {
		if neverStarts(i) {
			continue
		}
		// If some branch never ends there is nothing to join.
		if out[i] == nil && endless.None() {
			out[i] = []Place{f.addPlace()}
			last = append(last, out[i]...)
		}
		f.add(branch, in[i], out[i])
	}
	if endless.None() {
		f.add(lts.Tau, last, []Place{exit})
	}
	return f
}

// transitiveClosure returns, for each branch, all that come before it.
func transitiveClosure(before [][]int) []*bitset.BitSet {
	earlier := make([]*bitset.BitSet, len(before))
	var visit func(i int) *bitset.BitSet
	visit = func(i int) *bitset.BitSet {
		if earlier[i] == nil {
			earlier[i] = bitset.New(uint(len(before)))
			for _, j := range before[i] {
				earlier[i].Set(uint(j)).InPlaceUnion(visit(j))
			}
		}
		return earlier[i]
	}
	for i := range before {
		visit(i)
	}
	return earlier
}

// directlyBefore drops the branches that come before another of the list.
func directlyBefore(branches []int, earlier []*bitset.BitSet) []int {
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(branches))), func(i int) bool {
		return slices.ContainsFunc(branches, func(j int) bool { return earlier[j].Test(uint(i)) })
	})
}
