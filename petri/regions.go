package petri

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// stateSet is a set of states of a transitionSystem.
type stateSet = *bitset.BitSet

// region is a set of states that all arcs of an event enter, all leave, or none cross. It can be a place, which
// holds a token in just those states.
type region = stateSet

type arc struct{ from, to uint }

// crossing is how an arc lies to a set of states.
type crossing uint

const (
	inside crossing = iota
	outside
	entering
	leaving
)

func (a arc) crossing(set stateSet) crossing {
	from, to := set.Test(a.from), set.Test(a.to)
	switch {
	case from && to:
		return inside
	case from:
		return leaving
	case to:
		return entering
	}
	return outside
}

// event is a label with some of its arcs. Splitting a label gives it several events.
type event struct {
	label lts.Label
	arcs  []arc
}

// loops tells whether the event stays on its states. It then crosses no region, and reads those that it lies in.
func (e event) loops() bool { return e.arcs[0].from == e.arcs[0].to }

// needs tells whether the event takes the region's token.
func (e event) needs(r region) bool {
	if e.loops() {
		return !slices.ContainsFunc(e.arcs, func(a arc) bool { return !r.Test(a.from) })
	}
	return e.arcs[0].crossing(r) == leaving
}

// cannotLeave tells whether the event has to leave its pre-regions, and yet has an arc that ends in the set.
func (e event) cannotLeave(set stateSet) bool {
	return !e.loops() && slices.ContainsFunc(e.arcs, func(a arc) bool { return set.Test(a.to) })
}

// transitionSystem is an automaton whose final states lead, by a silent last event, to one more state: the sink.
// No region holds the sink, so the last event takes every token.
type transitionSystem struct {
	automaton *lts.Automaton
	sink      uint
	events    []event
	// work counts the arcs looked at, against maxWork.
	work   int
	budget lts.Budget
}

// givesUp tells whether the search for regions has used up its work, or the time.
func (ts *transitionSystem) givesUp() bool { return ts.work >= maxWork || ts.budget.Check(0) != nil }

// maxWork ends the search for regions, which can branch at each event. It counts arcs, not time, so that the net is
// the same on every machine.
const maxWork = 20_000_000

// newTransitionSystem makes an event of each label, and another of the label's loops.
func newTransitionSystem(budget lts.Budget, a *lts.Automaton) *transitionSystem {
	ts := &transitionSystem{automaton: a, sink: uint(a.Len()), budget: budget}
	type eventKey struct {
		label lts.Label
		loops bool
	}
	index := map[eventKey]int{}
	for state := range a.Edges {
		for _, e := range options(a, state) {
			key := eventKey{label: e.Label, loops: e.To == state}
			i, known := index[key]
			if !known {
				i = len(ts.events)
				index[key] = i
				ts.events = append(ts.events, event{label: e.Label})
			}
			to := ts.sink
			if e.To != noState {
				to = uint(e.To)
			}
			ts.events[i].arcs = append(ts.events[i].arcs, arc{from: uint(state), to: to})
		}
	}
	return ts
}

// excitation is the set of states that enable the event.
func (ts *transitionSystem) excitation(e event) stateSet {
	set := bitset.New(ts.sink + 1)
	for _, a := range e.arcs {
		set.Set(a.from)
	}
	return set
}

func keyOf(set stateSet) string {
	var key []byte
	for _, word := range set.Words() {
		key = binary.LittleEndian.AppendUint64(key, word)
	}
	return string(key)
}

// expansions returns the least supersets that all arcs of the event cross alike, or nil if they cross the set alike.
func expansions(set stateSet, e event) []stateSet {
	var count [leaving + 1]int
	for _, a := range e.arcs {
		count[a.crossing(set)]++
	}
	enters, leaves := count[entering], count[leaving]
	if enters+leaves == 0 || enters == len(e.arcs) || leaves == len(e.arcs) {
		return nil
	}
	// Either no arc crosses: the set takes in both ends of those that do.
	uncrossed := set.Clone()
	for _, a := range e.arcs {
		if set.Test(a.from) != set.Test(a.to) {
			uncrossed.Set(a.from).Set(a.to)
		}
	}
	// Or all do. Adding states cannot make an inner arc cross, nor turn one round.
	if count[inside] > 0 || enters > 0 && leaves > 0 {
		return []stateSet{uncrossed}
	}
	crossed := set.Clone()
	for _, a := range e.arcs {
		if leaves > 0 {
			crossed.Set(a.from)
		} else {
			crossed.Set(a.to)
		}
	}
	return []stateSet{uncrossed, crossed}
}

