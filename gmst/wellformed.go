package gmst

import (
	"context"
	"errors"
	"fmt"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/petri"
)

// ErrIllFormed is wrapped by the reasons that WellFormed gives.
var ErrIllFormed = errors.New("the global type is not well-formed")

// WellFormed returns nil if threads neither collide nor get stuck, one role makes each choice, and the projections
// are session-compatible, which says that every choice reaches those who depend on it.
func (g *Global) WellFormed(ctx context.Context, maxStates int) error {
	if err := g.checkThreads(ctx, maxStates); err != nil {
		return err
	}
	if err := g.checkChoices(); err != nil {
		return err
	}
	return g.checkProjections(ctx, maxStates)
}

func (g *Global) checkThreads(ctx context.Context, maxStates int) error {
	graph, err := g.Net().Graph(lts.NewBudget(ctx, maxStates))
	switch {
	case errors.Is(err, petri.ErrUnsafe):
		return fmt.Errorf("%w: two threads reach one variable; a merge stands where a join should", ErrIllFormed)
	case err != nil:
		return err
	case graph.Live().Len() < graph.Len():
		return fmt.Errorf("%w: a join can wait for a thread that never comes", ErrIllFormed)
	}
	return nil
}

func (g *Global) checkChoices() error {
	choosers := g.choosers()
	for _, e := range g.Equations {
		if e.Op == Choice && len(choosers(e)) > 1 {
			senders := activeSenders(g.successors(), e)
			return fmt.Errorf("%w: both %s and %s make the choice %s",
				ErrIllFormed, senders[0], senders[1], e.format(""))
		}
	}
	return nil
}

func (g *Global) checkProjections(ctx context.Context, maxStates int) error {
	system := &cfsm.System{}
	for _, role := range g.Roles() {
		machine, err := g.Project(role).Machine(ctx, maxStates)
		if err != nil {
			return err
		}
		system.Machines = append(system.Machines, machine)
	}
	analysis, err := cfsm.NewAnalysisContext(ctx, system, cfsm.Options{MaxStates: maxStates})
	if err != nil {
		return err
	}
	violations, err := analysis.Compatibility(ctx)
	if len(violations) > 0 {
		first := violations[0]
		return fmt.Errorf("%w: the projection onto %s breaks %s", ErrIllFormed, first.Machine.Role, first.Condition)
	}
	return err
}
