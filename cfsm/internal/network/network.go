package network

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
)

// Silent labels a move that no run shows.
const Silent = -1

// Network is a product of components that start in state 0. It has at least one.
type Network struct {
	// Final tells for each component and state whether it may end there. The network ends where all of them may.
	Final [][]bool
	Moves []Move
	// Completing keeps only the runs that can be completed, and Endless also those that can go on for ever.
	Completing, Endless bool
}

// Move has an effect on at least one component. Unless it is silent, each effect has at most one step from a state.
type Move struct {
	Label   int
	Effects []mdd.Effect
}

// Relabel returns a copy in which the labels other than Silent are replaced.
func (n Network) Relabel(rename func(int) int) Network {
	n.Moves = slices.Clone(n.Moves)
	for i, m := range n.Moves {
		if m.Label != Silent {
			n.Moves[i].Label = rename(m.Label)
		}
	}
	return n
}

// Linear tells whether no component ever has a choice of moves.
func (n Network) Linear() bool {
	left := map[[2]int]bool{}
	for _, m := range n.Moves {
		for _, e := range m.Effects {
			for _, step := range e.Steps {
				at := [2]int{e.Variable, step.From}
				if left[at] {
					return false
				}
				left[at] = true
			}
		}
	}
	return true
}

func (n Network) sizes() []int {
	sizes := make([]int, len(n.Final))
	for c, final := range n.Final {
		sizes[c] = len(final)
	}
	return sizes
}

// shifted returns a copy whose effects count the components from the given number.
func (n Network) shifted(first int) Network {
	n.Moves = slices.Clone(n.Moves)
	for i, m := range n.Moves {
		n.Moves[i].Effects = slices.Clone(m.Effects)
		for j := range m.Effects {
			n.Moves[i].Effects[j].Variable += first
		}
	}
	return n
}

// byLabel lists the indices of the moves with each label.
func (n Network) byLabel() map[int][]int {
	moves := map[int][]int{}
	for i, m := range n.Moves {
		moves[m.Label] = append(moves[m.Label], i)
	}
	return moves
}

func (m Move) components() []int {
	components := make([]int, len(m.Effects))
	for i, e := range m.Effects {
		components[i] = e.Variable
	}
	return components
}
