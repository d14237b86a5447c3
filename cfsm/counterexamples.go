package cfsm

import "slices"

// Counterexample is a run after which faults are certain. The first fault is the likeliest cause of the rest.
type Counterexample struct {
	Run    []Step
	Faults []Fault
}

// maxFaults is how many faults of one kind a group reports; more would repeat their causes.
const maxFaults = 20

// classifyBottoms looks at the bottom components that are fully explored. It returns the faults of the faulty ones,
// shared by all their states, and a trap: a state from which a run without an error cannot finish, or -1.
func (x *graph) classifyBottoms(interactions []Interaction) (faulty map[int]*[]Fault, trap int) {
	faulty = map[int]*[]Fault{}
	trap = -1
	for states := range x.exploredBottoms {
		if faults := x.faultsIn(states, interactions); len(faults) > 0 {
			for _, s := range states {
				faulty[s] = &faults
			}
		} else if trap < 0 && !anyMarked(states, x.Final) {
			trap = states[0]
		}
	}
	return faulty, trap
}

func anyMarked(states []int, marked []bool) bool {
	return slices.ContainsFunc(states, func(s int) bool { return marked[s] })
}

// counterexamples returns the errors that the graph proves, shortest first. It uses up the faults in faulty.
func (x *graph) counterexamples(faulty map[int]*[]Fault, interactions []Interaction) []Counterexample {
	if len(faulty) == 0 {
		return x.earlyCounterexample(interactions)
	}
	var found []Counterexample
	reported := newFaultFilter()
	paths := x.ShortestPaths()
	for _, s := range paths.Order {
		faults := faulty[s]
		if faults == nil {
			continue
		}
		if fresh := reported.admit(*faults); len(fresh) > 0 {
			found = append(found, Counterexample{Run: x.run(paths.To(s)), Faults: fresh})
		}
		*faults = nil // the nearest state speaks for its component
	}
	return found
}

// earlyCounterexample serves where an error leads to no bottom component within the bound, as when a machine goes on
// sending to one that is stuck. It returns the nearest configuration in which a fault is certain already, if any.
func (x *graph) earlyCounterexample(interactions []Interaction) []Counterexample {
	if x.closed() || x.startsInCut() || x.timeIsUp() != nil {
		return nil
	}
	future := newLookahead(x)
	paths := x.ShortestPaths()
	for _, s := range paths.Order {
		if x.timeIsUp() != nil {
			break
		}
		if faults := future.certainFaults(s, interactions); len(faults) > 0 {
			return []Counterexample{{Run: x.run(paths.To(s)), Faults: newFaultFilter().admit(faults)}}
		}
	}
	return nil
}

// faultFilter lets each fault through once, and at most maxFaults of a kind.
type faultFilter struct {
	seen  map[faultKey]bool
	count map[FaultKind]int
}

// faultKey is what makes two faults the same one.
type faultKey struct {
	kind    FaultKind
	machine *Machine
	state   int
	unread  Interaction // the first; none for a deadlock, which is not about a message
}

func keyOf(f Fault) faultKey {
	key := faultKey{kind: f.Kind, machine: f.Machine, state: f.State}
	if f.Kind != Deadlock {
		key.unread = f.Unread[0]
	}
	return key
}

func newFaultFilter() faultFilter {
	return faultFilter{seen: map[faultKey]bool{}, count: map[FaultKind]int{}}
}

func (filter faultFilter) admit(faults []Fault) []Fault {
	var fresh []Fault
	for _, f := range faults {
		key := keyOf(f)
		if !filter.seen[key] && filter.count[f.Kind] < maxFaults {
			filter.seen[key] = true
			filter.count[f.Kind]++
			fresh = append(fresh, f)
		}
	}
	return fresh
}
