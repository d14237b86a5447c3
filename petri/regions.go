package petri

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// region is a set of states that all arcs of an event enter, all leave, or none cross.
type region = *bitset.BitSet

// event is a label with some of its arcs. Splitting a label gives it several events.
type event struct {
	label lts.Label
	arcs  [][2]uint
}

// loops tells whether the event stays on its states. It then crosses no region, and reads those that it lies in.
func (e event) loops() bool { return e.arcs[0][0] == e.arcs[0][1] }

// needs tells whether the event takes the region's token.
func (e event) needs(r region) bool {
	if e.loops() {
		return !slices.ContainsFunc(e.arcs, func(a [2]uint) bool { return !r.Test(a[0]) })
	}
	return r.Test(e.arcs[0][0]) && !r.Test(e.arcs[0][1])
}

// transitionSystem is an automaton whose final states lead, by a silent last event, to one more state: the sink.
// No region holds the sink, so the last event takes every token.
type transitionSystem struct {
	automaton *lts.Automaton
	sink      uint
	events    []event
	// work counts the arcs looked at, against maxWork.
	work int
}

const maxWork = 20_000_000

func newTransitionSystem(a *lts.Automaton) *transitionSystem {
	ts := &transitionSystem{automaton: a, sink: uint(a.Len())}
	type key struct {
		label lts.Label
		loops bool
	}
	index := map[key]int{}
	for s := range a.Edges {
		for _, e := range ways(a, s) {
			k, to := key{e.Label, e.To == s}, uint(e.To)
			if e.To < 0 {
				to = ts.sink
			}
			if _, known := index[k]; !known {
				index[k], ts.events = len(ts.events), append(ts.events, event{label: e.Label})
			}
			ts.events[index[k]].arcs = append(ts.events[index[k]].arcs, [2]uint{uint(s), to})
		}
	}
	return ts
}

// excitation is the set of states that enable the event.
func (ts *transitionSystem) excitation(e event) *bitset.BitSet {
	set := bitset.New(ts.sink + 1)
	for _, a := range e.arcs {
		set.Set(a[0])
	}
	return set
}

func keyOf(set *bitset.BitSet) string {
	var key []byte
	for _, word := range set.Words() {
		key = binary.LittleEndian.AppendUint64(key, word)
	}
	return string(key)
}

// repairs returns the ways to make the set right for one event by adding states, or nil if it is right.
func repairs(set *bitset.BitSet, e event) []*bitset.BitSet {
	var inside, enter, leave, outside int
	for _, a := range e.arcs {
		switch from, to := set.Test(a[0]), set.Test(a[1]); {
		case from && to:
			inside++
		case from:
			leave++
		case to:
			enter++
		default:
			outside++
		}
	}
	if enter+leave == 0 || enter == len(e.arcs) || leave == len(e.arcs) {
		return nil
	}
	uncrossed, crossed := set.Clone(), set.Clone()
	for _, a := range e.arcs {
		if set.Test(a[0]) != set.Test(a[1]) {
			uncrossed.Set(a[0]).Set(a[1])
		}
		if leave > 0 {
			crossed.Set(a[0])
		} else {
			crossed.Set(a[1])
		}
	}
	if inside > 0 || enter > 0 && leave > 0 {
		return []*bitset.BitSet{uncrossed}
	}
	return []*bitset.BitSet{uncrossed, crossed}
}

// preRegions grows the minimal regions that the event needs from the states that enable it.
func (ts *transitionSystem) preRegions(e event) []region {
	var found []region
	seen := map[string]bool{}
	for todo := []*bitset.BitSet{ts.excitation(e)}; len(todo) > 0 && ts.work < maxWork; {
		set := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if seen[keyOf(set)] || set.Test(ts.sink) || !e.loops() && slices.ContainsFunc(e.arcs, func(a [2]uint) bool { return set.Test(a[1]) }) ||
			slices.ContainsFunc(found, set.IsSuperSet) {
			continue
		}
		seen[keyOf(set)] = true
		var next []*bitset.BitSet
		for _, other := range ts.events {
			ts.work += len(other.arcs)
			// A forced repair goes before one that branches.
			if options := repairs(set, other); options != nil && (next == nil || len(options) == 1) {
				if next = options; len(next) == 1 {
					break
				}
			}
		}
		if todo = append(todo, next...); next == nil {
			found = append(slices.DeleteFunc(found, func(r region) bool { return r.IsSuperSet(set) }), set)
		}
	}
	return found
}

