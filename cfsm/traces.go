package cfsm

import (
	"context"
	"fmt"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Action is the sending or the receiving of a message: the label of an asynchronous transition system.
type Action struct {
	Interaction
	Received bool
}

func (a Action) String() string {
	if a.Received {
		return fmt.Sprintf("%s %s?%s", a.From, a.To, a.Label)
	}
	return fmt.Sprintf("%s %s!%s", a.From, a.To, a.Label)
}

// Traces is a minimal asynchronous transition system. Its labels index Actions.
type Traces struct {
	*lts.Automaton
	Actions []Action
}

// NewTraces minimises an automaton in which label 2i sends and label 2i+1 receives the i-th interaction.
func NewTraces(budget lts.Budget, a *lts.Automaton, interactions []Interaction) (*Traces, error) {
	minimal, err := a.Minimal(budget)
	traces := &Traces{Automaton: minimal}
	for _, i := range interactions {
		traces.Actions = append(traces.Actions, Action{Interaction: i}, Action{Interaction: i, Received: true})
	}
	return traces, err
}

// Traces returns the runs in which no FIFO channel ever holds more than limit messages.
func (s *System) Traces(ctx context.Context, limit, maxStates int) (*Traces, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	budget := lts.NewBudget(ctx, maxStates)
	machines, err := wholeMachines(budget, s.Machines)
	if err != nil {
		return nil, err
	}
	interactions := s.Interactions()
	g := compile(machines, numbering(interactions))
	x, err := g.explore(budget, FIFO, bound{messages: limit}, everyStep)
	if err != nil {
		return nil, err
	}
	return NewTraces(budget, x.Relabel(func(l lts.Label) lts.Label {
		switch step := g.steps[l]; step.kind {
		case Send:
			return 2 * step.message
		case Receive:
			return 2*step.message + 1
		default:
			return lts.Tau
		}
	}), interactions)
}
