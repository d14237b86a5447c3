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
	g := compile(s.Machines, numbering(s.Interactions()))
	var views []*lts.Automaton
	for _, local := range g.local {
		view, err := local.Relabel(g.visibleLabel).Undecided(budget)
		if err != nil {
			return nil, err
		}
		views = append(views, view)
	}
	y, err := g.product(budget, views)
	if err != nil {
		return nil, err
	}
	return y.messages(g).Live().Undecided(budget)
}
