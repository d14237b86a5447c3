package replay

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// isHopeless tells whether the arcs alone rule out the rest of the run: no token can get to one of its messages or,
// if it is complete, some token could only go by a message that it lacks. So each branch of an inclusive split is
// decided at once, by whether its messages occur.
func (f *follower) isHopeless(at position) bool {
	remaining := map[lts.Label]bool{}
	for _, label := range f.labels[at.done:] {
		remaining[label] = true
	}
	possible := f.possibleMoves(at.marking, remaining)
	for label := range remaining {
		if !slices.ContainsFunc(f.byLabel[label], func(i int) bool { return possible[i] }) {
			return true
		}
	}
	if !f.complete {
		return false
	}
	trapped := f.traps(possible)
	return slices.ContainsFunc(at.marking, func(p game.Place) bool { return trapped[p] })
}

// possibleMoves marks the moves that tokens can get to, silently or by the labels.
func (n *net) possibleMoves(m marking, labels map[lts.Label]bool) []bool {
	possible, reached := make([]bool, len(n.moves)), make([]bool, len(n.takers))
	todo := slices.Clone(m)
	if n.restarts {
		todo = append(todo, n.start)
	}
	unreached := func(p game.Place) bool { return !reached[p] }
	consider := func(i int) {
		move := &n.moves[i]
		allowed := move.label == lts.Tau || labels[move.label]
		if allowed && !possible[i] && (move.Inclusive || !slices.ContainsFunc(move.needs(), unreached)) {
			possible[i] = true
			todo = append(todo, move.Out...)
		}
	}
	for i := range n.moves {
		if len(n.moves[i].In)+len(n.moves[i].Read) == 0 {
			consider(i)
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		if p := todo[0]; !reached[p] {
			reached[p] = true
			for _, i := range n.takers[p] {
				consider(i)
			}
		}
	}
	return possible
}

// traps marks the places from which each possible move leads to another such place. It strikes off those moves.
func (n *net) traps(possible []bool) []bool {
	interrupts := slices.DeleteFunc(slices.Clone(n.clearers), func(i int) bool { return !possible[i] })
	trapped := make([]bool, len(n.takers))
	todo := make([]game.Place, len(n.takers))
	for p := range todo {
		todo[p] = game.Place(p)
	}
	for ; len(todo) > 0; todo = todo[1:] {
		p := todo[0]
		mayStay := p < n.firstBuffer && !n.isBusy(p) || p == n.start && n.restarts
		takes := func(i int) bool { return possible[i] }
		clears := func(i int) bool { return n.isInside(p, n.moves[i].Clear) }
		if trapped[p] || mayStay || slices.ContainsFunc(n.takers[p], takes) || slices.ContainsFunc(interrupts, clears) {
			continue
		}
		trapped[p] = true
		for _, i := range n.givers[p] {
			if possible[i] {
				possible[i] = false
				todo = append(todo, n.moves[i].needs()...)
			}
		}
	}
	return trapped
}
