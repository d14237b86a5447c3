package network

import (
	"encoding/binary"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
)

// walk looks for a run to one state without building sets on the way. It goes depth first through the states that can
// reach the target, and tries first the moves that bring their components nearest to it.
type walk struct {
	*States
	target []int
	within mdd.Set
	// distance holds, by component and state, how many of the component's own steps lead to its target.
	distance [][]int
	// leading lists, by component and state, the moves whose first effect starts there.
	leading [][][]int
	seen    map[string]bool
	run     []Taken
}

// walkTo returns a run to a reached state, or nil if it has found none soon.
func (s *States) walkTo(state []int) []Taken {
	w := &walk{States: s, target: s.decode(state), seen: map[string]bool{}, run: []Taken{}}
	w.within = s.all.Backward(s.Single(state), s.Reached)
	into := make([][][]int, len(w.target))
	for c, final := range s.Network.Final {
		into[c] = make([][]int, len(final))
		w.leading = append(w.leading, make([][]int, len(final)))
	}
	for move, m := range s.Network.Moves {
		for i, e := range m.Effects {
			for _, step := range e.Steps {
				into[e.Variable][step.To] = append(into[e.Variable][step.To], step.From)
				if moves := &w.leading[e.Variable][step.From]; i == 0 && !slices.Contains(*moves, move) {
					*moves = append(*moves, move)
				}
			}
		}
	}
	for c, target := range w.target {
		w.distance = append(w.distance, distancesTo(target, into[c]))
	}
	if !w.from(make([]int, len(w.target))) {
		return nil
	}
	return w.run
}

func distancesTo(target int, into [][]int) []int {
	distance := slices.Repeat([]int{len(into)}, len(into))
	distance[target] = 0
	for todo := []int{target}; len(todo) > 0; todo = todo[1:] {
		for _, from := range into[todo[0]] {
			if distance[from] == len(into) {
				distance[from] = distance[todo[0]] + 1
				todo = append(todo, from)
			}
		}
	}
	return distance
}

// from extends the run from a state, and tells whether it has arrived.
func (w *walk) from(at []int) bool {
	// A run that has made each move a few times is wandering round loops.
	const statesPerMove = 4
	if slices.Equal(at, w.target) {
		return true
	}
	var key []byte
	for _, state := range at {
		key = binary.AppendUvarint(key, uint64(state))
	}
	if w.seen[string(key)] || len(w.seen) > statesPerMove*len(w.Network.Moves) || w.Err() != nil {
		return false
	}
	w.seen[string(key)] = true
	for _, move := range w.promising(at) {
		next := w.successor(at, move)
		if next == nil {
			continue
		}
		taken := Taken{Move: move}
		for _, e := range w.Network.Moves[move].Effects {
			taken.Steps = append(taken.Steps, mdd.Step{From: at[e.Variable], To: next[e.Variable]})
		}
		if w.run = append(w.run, taken); w.from(next) {
			return true
		}
		w.run = w.run[:len(w.run)-1]
	}
	return false
}

// promising lists the enabled moves, those first that lessen the distance most.
func (w *walk) promising(at []int) (moves []int) {
	change := map[int]int{}
	for c, state := range at {
		for _, move := range w.leading[c][state] {
			enabled := true
			for _, e := range w.Network.Moves[move].Effects {
				i := slices.IndexFunc(e.Steps, func(step mdd.Step) bool { return step.From == at[e.Variable] })
				if enabled = i >= 0; !enabled {
					break
				}
				change[move] += w.distance[e.Variable][e.Steps[i].To] - w.distance[e.Variable][at[e.Variable]]
			}
			if enabled {
				moves = append(moves, move)
			}
		}
	}
	slices.SortStableFunc(moves, func(x, y int) int { return change[x] - change[y] })
	return moves
}

// successor is a state to which an enabled move leads and from which the target can be reached, or nil.
func (w *walk) successor(at []int, move int) []int {
	next := slices.Clone(at)
	steps := 0
	effects := w.Network.Moves[move].Effects
	for _, e := range effects {
		for _, step := range e.Steps {
			if step.From == at[e.Variable] {
				next[e.Variable] = step.To
				steps++
			}
		}
	}
	if steps > len(effects) { // some component has a choice
		return w.decode(w.Pick(w.Intersection(w.After(w.Single(w.encode(at)), w.events[move]), w.within)))
	}
	if !w.Contains(w.within, w.encode(next)) {
		return nil
	}
	return next
}

// decode turns the values of the variables into the states of the components. It is nil for nil.
func (s *States) decode(values []int) []int {
	if values == nil {
		return nil
	}
	states := slices.Clone(values[:len(s.pieces)])
	for c, pieces := range s.pieces {
		if pieces != nil {
			states[c] = slices.IndexFunc(pieces, func(p piece) bool { return values[p.variable] == p.here })
		}
	}
	return states
}

func (s *States) encode(states []int) []int {
	values := make([]int, s.variables)
	copy(values, states)
	for c, pieces := range s.pieces {
		for state, p := range pieces {
			values[p.variable] = p.away
			if state == states[c] {
				values[p.variable] = p.here
			}
		}
	}
	return values
}
