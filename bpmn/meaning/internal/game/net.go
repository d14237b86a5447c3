// Package game plays token nets that have what BPMN needs beyond Petri nets: nested scopes that can be tested and
// cleared, the inclusive join, and choices that the next event makes.
//
// # Silent moves that go first
//
// A place is private if only silent moves take its token and nothing else looks at it. Such a move cannot disable
// another, and nothing but an interruption can disable it; an interruption clears its output as it would its input.
// So making it at once loses no behaviour, and the graph need not hold its interleavings. There are three
// exceptions. A token in a silent loop without exit would starve the others. An inclusive join that is enabled
// depends on where other tokens stand. And a mailbox depends on which receives are armed, so if two threads wait for
// one sender, the net is played again with the moves that arm a receive left to take their time.
package game

import "slices"

// Place holds tokens.
type Place int

// Scope is a set of places. The zero Scope is the whole net, and stands for "none" in a Move.
type Scope int

// Pace says when a silent move is made.
type Pace uint8

const (
	// Usual moves are made at once where that cannot matter.
	Usual Pace = iota
	// Lazy moves race with all others.
	Lazy
	// Urgent moves are made as soon as they can be.
	Urgent
	// Through moves are Usual, but do not settle a Deferred one: the move after them does.
	Through
	// Deferred moves happen only together with the first move that they enable.
	Deferred
)

// Move takes a token from each place of In and puts one on each place of Out.
type Move struct {
	In, Out []Place
	// Read must hold tokens and Absent must not.
	Read, Absent []Place
	// Empty must hold no busy token. Clear loses all its tokens before Out is filled.
	Empty, Clear Scope
	Pace         Pace
	// Inclusive makes the move an inclusive join: it takes from those of In that hold a token.
	Inclusive bool
	// Alone says that no other thread may exist when the move is enabled.
	Alone   bool
	Visible bool
	// Sender, unless empty, is who the move waits for.
	Sender string
	// Tag is the caller's. Raced is set on moves that settle a Deferred one.
	Tag   int
	Raced bool
}

// Net is a token net. The zero value is empty.
type Net struct {
	Moves  []Move
	home   []Scope
	idle   []bool
	scopes []scope
}

type scope struct {
	parent Scope
	keeper Place
}

// Place adds a place to a scope.
func (n *Net) Place(s Scope) Place {
	n.home, n.idle = append(n.home, s), append(n.idle, false)
	return Place(len(n.home) - 1)
}

// IdlePlace adds a place whose token does not keep its scope busy.
func (n *Net) IdlePlace(s Scope) Place {
	p := n.Place(s)
	n.idle[p] = true
	return p
}

// Scope adds a scope inside the one of its keeper, the place that holds a token while the scope runs.
func (n *Net) Scope(keeper Place) Scope {
	n.scopes = append(n.scopes, scope{n.home[keeper], keeper})
	return Scope(len(n.scopes))
}

// Home is the innermost scope of a place.
func (n *Net) Home(p Place) Scope { return n.home[p] }

// Keeper is the place that holds a token while a scope runs.
func (n *Net) Keeper(s Scope) Place { return n.scopes[s-1].keeper }

// Inside tells whether the place lies in the scope, at any depth.
func (n *Net) Inside(p Place, s Scope) bool {
	at := n.home[p]
	for at > s {
		at = n.scopes[at-1].parent
	}
	return at == s
}

// keeps tells whether p is the keeper of s or of a scope round it.
func (n *Net) keeps(p Place, s Scope) bool {
	for ; s != 0; s = n.scopes[s-1].parent {
		if n.scopes[s-1].keeper == p {
			return true
		}
	}
	return false
}

// Takers lists, for each place, the indices of the moves that take from it or read it.
func (n *Net) Takers() [][]int {
	takers := make([][]int, len(n.home))
	for i := range n.Moves {
		for _, places := range [][]Place{n.Moves[i].In, n.Moves[i].Read} {
			for _, p := range places {
				takers[p] = append(takers[p], i)
			}
		}
	}
	return takers
}

// Settle replaces each Deferred move by its combinations with the moves that can settle it.
func (n *Net) Settle() {
	takers := n.Takers()
	settled := make([]Move, 0, len(n.Moves))
	var extend func(first Move, passed []int)
	extend = func(first Move, passed []int) {
		// Only the tokens of the latest move go on. Another's would settle a choice that they have no part in.
		var tried []int
		for _, p := range n.Moves[passed[len(passed)-1]].Out {
			for _, i := range takers[p] {
				if slices.Contains(tried, i) || slices.Contains(passed, i) {
					continue
				}
				both, follows := n.combine(first, n.Moves[i])
				if !follows {
					continue
				}
				if tried = append(tried, i); n.Moves[i].Pace == Through || n.Moves[i].Pace == Deferred {
					extend(both, append(slices.Clip(passed), i))
				} else {
					settled = append(settled, both)
				}
			}
		}
		if len(tried) == 0 {
			first.Pace = Usual
			settled = append(settled, first)
		}
	}
	for i, m := range n.Moves {
		if m.Pace == Deferred {
			extend(m, []int{i})
		} else {
			settled = append(settled, m)
		}
	}
	n.Moves = settled
}

// combine makes one move of two, if the first alone enables the second.
func (n *Net) combine(first, second Move) (Move, bool) {
	left := slices.Clone(first.Out)
	for _, p := range second.In {
		at := slices.Index(left, p)
		if at < 0 {
			return Move{}, false
		}
		left = slices.Delete(left, at, at+1)
	}
	if second.Inclusive || second.Empty != 0 || len(second.Read) > 0 || first.Alone {
		return Move{}, false
	}
	both := second
	both.In, both.Read, both.Absent, both.Raced = first.In, first.Read, slices.Concat(first.Absent, second.Absent), true
	if second.Clear != 0 {
		left = slices.DeleteFunc(left, func(p Place) bool { return n.Inside(p, second.Clear) })
	}
	// Of two nested scopes the outer has the lower number.
	if first.Clear != 0 && (second.Clear == 0 || first.Clear < second.Clear) {
		both.Clear = first.Clear
	}
	if both.Out = slices.Concat(left, second.Out); both.Pace == Urgent {
		both.Pace = Usual
	}
	return both, true
}
