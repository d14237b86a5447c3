package gmst

import (
	"context"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Traces is the asynchronous transition system of the type, up to limit messages on a channel. Each role walks the
// graph by itself and passes everything but its own messages for free.
func (g *Global) Traces(ctx context.Context, limit, maxStates int) (*cfsm.Traces, error) {
	graph, err := g.Net().Graph(lts.NewBudget(ctx, maxStates))
	if err != nil {
		return nil, err
	}
	interactions := g.Interactions()
	system := &cfsm.System{}
	for _, role := range g.Roles() {
		system.Machines = append(system.Machines, cfsm.MachineOf(role, graph, interactions))
	}
	return system.Traces(ctx, limit, maxStates)
}

// LocalTraces is the asynchronous transition system of local types side by side, up to limit messages on a channel.
func LocalTraces(ctx context.Context, locals []*Local, limit, maxStates int) (*cfsm.Traces, error) {
	system := &cfsm.System{}
	for _, l := range locals {
		net, interactions := l.Net()
		graph, err := net.Graph(lts.NewBudget(ctx, maxStates))
		if err != nil {
			return nil, err
		}
		system.Machines = append(system.Machines, cfsm.MachineOf(l.Role, graph, interactions))
	}
	return system.Traces(ctx, limit, maxStates)
}
