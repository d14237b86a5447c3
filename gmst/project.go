package gmst

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/petri"
)

// Project keeps the shape of the type. Others' messages become links, and others' choices become branches.
func (g *Global) Project(role cfsm.Role) *Local {
	l, next := &Local{Role: role, Equations: slices.Clone(g.Equations), Start: g.Start}, g.successors()
	for i, e := range l.Equations {
		switch {
		case e.Op == Message && e.Message.From != role && e.Message.To != role:
			l.Equations[i].Op, l.Equations[i].Message = Link, cfsm.Interaction{}
		case e.Op == Choice && !slices.Equal(activeSenders(next, e), []cfsm.Role{role}):
			l.Equations[i].Op = Branch
		}
	}
	return l
}

func (g *Global) successors() map[Var]Equation {
	next := map[Var]Equation{}
	for _, e := range g.Equations {
		for _, v := range e.Left {
			next[v] = e
		}
	}
	return next
}

// activeSenders lists the senders of the first messages after an equation. It looks past a join only if nothing
// comes before one, since what follows a join waits for other threads.
func activeSenders(next map[Var]Equation, from Equation) []cfsm.Role {
	var senders []cfsm.Role
	seen := map[Var]bool{}
	for todo := slices.Clone(from.Right); len(todo) > 0; {
		var joins []Var
		for ; len(todo) > 0; todo = todo[1:] {
			switch e := next[todo[0]]; {
			case seen[todo[0]]:
			case e.Op == Message:
				senders = append(senders, e.Message.From)
			case e.Op == Join:
				joins = append(joins, e.Right...)
			default:
				todo = append(todo, e.Right...)
			}
			seen[todo[0]] = true
		}
		if len(senders) == 0 {
			todo = joins
		}
	}
	slices.Sort(senders)
	return slices.Compact(senders)
}

// ErrIllFormed is wrapped by the reasons that WellFormed gives.
var ErrIllFormed = errors.New("the global type is not well-formed")

// WellFormed returns nil if threads neither collide nor get stuck, one role makes each choice, and the projections
// are session-compatible, which says that every choice reaches those who depend on it.
func (g *Global) WellFormed(ctx context.Context, maxStates int) error {
	graph, err := g.Net().Graph(lts.NewBudget(ctx, maxStates))
	switch {
	case errors.Is(err, petri.ErrUnsafe):
		return fmt.Errorf("%w: two threads reach one variable; a merge stands where a join should", ErrIllFormed)
	case err != nil:
		return err
	case graph.Live().Len() < graph.Len():
		return fmt.Errorf("%w: a join can wait for a thread that never comes", ErrIllFormed)
	}
	next := g.successors()
	for _, e := range g.Equations {
		if senders := activeSenders(next, e); e.Op == Choice && len(senders) > 1 {
			return fmt.Errorf("%w: both %s and %s make the choice %s", ErrIllFormed, senders[0], senders[1], e.format(""))
		}
	}
	system := &cfsm.System{}
	for _, role := range g.Roles() {
		machine, err := g.Project(role).Machine(ctx, maxStates)
		if err != nil {
			return err
		}
		system.Machines = append(system.Machines, machine)
	}
	analysis, err := cfsm.NewAnalysis(system, cfsm.Options{MaxStates: maxStates})
	if err != nil {
		return err
	}
	violations, err := analysis.Compatibility(ctx)
	if len(violations) > 0 {
		return fmt.Errorf("%w: the projection onto %s breaks %s", ErrIllFormed, violations[0].Machine.Role, violations[0].Condition)
	}
	return err
}

// Machine returns the minimal deterministic machine of the type. A role that never acts again may rest.
func (l *Local) Machine(ctx context.Context, maxStates int) (*cfsm.Machine, error) {
	budget := lts.NewBudget(ctx, maxStates)
	net, interactions := l.Net()
	graph, err := net.Graph(budget)
	if err != nil {
		return nil, fmt.Errorf("the type of %s: %w", l.Role, err)
	}
	acts := make([]bool, graph.Len())
	for s, edges := range graph.Edges {
		acts[s] = slices.ContainsFunc(edges, func(e lts.Edge) bool { return e.Label != lts.Tau })
	}
	acts = graph.CanReach(acts)
	for s, spins := range graph.OnCycle() {
		graph.Final[s] = graph.Final[s] || spins && !acts[s]
	}
	if graph, err = graph.Minimal(budget); err != nil {
		return nil, err
	}
	return cfsm.MachineOf(l.Role, graph, interactions), nil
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

// Traces is the asynchronous transition system of the type, up to limit messages on a channel. Each role walks the
// graph by itself and passes everything but its own messages for free.
func (g *Global) Traces(ctx context.Context, limit, maxStates int) (*cfsm.Traces, error) {
	graph, err := g.Net().Graph(lts.NewBudget(ctx, maxStates))
	if err != nil {
		return nil, err
	}
	system, interactions := &cfsm.System{}, g.Interactions()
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
