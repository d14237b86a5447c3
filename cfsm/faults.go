package cfsm

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// FaultKind is one of the three ways to be unsafe.
type FaultKind string

const (
	// Deadlock is a machine that may not rest and can never move again.
	Deadlock FaultKind = "deadlock"
	// UnspecifiedReception is a stuck machine that waits for a sender whose message it cannot take.
	UnspecifiedReception FaultKind = "unspecified-reception"
	// OrphanMessage is a message that its receiver, which is not stuck, will never take.
	OrphanMessage FaultKind = "orphan-message"
)

// Fault is one machine's trouble at the end of a run.
type Fault struct {
	Kind    FaultKind
	Machine *Machine
	State   int
	// Unread lists the messages that lie before the machine for good.
	Unread []Interaction
}

// Counterexample is a run after which faults are certain. The first fault is the likeliest cause of the rest.
type Counterexample struct {
	Run    []Step
	Faults []Fault
}

// maxFaults is how many faults of one kind a group reports; more would repeat their causes.
const maxFaults = 20

// counterexamples returns the errors that the graph proves, shortest first, and a state from which a run without an
// error cannot finish, or -1.
func (x *graph) counterexamples(interactions []Interaction) (found []Counterexample, trap int) {
	trap = -1
	type identity struct {
		kind    FaultKind
		machine *Machine
		state   int
		unread  Interaction
	}
	faultsAt := map[int][]Fault{}
	bottomOf := map[int]*[]Fault{}
	for _, states := range x.bottoms() {
		if slices.ContainsFunc(states, func(s int) bool { return x.frontier[s] }) {
			continue
		}
		faults := x.faultsIn(states, interactions)
		if trap < 0 && len(faults) == 0 && !slices.ContainsFunc(states, func(s int) bool { return x.Final[s] }) {
			trap = states[0]
		}
		if len(faults) > 0 {
			for _, s := range states {
				bottomOf[s] = &faults
			}
		}
	}
	open := slices.Contains(x.frontier, true)
	if len(bottomOf) == 0 && !open {
		return nil, trap
	}
	paths, fate := x.ShortestPaths(), fate{graph: x, reach: map[action][]bool{}}
	seen, count := map[identity]bool{}, map[FaultKind]int{}
	for _, s := range paths.Order {
		if faults := bottomOf[s]; faults != nil {
			faultsAt[s], *faults = *faults, nil
		} else if len(bottomOf) == 0 && len(found) == 0 {
			faultsAt[s] = fate.certainFaults(s, interactions)
		}
		var fresh []Fault
		for _, f := range faultsAt[s] {
			id := identity{f.Kind, f.Machine, f.State, Interaction{}}
			if f.Kind != Deadlock {
				id.unread = f.Unread[0]
			}
			if !seen[id] && count[f.Kind] < maxFaults {
				seen[id], fresh = true, append(fresh, f)
				count[f.Kind]++
			}
		}
		if delete(faultsAt, s); len(fresh) > 0 {
			found = append(found, Counterexample{x.run(paths.To(s)), fresh})
		}
	}
	return found, trap
}

// faultsIn judges a bottom component: what does not happen in it never happens.
func (x *graph) faultsIn(states []int, interactions []Interaction) []Fault {
	received, acts := map[lts.Label]bool{}, make([]bool, len(x.machines))
	for _, s := range states {
		for _, e := range x.Edges[s] {
			step := &x.steps[e.Label]
			if acts[step.machine] = acts[step.machine] || step.kind != Silent; step.awaits() {
				received[step.message] = true
			}
		}
	}
	// A machine that only goes round a silent loop, such as a repeated time-out, is still waiting.
	c, moves := slices.Clone(x.store.at(states[0])), x.movers(states)
	for _, s := range states {
		for p, local := range x.store.at(s)[:len(x.machines)] {
			if moves[p] && !acts[p] && slices.ContainsFunc(x.local[p].Edges[local], func(e lts.Edge) bool { return x.steps[e.Label].awaits() }) {
				moves[p], c[p] = false, local
			}
		}
	}
	return x.describe(c, moves, interactions, func(_ int, m lts.Label) bool { return !received[m] })
}

