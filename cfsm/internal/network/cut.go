package network

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
)

const (
	// A component is a thread that visits many strands in turn if it shares small moves with more than manyNeighbours
	// others, and has from one to statesPerNeighbour states for each. A ladder of silent decisions has two.
	manyNeighbours     = 10
	statesPerNeighbour = 8
	smallMove          = 4
	// maxCopies is how many moves cutting may make of one joint move.
	maxCopies = 8
)

// Cut gives each state of a thread that visits many strands a component of its own, which says whether the thread is
// there. Exactly one does, so the runs stay the same. As one variable such a thread would multiply the width of every
// diagram by its length; in pieces it lies beside the strands.
func (n Network) Cut() Network {
	cut, _ := n.cut()
	return cut
}

// cut also returns the pieces of each component, by state. They are nil for a component that stays whole.
func (n Network) cut() (Network, [][]piece) {
	pieces := make([][]piece, len(n.Final))
	neighbours := make([][]int, len(n.Final))
	for _, m := range n.Moves {
		if components := m.components(); len(components) <= smallMove {
			for _, c := range components {
				neighbours[c] = append(neighbours[c], components...)
			}
		}
	}
	copies := slices.Repeat([]int{1}, len(n.Moves))
	for c, near := range neighbours {
		slices.Sort(near)
		count, states := len(slices.Compact(near))-1, len(n.Final[c])
		if count <= manyNeighbours || states < count || states > statesPerNeighbour*count {
			continue
		}
		var more []int
		for i, m := range n.Moves {
			made := copies[i] * m.copies(c)
			if len(m.Effects) == 1 {
				made = 1
			}
			more = append(more, slices.Repeat([]int{made}, m.copies(c))...)
		}
		if slices.Max(more) <= maxCopies {
			n, pieces[c] = n.inPieces(c)
			copies = more
		}
	}
	return n, pieces
}

// piece is the variable that stands for one state of a component, with its values for being there and not.
type piece struct{ variable, here, away int }

// stepBetween is a step of a component that is in pieces.
func stepBetween(from, to piece) []mdd.Effect {
	change := func(p piece, from, to int) mdd.Effect {
		return mdd.Effect{Variable: p.variable, Steps: []mdd.Step{{From: from, To: to}}}
	}
	if from == to {
		return []mdd.Effect{change(from, from.here, from.here)}
	}
	return []mdd.Effect{change(from, from.here, from.away), change(to, to.away, to.here)}
}

func (m Move) effectOn(component int) int {
	return slices.IndexFunc(m.Effects, func(e mdd.Effect) bool { return e.Variable == component })
}

// copies is how many moves m becomes when a component is cut.
func (m Move) copies(component int) int {
	if i := m.effectOn(component); i >= 0 {
		return len(m.Effects[i].Steps)
	}
	return 1
}

// inPieces cuts one component. The piece for its state 0 keeps its number.
func (n Network) inPieces(component int) (Network, []piece) {
	final := n.Final[component]
	pieces := []piece{{variable: component, here: 0, away: 1}}
	n.Final = slices.Clone(n.Final)
	n.Final[component] = []bool{final[0], true}
	for _, ends := range final[1:] {
		pieces = append(pieces, piece{variable: len(n.Final), here: 1, away: 0})
		n.Final = append(n.Final, []bool{true, ends})
	}
	var moves []Move
	for _, m := range n.Moves {
		i := m.effectOn(component)
		if i < 0 {
			moves = append(moves, m)
			continue
		}
		for _, step := range m.Effects[i].Steps {
			own := stepBetween(pieces[step.From], pieces[step.To])
			moves = append(moves, Move{Label: m.Label, Effects: slices.Concat(m.Effects[:i], own, m.Effects[i+1:])})
		}
	}
	n.Moves = moves
	return n, pieces
}
