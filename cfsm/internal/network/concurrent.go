package network

import (
	"iter"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
)

// Concurrent yields the labels of each two moves that some kept state can take in either order, to the same state.
func (s *Space) Concurrent() iter.Seq2[int, int] {
	return func(yield func(a, b int) bool) {
		var moves []int
		for _, label := range s.Next(s.Kept, s.Labels()) {
			moves = append(moves, s.moves[label]...)
		}
		events := make([]*mdd.Event, len(moves))
		for i, move := range moves {
			events[i] = s.events[move]
		}
		for i, move := range moves {
			if s.Err() != nil {
				return
			}
			first := s.network.Moves[move]
			at := s.Enabling(s.Kept, events[i])
			if s.trimmed {
				at = s.Intersection(at, s.Preimage(s.Kept, events[i]))
			}
			for j, enabled := range s.Enabled(at, events[i+1:]) {
				second := s.network.Moves[moves[i+1+j]]
				if enabled && s.commute(at, first, second, events[i+1+j]) && !yield(first.Label, second.Label) {
					return
				}
			}
		}
	}
}

// commute tells whether two moves form a diamond in some state of a set. All of it enables the first, and some of it
// the second.
func (s *Space) commute(at mdd.Set, first, second Move, secondEvent *mdd.Event) bool {
	var conditions []mdd.Condition
	for _, x := range first.Effects {
		for _, y := range second.Effects {
			if x.Variable != y.Variable {
				continue
			}
			corners := diamonds(x.Steps, y.Steps)
			if corners == nil {
				return false
			}
			conditions = append(conditions, mdd.Condition{Variable: x.Variable, Values: corners})
		}
	}
	return conditions == nil || s.Enabling(s.Where(at, conditions...), secondEvent) != mdd.Empty
}

// diamonds lists the states from which two functions lead to the same state in either order.
func diamonds(x, y []mdd.Step) (corners []int) {
	f, g := function(x), function(y)
	for _, step := range x {
		between, starts := g[step.From]
		one, oneEnds := g[step.To]
		other, otherEnds := f[between]
		if starts && oneEnds && otherEnds && one == other {
			corners = append(corners, step.From)
		}
	}
	return corners
}

func function(steps []mdd.Step) map[int]int {
	to := make(map[int]int, len(steps))
	for _, step := range steps {
		to[step.From] = step.To
	}
	return to
}
