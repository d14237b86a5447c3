package lts

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/internal/network"
)

// Network is a product of small automata, its components, that is never built. Each component starts in state 0.
type Network struct {
	// Final tells for each component and each of its states, of which it has at least one, whether it may end there.
	// A run is complete when all components may end.
	Final [][]bool
	Moves []Move
	Trim  Trim
}

// Move is a joint step of some components. Its label is one of the caller's, or Tau.
type Move struct {
	Label Label
	// Steps holds one or more alternatives for each component that takes part. The move needs one for each of them.
	// Name the component that acts first: [Network.Factor] tells moves with one label apart by it.
	Steps []Step
}

// Step is one component's part in a move. From and To are equal if the move only tests its state.
type Step struct{ Component, From, To int }

// Trim says which runs of a network count.
type Trim int

const (
	// AllRuns drops nothing.
	AllRuns Trim = iota
	// LiveRuns keeps what [Automaton.Live] keeps of the product.
	LiveRuns
	// CompletingRuns keeps what [Automaton.Completing] keeps of the product.
	CompletingRuns
)

// Relabel returns a copy with every label replaced. Mapping to Tau hides a label.
func (n *Network) Relabel(rename func(Label) Label) *Network {
	out := &Network{Final: n.Final, Moves: slices.Clone(n.Moves), Trim: n.Trim}
	for i, m := range n.Moves {
		if m.Label != Tau {
			out.Moves[i].Label = rename(m.Label)
		}
	}
	return out
}

// Flatten returns the minimal automaton of the runs. It has no state if trimming leaves no run.
func (n *Network) Flatten(budget Budget) (*Automaton, error) {
	determinised, err := n.determinised(budget)
	if err != nil {
		return nil, err
	}
	flat, err := (&learner{budget: budget, Space: network.Explore(determinised, budget.Check)}).whole(nil)
	if err != nil {
		return nil, err
	}
	return flat.Automaton, nil
}

// symbolic groups the steps of each move by component, in their order. It adds a component of one state if the
// network or a move has none.
func (n *Network) symbolic() network.Network {
	out := network.Network{Final: n.Final, Completing: n.Trim != AllRuns, Endless: n.Trim == LiveRuns}
	needsSpare := len(n.Final) == 0
	for _, m := range n.Moves {
		steps := slices.Clone(m.Steps)
		if len(steps) == 0 {
			steps = []Step{{Component: len(n.Final)}}
			needsSpare = true
		}
		slices.SortStableFunc(steps, func(x, y Step) int { return x.Component - y.Component })
		var effects []mdd.Effect
		for i, step := range steps {
			if i == 0 || steps[i-1].Component != step.Component {
				effects = append(effects, mdd.Effect{Variable: step.Component})
			}
			last := &effects[len(effects)-1]
			last.Steps = append(last.Steps, mdd.Step{From: step.From, To: step.To})
		}
		out.Moves = append(out.Moves, network.Move{Label: int(m.Label), Effects: effects})
	}
	if needsSpare {
		out.Final = append(slices.Clip(n.Final), []bool{true})
	}
	return out
}

// Reachable tells which states of each component occur in some run, and lists for each move the steps that do. It
// ignores Trim.
func (n *Network) Reachable(budget Budget) (states [][]bool, steps [][]Step, err error) {
	s := network.Search(n.symbolic(), budget.Check)
	states = s.Occurring(s.Reached)
	steps = make([][]Step, len(n.Moves))
	for i, possible := range s.Possible(s.Reached) {
		if !possible || s.Err() != nil {
			continue
		}
		from := states
		if effects := s.Network.Moves[i].Effects; len(effects) > 1 && hasChoice(effects) {
			from = s.Occurring(s.Offering(s.Reached, s.EventsOfMove(i)))
		}
		never := func(step Step) bool { return !from[step.Component][step.From] }
		steps[i] = slices.DeleteFunc(slices.Clone(n.Moves[i].Steps), never)
	}
	return states[:len(n.Final)], steps, s.Err()
}

// hasChoice tells whether some effect has steps from several states.
func hasChoice(effects []mdd.Effect) bool {
	return slices.ContainsFunc(effects, func(e mdd.Effect) bool {
		return slices.ContainsFunc(e.Steps, func(step mdd.Step) bool { return step.From != e.Steps[0].From })
	})
}
