package model

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// PartMachine is the machine that plays a role's part, whose labels index the interactions. It has a thread for each
// branch of a block, unless entering or leaving one could rule out a message that the part still takes.
func PartMachine(
	budget lts.Budget, role cfsm.Role, part *lts.Nested, interactions []cfsm.Interaction,
) (*cfsm.Machine, error) {
	product := func(budget lts.Budget) (*cfsm.Machine, error) {
		flat, err := part.Flatten(budget)
		if err != nil {
			return nil, err
		}
		return cfsm.MachineOf(role, flat, interactions), nil
	}
	sends := func(l lts.Label) bool { return l >= 0 && interactions[l].From == role }
	if len(part.Blocks) == 0 || !commitsToNothing(part, sends) {
		return product(budget)
	}
	network := part.Network()
	threads := &cfsm.Threads{States: make([][]cfsm.ThreadState, len(network.Final)), Product: product}
	for thread, final := range network.Final {
		for _, rests := range final {
			threads.States[thread] = append(threads.States[thread], cfsm.ThreadState{Rest: rests})
		}
	}
	for _, move := range network.Moves {
		var t cfsm.Transition
		if move.Label != lts.Tau {
			i := interactions[move.Label]
			t = cfsm.Transition{Kind: cfsm.Receive, Peer: i.From, Label: i.Label}
			if i.From == role {
				t.Kind, t.Peer = cfsm.Send, i.To
			}
		}
		threads.Moves = append(threads.Moves, cfsm.JointMove{Transition: t, Steps: move.Steps})
	}
	return threads.Machine(role), nil
}

// commitsToNothing tells whether each block is the only way on, each branch ends only where it has no step, and each
// optional branch begins with a send.
func commitsToNothing(runs *lts.Nested, sends func(lts.Label) bool) bool {
	for state, edges := range runs.Edges {
		for _, edge := range edges {
			branches := runs.Blocks[edge.Label]
			commits := func(branch *lts.Nested) bool {
				waits := slices.ContainsFunc(branch.Edges[0], func(e lts.Edge) bool { return !sends(e.Label) })
				return mayGoOn(branch) || runs.Shapes[edge.Label].Some && waits || !commitsToNothing(branch, sends)
			}
			if edge.Label < lts.Tau && (len(edges) > 1 || runs.Final[state] || slices.ContainsFunc(branches, commits)) {
				return false
			}
		}
	}
	return true
}

// mayGoOn tells whether runs have a step where they may also end.
func mayGoOn(runs *lts.Nested) bool {
	for state, edges := range runs.Edges {
		if runs.Final[state] && len(edges) > 0 {
			return true
		}
	}
	return false
}
