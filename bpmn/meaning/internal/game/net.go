package game

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// Place holds tokens.
type Place int

// Scope is a set of places. The zero Scope is the whole net, and stands for "none" in a Move. Of two nested scopes
// the outer has the lower number.
type Scope int

// Pace says when a silent move is made.
type Pace uint8

const (
	// Usual moves are made at once where that cannot matter.
	Usual Pace = iota
	// Lazy moves race with all others.
	Lazy
	// Urgent moves are made as soon as they can be. A scope that one clears holds only idle tokens beside its own.
	Urgent
	// Through moves are Usual, but do not settle a Deferred one: the move after them does.
	Through
	// Deferred moves happen only together with the first move that they enable.
	Deferred
)

// Move takes a token from each place of In and puts one on each place of Out. To take several from one
// place, In lists it that many times in a row.
type Move struct {
	In, Out []Place
	// Optional holds groups of places, of which any may get their tokens too. Each is in the Out of a rival move.
	Optional [][]Place
	// Read must hold tokens and Absent must not.
	Read, Absent []Place
	// AnyOf, unless empty, must hold a token on one of its places.
	AnyOf []Place
	// Empty must hold no busy token. Clear loses all its tokens before Out is filled.
	Empty, Clear Scope
	Pace         Pace
	// Inclusive makes the move an inclusive join: it takes from those of In that hold a token.
	Inclusive bool
	Visible   bool
	// Kept says that a silent move must show in the graph, and take its time.
	Kept bool
	// Preempts says that the caller may let the move go before all others, once it is enabled.
	Preempts bool
	// Unreliable says that the move may be made but need not, so that it frees no token.
	Unreliable bool
	// Bystander keeps the move from settling a Deferred one.
	Bystander bool
	// Sender, unless empty, is who the move waits for.
	Sender string
	// Tag is the caller's. A move that settles a Deferred one keeps its own.
	Tag int
	// Raced is set on moves that settle a Deferred one.
	Raced bool
}

// variants yields the move with each choice of its optional groups. What it yields is valid until the next.
func (m *Move) variants(yield func(*Move) bool) {
	if len(m.Optional) == 0 {
		yield(m)
		return
	}
	rest := *m
	rest.Optional = m.Optional[1:]
	goOn := true
	for _, rest.Out = range [][]Place{m.Out, slices.Concat(m.Out, m.Optional[0])} {
		if goOn {
			rest.variants(func(variant *Move) bool {
				goOn = yield(variant)
				return goOn
			})
		}
	}
}

// Net is a token net. The zero value is empty.
type Net struct {
	Moves []Move
	// Halt ends the work on one marking, which is long if that has very many tokens or moves.
	Halt *halt.Point
	// Watched lists the places on which Play looks out for two tokens at once.
	Watched []Place
	// Joining lists the places on which a token waits for others.
	Joining []Place
	// home and idle are indexed by place, and scopes by scope less one.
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
	n.home = append(n.home, s)
	n.idle = append(n.idle, false)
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
	n.scopes = append(n.scopes, scope{parent: n.home[keeper], keeper: keeper})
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

// Consumers lists, for each place, the indices of the moves that take from it or read it.
func (n *Net) Consumers() [][]int {
	consumers := make([][]int, len(n.home))
	for i := range n.Moves {
		for at, p := range n.Moves[i].In {
			if at == 0 || n.Moves[i].In[at-1] != p {
				consumers[p] = append(consumers[p], i)
			}
		}
		for _, p := range n.Moves[i].Read {
			consumers[p] = append(consumers[p], i)
		}
	}
	return consumers
}

// producers lists, for each place, the indices of the moves that put a token on it.
func (n *Net) producers() [][]int {
	producers := make([][]int, len(n.home))
	for i := range n.Moves {
		for _, p := range n.Moves[i].Out {
			producers[p] = append(producers[p], i)
		}
	}
	return producers
}

// Marking lists the place of each token, in order.
type Marking []Place

func (m Marking) has(p Place) bool {
	_, found := slices.BinarySearch(m, p)
	return found
}

// holds tells whether a place has at least so many tokens.
func (m Marking) holds(p Place, tokens int) bool {
	first, _ := slices.BinarySearch(m, p)
	last := first + tokens - 1
	return last < len(m) && m[last] == p
}

// overflow finds a place with more tokens than the bound.
func (m Marking) overflow(bound int) (Place, bool) {
	for i := bound; i < len(m); i++ {
		if m[i] == m[i-bound] {
			return m[i], true
		}
	}
	return 0, false
}