// describe lists the faults of a configuration, given which machines will move and which messages are lost.
func (x *graph) describe(c configuration, moves []bool, interactions []Interaction, lost func(int, lts.Label) bool) []Fault {
	unread := make([][]Interaction, len(x.machines))
	refused := make([]bool, len(x.machines))
	for i, channel := range x.channels {
		for _, message := range x.queue(c, i) {
			if channel.register || !lost(i, message) {
				continue
			}
			p := channel.to
			awaited := slices.ContainsFunc(x.local[p].Edges[c[p]], func(e lts.Edge) bool { return x.steps[e.Label].channel == i })
			if awaited && !refused[p] {
				refused[p], unread[p] = true, slices.Insert(unread[p], 0, interactions[message])
			} else {
				unread[p] = append(unread[p], interactions[message])
			}
		}
	}
	stuck := func(p int) bool { return !moves[p] && !x.local[p].Final[c[p]] }
	var faults []Fault
	blame := map[*Machine]int{}
	for p, m := range x.machines {
		fault := Fault{Deadlock, m, int(c[p]), unread[p]}
		switch {
		case stuck(p) && refused[p]:
			fault.Kind, blame[m] = UnspecifiedReception, 1
		case stuck(p) && len(x.local[p].Edges[c[p]]) == 0:
		case stuck(p):
			// Waiting for a machine that is stuck itself is more likely an effect than a cause.
			if blame[m] = 2; slices.ContainsFunc(x.local[p].Edges[c[p]], func(e lts.Edge) bool {
				return x.steps[e.Label].peer >= 0 && stuck(x.steps[e.Label].peer)
			}) {
				blame[m] = 3
			}
		case len(unread[p]) > 0:
			fault.Kind, blame[m] = OrphanMessage, 1
		default:
			continue
		}
		faults = append(faults, fault)
	}
	slices.SortStableFunc(faults, func(f, g Fault) int { return cmp.Compare(blame[f.Machine], blame[g.Machine]) })
	return faults
}

// fate finds faults that are certain whatever happens beyond the frontier, from the machines alone.
type fate struct {
	*graph
	reach map[action][]bool
}

// canStill tells whether the machine can reach a send or receive of the message.
func (f fate) canStill(machine, state int, kind Kind, message lts.Label) bool {
	key := action{kind: kind, machine: machine, message: message}
	if f.reach[key] == nil {
		goal := make([]bool, f.local[machine].Len())
		for s, edges := range f.local[machine].Edges {
			goal[s] = f.machines[machine].States[s].Cut || slices.ContainsFunc(edges, func(e lts.Edge) bool {
				return f.steps[e.Label].kind == kind && f.steps[e.Label].message == message
			})
		}
		f.reach[key] = f.local[machine].CanReach(goal)
	}
	return f.reach[key][state]
}

func (f fate) certainFaults(state int, interactions []Interaction) []Fault {
	c := f.store.at(state)
	f.survey(state)
	moves := make([]bool, len(f.machines))
	for changed := true; changed; {
		changed = false
		for p := range f.machines {
			if !moves[p] && (len(f.offers[p].enabled) > 0 || slices.ContainsFunc(f.local[p].Edges[c[p]], func(e lts.Edge) bool {
				s := &f.steps[e.Label]
				if !s.awaits() {
					return false
				}
				_, later := f.receivable(c, s)
				return later && moves[s.peer] && f.canStill(s.peer, int(c[s.peer]), Send, s.message)
			})) {
				moves[p], changed = true, true
			}
		}
	}
	return f.describe(c, moves, interactions, func(channel int, message lts.Label) bool {
		p := f.channels[channel].to
		return !moves[p] || !f.canStill(p, int(c[p]), Receive, message)
	})
}