// expand returns the expansions for some event that keeps the set from being a region, or nil if it is one. A forced
// expansion goes before one that branches.
func (ts *transitionSystem) expand(set stateSet) []stateSet {
	var branching []stateSet
	for _, e := range ts.events {
		ts.work += len(e.arcs)
		larger := expansions(set, e)
		if len(larger) == 1 {
			return larger
		}
		if branching == nil {
			branching = larger
		}
	}
	return branching
}

// preRegions grows the minimal regions that the event needs from the states that enable it.
func (ts *transitionSystem) preRegions(e event) []region {
	var minimal []region
	seen := map[string]bool{}
	stack := []stateSet{ts.excitation(e)}
	for len(stack) > 0 && !ts.givesUp() {
		set := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		key := keyOf(set)
		// Sets only grow, so one that is too large stays so.
		tooLarge := set.Test(ts.sink) || e.cannotLeave(set)
		if seen[key] || tooLarge || slices.ContainsFunc(minimal, set.IsSuperSet) {
			continue
		}
		seen[key] = true
		if larger := ts.expand(set); larger != nil {
			stack = append(stack, larger...)
			continue
		}
		minimal = slices.DeleteFunc(minimal, func(r region) bool { return r.IsSuperSet(set) })
		minimal = append(minimal, set)
	}
	return minimal
}

// allPreRegions lists the minimal pre-regions of all events, each once.
func (ts *transitionSystem) allPreRegions() []region {
	var regions []region
	seen := map[string]bool{}
	for _, e := range ts.events {
		for _, r := range ts.preRegions(e) {
			if key := keyOf(r); !seen[key] {
				seen[key] = true
				regions = append(regions, r)
			}
		}
	}
	return regions
}

// closedBy is excitation closure: the regions that the event needs intersect to just the states that enable it.
func (e event) closedBy(regions []region) bool {
	var common stateSet
	for _, r := range regions {
		if !e.needs(r) {
			continue
		}
		if common == nil {
			common = r.Clone()
		}
		common.InPlaceIntersection(r)
	}
	// Each arc starts in a state of its own, and in all those regions, so it is enough to count.
	return common != nil && int(common.Count()) == len(e.arcs)
}

// closingRegions splits labels until excitation closure holds and returns an irredundant set of regions, or nil if
// that takes too much work or more than so many events.
func (ts *transitionSystem) closingRegions(maxEvents int) []region {
	for len(ts.events) <= maxEvents {
		regions := ts.allPreRegions()
		var unclosed []int
		for i, e := range ts.events {
			if ts.givesUp() {
				return nil
			}
			if !e.closedBy(regions) {
				unclosed = append(unclosed, i)
			}
		}
		if len(unclosed) == 0 {
			return ts.irredundant(regions)
		}
		if !ts.splitLabel(unclosed) {
			return nil
		}
	}
	return nil
}

// irredundant drops regions, the largest first, for as long as closure holds.
func (ts *transitionSystem) irredundant(regions []region) []region {
	slices.SortStableFunc(regions, func(x, y region) int { return cmp.Compare(x.Count(), y.Count()) })
	for i, r := range slices.Backward(slices.Clone(regions)) {
		if ts.givesUp() {
			return nil
		}
		fewer := slices.Delete(slices.Clone(regions), i, i+1)
		losesClosure := func(e event) bool { return e.needs(r) && !e.closedBy(fewer) }
		if !slices.ContainsFunc(ts.events, losesClosure) {
			regions = fewer
		}
	}
	return regions
}

// fragment is the net whose places are the regions, and whose transitions are the events.
func (ts *transitionSystem) fragment(regions []region) *Net {
	f := &Net{Places: int(firstInner) + len(regions)}
	placesWhere := func(holds func(region) bool) (places []Place) {
		for i, r := range regions {
			if holds(r) {
				places = append(places, firstInner+Place(i))
			}
		}
		return places
	}
	f.add(lts.Tau, []Place{entry}, placesWhere(func(r region) bool { return r.Test(0) }))
	for _, e := range ts.events {
		in := placesWhere(e.needs)
		// All arcs of an event cross a region alike, so any one will do.
		switch sample := e.arcs[0]; {
		case e.loops():
			f.add(e.label, in, in)
		case sample.to == ts.sink:
			f.add(e.label, in, []Place{exit})
		default:
			f.add(e.label, in, placesWhere(func(r region) bool { return sample.crossing(r) == entering }))
		}
	}
	return f
}
