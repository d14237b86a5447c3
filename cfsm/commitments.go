package cfsm

import (
	"context"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Commitments returns the complete synchronous runs without determinising them: two edges with one label show
// that a machine has silently committed itself by then. Labels index the system's Interactions.
func (s *System) Commitments(ctx context.Context, maxStates int) (*lts.Automaton, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	budget := lts.NewBudget(ctx, maxStates)
	machines, err := wholeMachines(budget, s.Machines)
	if err != nil {
		return nil, err
	}
	g := compile(machines, numbering(s.Interactions()))
	if g.hasSignals() {
		x, err := g.exchange(budget, exchangeCommitments)
		if err != nil {
			return nil, err
		}
		return x.commitments(budget)
	}
	var views []*lts.Automaton
	for _, local := range g.local {
		view, err := local.Relabel(g.visibleLabel).Undecided(budget)
		if err != nil {
			return nil, err
		}
		views = append(views, view)
	}
	y, err := g.product(budget, views, nil)
	if err != nil {
		return nil, err
	}
	return y.messages(g, y.withIdleEnds(g)).Live().Undecided(budget)
}

// SendCommitments is Commitments for a system whose messages cross: its runs are the orders of the sends. It returns
// [lts.ErrLimit] if messages pile up beyond the options' bound.
func (s *System) SendCommitments(ctx context.Context, options Options) (*lts.Automaton, error) {
	options, err := options.completed()
	if err != nil {
		return nil, err
	}
	if err := s.validate(); err != nil {
		return nil, err
	}
	budget := lts.NewBudget(ctx, options.MaxStates)
	machines, err := wholeMachines(budget, s.Machines)
	if err != nil {
		return nil, err
	}
	g := compile(machines, numbering(s.Interactions()))
	for _, limit := range options.bounds() {
		x, err := g.explore(budget, options.Channels, limit, everyCommitment.in(options))
		if err != nil {
			return nil, err
		}
		if !x.overflowed {
			return x.commitments(budget)
		}
	}
	return nil, lts.ErrLimit
}

// commitments shows the sends of the runs that can finish or go on exchanging messages.
func (x *graph) commitments(budget lts.Budget) (*lts.Automaton, error) {
	if x.overflowed {
		return nil, lts.ErrLimit
	}
	runs, err := x.messages(x.withIdleEnds()).Live().Undecided(budget)
	if err != nil {
		return nil, err
	}
	return runs.Live(), nil // a silent loop has kept its dead end alive until here
}
