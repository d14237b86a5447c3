package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// lookahead finds faults that are certain whatever happens beyond the frontier, from the machines alone. It
// overestimates what can still happen, so what it rules out is really impossible.
type lookahead struct {
	*graph
	reach map[action][]bool // the answers of canStill, by state
}

func newLookahead(x *graph) lookahead { return lookahead{graph: x, reach: map[action][]bool{}} }

func (l lookahead) certainFaults(state int, interactions []Interaction) []Fault {
	c := l.store.at(state)
	moves := l.mayMove(state)
	lost := func(channel int, message lts.Label) bool {
		mayTake := func(p int) bool { return moves[p] && l.canStill(p, int(c[p]), Receive, message) }
		return !slices.ContainsFunc(l.readersOf(channel, message), mayTake)
	}
	return l.describe(c, moves, lost, interactions)
}

// mayMove marks the machines that may ever take a reliable step again. It is the least set that holds each machine
// which has one enabled, or waits for a message or a signal that a machine of the set can still give.
func (l lookahead) mayMove(state int) []bool {
	c := l.store.at(state)
	l.survey(state)
	moves := make([]bool, len(l.machines))
	mayArrive := func(s *step) bool {
		if s.kind == Catch {
			return l.mayBeThrown(c, moves, l.events[s.message].signal)
		}
		if !s.awaits() {
			return false
		}
		if slices.ContainsFunc(l.appendRivals(nil, c, s), func(rival int) bool { return moves[rival] }) {
			return true
		}
		_, later := l.receivable(c, s)
		return later && moves[s.peer] && l.canStill(s.peer, int(c[s.peer]), Send, s.message)
	}
	for changed := true; changed; {
		changed = false
		for p := range l.machines {
			if moves[p] {
				continue
			}
			moves[p] = l.offers[p].reliable || l.hasStep(p, int(c[p]), mayArrive)
			changed = changed || moves[p]
		}
	}
	return moves
}

// mayBeThrown tells whether one of the machines that move can still throw the signal.
func (l lookahead) mayBeThrown(c configuration, moves []bool, signal lts.Label) bool {
	for p := range l.machines {
		if moves[p] && l.canStill(p, int(c[p]), Throw, signal) {
			return true
		}
	}
	return false
}

// canStill tells whether reliable steps can lead the machine to a step of that kind with that message or signal.
// Beyond a Cut state it may do anything.
func (l lookahead) canStill(machine, state int, kind Kind, message lts.Label) bool {
	key := action{kind: kind, machine: machine, message: message}
	if l.reach[key] == nil {
		wanted := func(s *step) bool { return s.kind == kind && s.message == message }
		goal := func(s int) bool { return l.machines[machine].States[s].Cut || l.hasStep(machine, s, wanted) }
		l.reach[key] = l.canReach(machine, goal, isReliable)
	}
	return l.reach[key][state]
}
