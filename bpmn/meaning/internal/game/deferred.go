package game

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
)

// Settle replaces each Deferred move by its combinations with the moves that can settle it. A branch of an
// event-based gateway and the receive after it thus become one move, and the message makes the choice.
func (n *Net) Settle() {
	s := &settler{net: n, consumers: n.Consumers(), settled: make([]Move, 0, len(n.Moves))}
	for i, m := range n.Moves {
		if m.Pace == Deferred {
			s.extend(m, []int{i})
		} else {
			s.settled = append(s.settled, m)
		}
	}
	n.Moves = s.settled
}

type settler struct {
	net       *Net
	consumers [][]int
	settled   []Move
}

// extend combines a move, which stands for the moves on the path, with each that can follow it.
func (s *settler) extend(first Move, path []int) {
	var followers []int
	// Only the tokens of the latest move go on. Another's would settle a choice that they have no part in.
	latest := &s.net.Moves[path[len(path)-1]]
	for _, p := range latest.Out {
		for _, i := range s.consumers[p] {
			if slices.Contains(followers, i) || slices.Contains(path, i) {
				continue
			}
			second := s.net.Moves[i]
			both, follows := combine(s.net, first, second)
			if !follows {
				continue
			}
			followers = append(followers, i)
			if second.Pace == Through || second.Pace == Deferred {
				s.extend(both, collect.Extended(path, i))
			} else {
				s.settled = append(s.settled, both)
			}
		}
	}
	if len(followers) == 0 {
		first.Pace = Usual
		s.settled = append(s.settled, first)
	}
}

// combine makes one move of two, if the first alone enables the second.
func combine(n *Net, first, second Move) (Move, bool) {
	looksAtOtherTokens := second.Inclusive || second.Empty != 0 || len(second.Read)+len(second.AnyOf) > 0
	if looksAtOtherTokens || second.Bystander {
		return Move{}, false
	}
	left := slices.Clone(first.Out)
	for _, p := range second.In {
		at := slices.Index(left, p)
		if at < 0 {
			return Move{}, false
		}
		left = slices.Delete(left, at, at+1)
	}
	if second.Clear != 0 {
		left = slices.DeleteFunc(left, func(p Place) bool { return n.Inside(p, second.Clear) })
	}
	both := second
	both.In = first.In
	both.Read = first.Read
	both.Absent = slices.Concat(first.Absent, second.Absent)
	both.Out = slices.Concat(left, second.Out)
	both.Clear = outer(first.Clear, second.Clear)
	both.Raced = true
	// An urgent move would always win the choice that it is now part of.
	if both.Pace == Urgent {
		both.Pace = Usual
	}
	return both, true
}

// outer is the wider of two nested scopes, either of which may be none.
func outer(x, y Scope) Scope {
	if x == 0 || y == 0 {
		return max(x, y)
	}
	return min(x, y)
}
