package lts

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/internal/network"
)

// determinised replaces each component by its minimal automaton, in which its private silent moves are silent and
// every other move is a letter. A sequence of moves is possible, or complete, exactly if each component allows its
// share of it. So the runs stay the same.
func (n *Network) determinised(budget Budget) (network.Network, error) {
	in := n.symbolic()
	in.Moves = mergeMoves(in.Moves)
	in = in.Cut() // first, since determinising a ladder of silent decisions would tie each rung to every other
	moves := in.Moves
	components := make([]*Automaton, len(in.Final))
	for c, final := range in.Final {
		components[c] = &Automaton{Edges: make([][]Edge, len(final)), Final: final}
	}
	parties := make([]int, len(moves)) // how many components each move needs
	for i, m := range moves {
		parties[i] = len(m.Effects)
		letter := Label(i)
		if m.Label == network.Silent && len(m.Effects) == 1 {
			letter = Tau
		}
		for _, e := range m.Effects {
			for _, step := range e.Steps {
				components[e.Variable].AddEdge(step.From, letter, step.To)
			}
		}
		moves[i].Effects = nil
	}
	out := network.Network{Completing: in.Completing, Endless: in.Endless}
	for c, component := range components {
		if in.Endless && component.markSilentCycles(Label(len(moves))) {
			moves = append(moves, network.Move{Label: network.Silent})
			parties = append(parties, 1)
		}
		minimal, err := component.Minimal(budget)
		if err != nil {
			return out, err
		}
		out.Final = append(out.Final, minimal.Final)
		for from, edges := range minimal.Edges {
			for _, e := range edges {
				addStep(&moves[e.Label], c, mdd.Step{From: from, To: e.To})
			}
		}
	}
	for i, m := range moves {
		if len(m.Effects) == parties[i] {
			out.Moves = append(out.Moves, m)
		}
	}
	return out, budget.Check(0)
}

// addStep must be called in the order of the components.
func addStep(m *network.Move, component int, step mdd.Step) {
	if len(m.Effects) == 0 || m.Effects[len(m.Effects)-1].Variable != component {
		m.Effects = append(m.Effects, mdd.Effect{Variable: component})
	}
	last := &m.Effects[len(m.Effects)-1]
	last.Steps = append(last.Steps, step)
}

// markSilentCycles puts a loop with the letter on each state of a silent cycle, so that determinising does not forget
// that a run can go on for ever there. It tells whether there is such a state.
func (a *Automaton) markSilentCycles(letter Label) bool {
	silent := &Automaton{Edges: make([][]Edge, a.Len())}
	for s, edges := range a.Edges {
		silent.Edges[s] = slices.DeleteFunc(slices.Clone(edges), func(e Edge) bool { return e.Label != Tau })
	}
	cyclic := silent.OnCycle()
	for s := range cyclic {
		if cyclic[s] {
			a.AddEdge(s, letter, s)
		}
	}
	return slices.Contains(cyclic, true)
}

// mergedParties is the most components of a move that may be merged: a sender, a channel and a receiver.
const mergedParties = 3

// mergeMoves unites moves that have one label and differ only in the steps of one component. The choice between them
// is then that component's own, and determinising puts it off.
func mergeMoves(moves []network.Move) []network.Move {
	for free := range mergedParties {
		var merged []network.Move
		index := map[string]int{}
		for _, m := range moves {
			if free < len(m.Effects) && len(m.Effects) <= mergedParties {
				key := keyWithout(m, free)
				if i, known := index[key]; known {
					merged[i].Effects[free].Steps = append(merged[i].Effects[free].Steps, m.Effects[free].Steps...)
					continue
				}
				index[key] = len(merged)
			}
			merged = append(merged, m)
		}
		moves = merged
	}
	return moves
}

// keyWithout encodes a move but for the steps of one effect.
func keyWithout(m network.Move, free int) string {
	numbers := []int{m.Label}
	for i, e := range m.Effects {
		numbers = append(numbers, -1-e.Variable) // negative, and so no state
		if i == free {
			continue
		}
		for _, step := range e.Steps {
			numbers = append(numbers, step.From, step.To)
		}
	}
	return string(appendKey(nil, numbers))
}
