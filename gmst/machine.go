package gmst

import (
	"context"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/petri"
)

// Machine returns the minimal deterministic machine of the type. A role that never acts again may rest.
func (l *Local) Machine(ctx context.Context, maxStates int) (*cfsm.Machine, error) {
	budget := lts.NewBudget(ctx, maxStates)
	net, interactions := l.Net()
	graph, err := net.Graph(budget)
	if err != nil {
		return nil, fmt.Errorf("the type of %s: %w", l.Role, err)
	}
	restInSilentLoops(graph)
	minimal, err := graph.Minimal(budget)
	if err != nil {
		return nil, err
	}
	return cfsm.MachineOf(l.Role, minimal, interactions), nil
}

// restInSilentLoops makes those states final that lie on a cycle and lead to no message. There the others go on for
// ever, and this role is done.
func restInSilentLoops(graph *lts.Automaton) {
	acts := make([]bool, graph.Len())
	for state, edges := range graph.Edges {
		acts[state] = slices.ContainsFunc(edges, func(e lts.Edge) bool { return e.Label != lts.Tau })
	}
	mayAct := graph.CanReach(acts)
	for state, onCycle := range graph.OnCycle() {
		if onCycle && !mayAct[state] {
			graph.Final[state] = true
		}
	}
}

// LocalOf synthesises a local type with the machine's runs, so that its concurrency becomes forks and joins.
func LocalOf(ctx context.Context, machine *cfsm.Machine, maxStates int) (*Local, error) {
	runs, interactions, err := machine.Automaton(ctx, maxStates)
	if err != nil {
		return nil, err
	}
	net, err := petri.Synthesise(lts.NewBudget(ctx, maxStates), lts.Flat(runs))
	if err != nil {
		return nil, err
	}
	return FromNet(net, interactions).Project(machine.Role), nil
}
