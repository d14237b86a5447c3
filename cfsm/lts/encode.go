package lts

import (
	"maps"
	"slices"
)

// Network returns a network with the same runs, and with a component for n and for each branch.
func (n *Nested) Network() *Network {
	if n.Len() == 0 {
		return &Network{Final: [][]bool{{false}}, Trim: CompletingRuns}
	}
	return n.encode(false)
}

// encode builds the network. If early is set, an inclusive block picks its branches as it is entered, else each
// branch joins in when it likes. The runs are the same, but choosing early is easier to simulate, and choosing late
// simulates more.
func (n *Nested) encode(early bool) *Network {
	e := &encoder{early: early}
	e.Final = [][]bool{slices.Clone(n.Final)}
	e.addMoves(n, 0, 0, entry{})
	return &e.Network
}

type encoder struct {
	Network
	early bool
}

// The first states of a branch's component. The branch's own states follow, from running on.
const (
	idle     = iota // its block is not entered
	waiting         // may start
	finished        // has ended or is left out
	running
)

// entry is what a branch of an inclusive block does on its first step.
type entry struct {
	late  bool   // it may take that step while it is waiting
	taken []Step // tell the block that a branch has started
}

// addMoves gives a component, whose state first+s stands for state s of n, the moves of n.
func (e *encoder) addMoves(n *Nested, component, first int, entry entry) {
	steps := map[Label][]Step{}
	for s, edges := range n.Edges {
		for _, edge := range edges {
			steps[edge.Label] = append(steps[edge.Label], Step{component, first + s, first + edge.To})
			if s == 0 && entry.late {
				steps[edge.Label] = append(steps[edge.Label], Step{component, waiting, first + edge.To})
			}
		}
	}
	for _, label := range slices.Sorted(maps.Keys(steps)) {
		var taken []Step
		if n.Next(0, label) >= 0 {
			taken = entry.taken
		}
		if label >= Tau {
			e.Moves = append(e.Moves, Move{Label: label, Steps: append(steps[label], taken...)})
		} else {
			e.addBlock(n.Blocks[label], n.Shapes[label], steps[label], taken)
		}
	}
}

func (e *encoder) addState(component int) int {
	e.Final[component] = append(e.Final[component], false)
	return len(e.Final[component]) - 1
}

func (e *encoder) addSilent(steps ...Step) { e.Moves = append(e.Moves, Move{Label: Tau, Steps: steps}) }

// addBlock replaces the steps of a block's edges by a silent fork and a silent join. The fork also takes the steps
// alongside.
func (e *encoder) addBlock(branches []*Nested, shape Shape, edges, alongside []Step) {
	fork := slices.Clone(alongside)
	var join, taken []Step
	mustStep := shape.Some && !slices.ContainsFunc(branches, (*Nested).endsAtOnce)
	for _, edge := range edges {
		parent := edge.Component
		inside := e.addState(parent)
		fork = append(fork, Step{parent, edge.From, inside})
		if mustStep {
			entered := inside
			inside = e.addState(parent)
			taken = append(taken, Step{parent, entered, inside}, Step{parent, inside, inside})
		}
		join = append(join, Step{parent, inside, edge.To})
	}
	first := len(e.Final)
	for _, branch := range branches {
		e.Final = append(e.Final, append([]bool{idle: true}, make([]bool, running-1+branch.Len())...))
	}
	for i, branch := range branches {
		c := first + i
		join = append(join, branch.endSteps(c, idle)...)
		switch {
		case shape.Some && e.early:
			fork = append(fork, Step{c, idle, running}, Step{c, idle, finished})
		case shape.Some:
			fork = append(fork, Step{c, idle, waiting})
			join = append(join, Step{c, waiting, idle})
		case shape.Before != nil && len(shape.Before[i]) > 0:
			fork = append(fork, Step{c, idle, waiting})
			steps := []Step{{c, waiting, running}}
			for _, j := range shape.Before[i] {
				steps = append(steps, branches[j].endSteps(first+j, finished)...)
			}
			e.addSilent(steps...)
		default:
			fork = append(fork, Step{c, idle, running})
		}
		e.addMoves(branch, c, running, entry{late: shape.Some && !e.early, taken: taken})
	}
	e.addSilent(fork...)
	e.addSilent(join...)
}

// endsAtOnce tells whether the empty run is complete.
func (n *Nested) endsAtOnce() bool {
	_, final := n.moves(position{}, anyLabel, map[int]bool{})
	return final
}

// endSteps lead from wherever a branch may end to a state of its component.
func (n *Nested) endSteps(component, to int) []Step {
	steps := []Step{{component, finished, to}}
	for s, final := range n.Final {
		if final {
			steps = append(steps, Step{component, running + s, to})
		}
	}
	return steps
}