// closed is excitation closure: the regions that the event needs intersect to just the states that enable it.
func (ts *transitionSystem) closed(e event, regions []region) bool {
	var common *bitset.BitSet
	for _, r := range regions {
		if !e.needs(r) {
			continue
		}
		if common == nil {
			common = r.Clone()
		}
		common.InPlaceIntersection(r)
	}
	return common != nil && int(common.Count()) == len(e.arcs)
}

// places splits labels until excitation closure holds and returns an irredundant set of regions, or nil if that
// takes too much work or more than so many events.
func (ts *transitionSystem) places(maxEvents int) []region {
	for len(ts.events) <= maxEvents {
		var regions []region
		seen := map[string]bool{}
		for _, e := range ts.events {
			for _, r := range ts.preRegions(e) {
				if !seen[keyOf(r)] {
					seen[keyOf(r)], regions = true, append(regions, r)
				}
			}
		}
		if ts.work >= maxWork {
			return nil
		}
		var open []int
		for i, e := range ts.events {
			if !ts.closed(e, regions) {
				open = append(open, i)
			}
		}
		if len(open) == 0 {
			return ts.irredundant(regions)
		}
		if !ts.split(open) {
			return nil
		}
	}
	return nil
}

// irredundant drops regions, the largest first, for as long as closure holds.
func (ts *transitionSystem) irredundant(regions []region) []region {
	slices.SortStableFunc(regions, func(x, y region) int { return cmp.Compare(x.Count(), y.Count()) })
	for i, r := range slices.Backward(slices.Clone(regions)) {
		fewer := slices.Delete(slices.Clone(regions), i, i+1)
		if !slices.ContainsFunc(ts.events, func(e event) bool { return e.needs(r) && !ts.closed(e, fewer) }) {
			regions = fewer
		}
	}
	return regions
}

// split divides one event, given those that lack closure, and reports whether it could. It prefers an event whose
// enabling set falls into unconnected parts. Failing that, it takes the event that keeps an enabling set from
// being a region, and parts its arcs by how they cross that set.
func (ts *transitionSystem) split(open []int) bool {
	for _, i := range open {
		enabled, parts := ts.excitation(ts.events[i]), classes[uint]{}
		for _, a := range ts.events[i].arcs {
			for _, e := range ts.automaton.Edges[a[0]] {
				if e.Label != ts.events[i].label && enabled.Test(uint(e.To)) {
					parts.join(a[0], uint(e.To))
				}
			}
		}
		if ts.divide(i, func(a [2]uint) uint { return parts.find(a[0]) }) {
			return true
		}
	}
	for _, i := range open {
		enabled := ts.excitation(ts.events[i])
		for j, other := range ts.events {
			if repairs(enabled, other) != nil {
				return ts.divide(j, func(a [2]uint) uint {
					switch from, to := enabled.Test(a[0]), enabled.Test(a[1]); {
					case from == to:
						return 0
					case from:
						return 1
					}
					return 2
				})
			}
		}
	}
	return false
}

func (ts *transitionSystem) divide(i int, class func([2]uint) uint) bool {
	var parts []event
	index := map[uint]int{}
	for _, a := range ts.events[i].arcs {
		if _, known := index[class(a)]; !known {
			index[class(a)], parts = len(parts), append(parts, event{label: ts.events[i].label})
		}
		parts[index[class(a)]].arcs = append(parts[index[class(a)]].arcs, a)
	}
	ts.events = slices.Replace(ts.events, i, i+1, parts...)
	return len(parts) > 1
}

// fragment is the net whose places are the regions.
func (ts *transitionSystem) fragment(regions []region) *Net {
	f := &Net{Places: 2 + len(regions)}
	where := func(holds func(region) bool) (places []Place) {
		for i, r := range regions {
			if holds(r) {
				places = append(places, exit+1+Place(i))
			}
		}
		return places
	}
	f.add(lts.Tau, []Place{entry}, where(func(r region) bool { return r.Test(0) }))
	for _, e := range ts.events {
		from, to := e.arcs[0][0], e.arcs[0][1]
		switch in := where(e.needs); {
		case e.loops():
			f.add(e.label, in, in)
		case to == ts.sink:
			f.add(e.label, in, []Place{exit})
		default:
			f.add(e.label, in, where(func(r region) bool { return r.Test(to) && !r.Test(from) }))
		}
	}
	return f
}
