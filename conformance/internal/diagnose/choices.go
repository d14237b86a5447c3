package diagnose

import (
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

// choice is a silent step of a run that had alternatives.
type choice struct {
	cfsm.Step
	alternatives []cfsm.Transition
	// later is the rest of the run.
	later []cfsm.Step
}

func (c choice) String() string {
	return instanceWords(c.Machine.Role, c.Instance) + " " + passing(c.Step)
}

// isDecision tells whether a pool chose by itself at an exclusive gateway. It is false for nil.
func (c *choice) isDecision() bool {
	return c != nil && c.Kind == cfsm.Silent && c.Origin.Element == cfsm.ExclusiveGateway
}

// recentChoices is how far back an explanation looks. Each choice costs a search of its machine, and the one that
// matters is seldom more than a few steps before the fault.
const recentChoices = 64

// choicesOf lists the silent choices of a run, the last first.
func choicesOf(run []cfsm.Step) (made []choice) {
	for at, step := range slices.Backward(run) {
		if step.Kind != cfsm.Silent && step.Kind != cfsm.Agree || step.Origin == nil {
			continue
		}
		if alternatives := alternativesOf(step); len(alternatives) > 1 {
			made = append(made, choice{Step: step, alternatives: alternatives, later: run[at+1:]})
		}
		if len(made) == recentChoices {
			break
		}
	}
	return made
}

// alternativesOf lists the transitions of the state that a step leaves.
func alternativesOf(step cfsm.Step) []cfsm.Transition {
	for _, state := range step.Machine.States {
		for i := range state.Out {
			if &state.Out[i] == step.Transition {
				return state.Out
			}
		}
	}
	return nil
}

// nextWith lists what a machine can next exchange with a peer, from a transition on. The zero interaction stands for
// finishing without any.
func nextWith(machine *cfsm.Machine, first cfsm.Transition, peer cfsm.Role) map[cfsm.Interaction]bool {
	next := map[cfsm.Interaction]bool{}
	seen := map[int]bool{}
	for queue := []cfsm.Transition{first}; len(queue) > 0; queue = queue[1:] {
		t := queue[0]
		if t.Peer == peer && isMessage(&t) {
			next[machine.Interaction(&t)] = true
			continue
		}
		if seen[t.To] {
			continue
		}
		seen[t.To] = true
		queue = append(queue, machine.States[t.To].Out...)
		if machine.States[t.To].Rest {
			next[cfsm.Interaction{}] = true
		}
	}
	return next
}

// effectOn tells whether a choice changes what its machine next exchanges with the peer, and whether it is blind:
// whether it changes what the machine will wait for.
func (c choice) effectOn(peer cfsm.Role) (matters, blind bool) {
	taken := nextWith(c.Machine, *c.Transition, peer)
	for _, t := range c.alternatives {
		other := nextWith(c.Machine, t, peer)
		if !maps.Equal(taken, other) {
			matters = true
			blind = blind || awaitsMore(taken, other, peer) || awaitsMore(other, taken, peer)
		}
	}
	return matters, blind
}

// awaitsMore tells whether one set of next messages has one from the peer that the other lacks.
func awaitsMore(one, other map[cfsm.Interaction]bool, peer cfsm.Role) bool {
	for i := range one {
		if i.From == peer && !other[i] {
			return true
		}
	}
	return false
}

// onlyWaitsFor tells whether every alternative next waits for the peer.
func (c choice) onlyWaitsFor(peer cfsm.Role) bool {
	for _, t := range c.alternatives {
		for i := range nextWith(c.Machine, t, peer) {
			if i.From != peer {
				return false
			}
		}
	}
	return true
}

// lastAffecting finds the last choice of one role that matters to another.
func lastAffecting(made []choice, role, peer cfsm.Role) (found *choice, blind bool) {
	for i, c := range made {
		if c.Machine.Role != role {
			continue
		}
		if matters, blind := c.effectOn(peer); matters {
			return &made[i], blind
		}
	}
	return nil, false
}
