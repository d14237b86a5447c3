package cfsm

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// FaultKind is one of the three ways to be unsafe.
type FaultKind string

const (
	// Deadlock is a machine that may not rest and can never move again, or only by a loop that leaves it waiting.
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
	// Instance is as in a [Step] of the run.
	Instance int
}

// faultsIn judges a bottom component: what does not happen in it never happens.
func (x *graph) faultsIn(states []int, interactions []Interaction) []Fault {
	received := map[lts.Label]bool{}
	caught := map[lts.Label]bool{}
	content := make([]bool, len(x.machines)) // sends, receives or may rest
	for _, s := range states {
		for p, local := range x.store.at(s)[:len(x.machines)] {
			content[p] = content[p] || x.local[p].Final[local]
		}
		for _, e := range x.Edges[s] {
			step := &x.steps[e.Label]
			content[step.machine] = content[step.machine] || step.kind.carriesMessage()
			if step.awaits() {
				received[step.message] = true
			} else if step.kind == Catch {
				caught[step.message] = true
			}
		}
	}
	// A machine that only goes round a loop without messages, such as a repeated time-out, may still be waiting.
	// It is shown in the state where it waits. One that is Blocked is stuck even if it talks on.
	inVain := func(s *step) bool { return s.awaits() || s.kind == Catch && !caught[s.message] }
	c := slices.Clone(x.store.at(states[0]))
	moves := x.movers(states, isReliable)
	for _, s := range states {
		for p, local := range x.store.at(s)[:len(x.machines)] {
			idles := moves[p] && !content[p]
			if moves[p] && x.machines[p].States[local].Blocked || idles && x.hasStep(p, int(local), inVain) {
				moves[p] = false
				c[p] = local
			}
		}
	}
	lost := func(_ int, message lts.Label) bool { return !received[message] }
	return x.describe(c, moves, lost, interactions)
}

// lostFunc tells whether a message that lies on a channel will never be received.
type lostFunc func(channel int, message lts.Label) bool

// blame orders faults, the likeliest cause first.
type blame int

const (
	deadEnd       blame = iota // has no reliable step, or is Blocked, and may not rest, whatever the others do
	unreadMessage              // leaves a message unread
	waitsInVain                // waits for machines that are not stuck
	waitsForStuck              // more likely an effect of the other machine's fault than a cause
)

// describe lists the faults of a configuration, given which machines will move and which messages are lost.
func (x *graph) describe(c configuration, moves []bool, lost lostFunc, interactions []Interaction) []Fault {
	unread, refuses := x.unread(c, lost, interactions)
	stuck := func(p int) bool { return !moves[p] && !x.local[p].Final[c[p]] }
	peerStuck := func(s *step) bool { return s.peer >= 0 && stuck(s.peer) }
	var faults []Fault
	blames := map[*Machine]blame{}
	for p, m := range x.machines {
		if !stuck(p) && len(unread[p]) == 0 {
			continue
		}
		fault := Fault{Kind: Deadlock, Machine: m, State: int(c[p]), Unread: unread[p]}
		switch {
		case !stuck(p):
			fault.Kind = OrphanMessage
			blames[m] = unreadMessage
		case refuses[p]:
			fault.Kind = UnspecifiedReception
			blames[m] = unreadMessage
		case m.States[fault.State].Blocked || !x.hasStep(p, fault.State, isReliable):
			blames[m] = deadEnd
		case x.hasStep(p, fault.State, peerStuck):
			blames[m] = waitsForStuck
		default:
			blames[m] = waitsInVain
		}
		faults = append(faults, fault)
	}
	slices.SortStableFunc(faults, func(f, g Fault) int { return cmp.Compare(blames[f.Machine], blames[g.Machine]) })
	return faults
}

// unread lists the lost messages before each machine. A machine refuses one if it is listening on that very channel,
// and the first message that it refuses heads its list.
func (x *graph) unread(
	c configuration, lost lostFunc, interactions []Interaction,
) (unread [][]Interaction, refuses []bool) {
	unread = make([][]Interaction, len(x.machines))
	refuses = make([]bool, len(x.machines))
	for i, channel := range x.channels {
		if channel.register {
			continue
		}
		for _, message := range x.queue(c, i) {
			if isFence(message) || !lost(i, message) {
				continue
			}
			p := x.addressee(c, i, message)
			if !refuses[p] && x.hasStep(p, int(c[p]), func(s *step) bool { return s.channel == i }) {
				refuses[p] = true
				unread[p] = slices.Insert(unread[p], 0, interactions[message])
			} else {
				unread[p] = append(unread[p], interactions[message])
			}
		}
	}
	return unread, refuses
}
