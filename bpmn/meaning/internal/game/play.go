package game

import (
	"errors"
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// TokenBound is how many tokens may wait at one place. A loop round a fork makes tokens without end, so some bound
// is needed to keep the graph finite.
const TokenBound = 3

// overflowStates is the size from which a net that multiplies its tokens is played with a lower bound. Its graph
// is cut off in any case, and each token more on each place multiplies its size.
const overflowStates = 4000

// These make Play start again.
var (
	errRivalReceives = errors.New("two threads wait for one sender")
	errTooManyTokens = errors.New("too many markings with several tokens on a place")
)

// Play builds the graph of a settled net.
func (n *Net) Play(budget lts.Budget, start Place, reduction Reduction) (*Graph, error) {
	return n.play(budget, start, reduction, overflowStates, math.MaxInt)
}

// PlayNarrow is [Net.Play] that gives up with [lts.ErrLimit] beyond so many markings.
func (n *Net) PlayNarrow(budget lts.Budget, start Place, reduction Reduction, markings int) (*Graph, error) {
	return n.play(budget, start, reduction, overflowStates, markings)
}

func (n *Net) play(budget lts.Budget, start Place, reduction Reduction, overflowStates, markings int) (*Graph, error) {
	r := newRules(n)
	e := &explorer{
		scheduler:      scheduler{rules: r, reduction: reduction, eager: eagerMoves(r, false)},
		checkRivals:    reduction != Unreduced,
		bound:          TokenBound,
		overflowStates: overflowStates,
		maxMarkings:    markings,
		joining:        make([]bool, len(n.home)),
	}
	for _, p := range n.Joining {
		e.joining[p] = true
	}
	for {
		switch err := e.explore(budget, start); {
		case errors.Is(err, errRivalReceives):
			e.eager = eagerMoves(r, true)
			e.checkRivals = false
		case errors.Is(err, errTooManyTokens):
			e.bound--
		case err != nil:
			return nil, err
		case reduction == Unreduced:
			return e.graph, nil
		default:
			return contract(e.graph, n.Moves), nil
		}
	}
}

// explorer searches the markings breadth first.
type explorer struct {
	scheduler
	// checkRivals says that eager moves may arm a receive, which is sound only while no two threads await one sender.
	checkRivals                        bool
	bound, overflowStates, maxMarkings int
	// joining marks the Joining places.
	joining []bool

	graph  *Graph
	states map[string]int
	// releases lists where moves take from Joining places. taken holds those of the edge that is being followed.
	releases []release
	taken    []Place
	// key and scratch are buffers of stateOf.
	key     []byte
	scratch []int
}

func (e *explorer) explore(budget lts.Budget, start Place) error {
	e.graph = &Graph{Cut: noCut, Bound: e.bound}
	e.states = map[string]int{}
	e.releases = nil
	e.stateOf(Marking{start})
	var moves []int
	for s := 0; s < e.graph.Len(); s++ {
		m := e.graph.Markings[s]
		if err := e.check(budget, m); err != nil {
			return err
		}
		if e.graph.Cut != noCut && e.bound > 1 && e.graph.Len() > e.overflowStates {
			return errTooManyTokens
		}
		moves = e.narrow(e.appendEnabled(moves[:0], m))
		for at, i := range moves {
			move := &e.Moves[i]
			if e.checkRivals && e.hasRival(move, moves[:at]) {
				return errRivalReceives
			}
			for variant := range move.variants {
				e.follow(s, i, variant)
				if variant == move {
					continue
				}
				if err := e.check(budget, m); err != nil {
					return err
				}
			}
		}
	}
	markBlocked(e.graph, e.Net, e.releases)
	e.graph.Unused = unusedPlaces(e.graph, e.joining, e.releases)
	return nil
}

// follow adds the edge for a variant of a move that a state enables.
func (e *explorer) follow(state, i int, move *Move) {
	e.taken = e.taken[:0]
	e.graph.AddEdge(state, lts.Label(i), e.stateOf(e.advance(e.graph.Markings[state], move)))
	if move.Unreliable {
		return
	}
	for _, p := range e.taken {
		e.releases = append(e.releases, release{state: state, place: p})
	}
}

// advance fires a move, and notes the Joining places that it takes from.
func (e *explorer) advance(m Marking, move *Move) Marking {
	for _, p := range move.In {
		if e.joining[p] {
			e.taken = append(e.taken, p)
		}
	}
	return e.fire(m, move)
}

// check tells whether the search may go on from a marking.
func (e *explorer) check(budget lts.Budget, m Marking) error {
	if e.graph.Len() > e.maxMarkings {
		return lts.ErrLimit
	}
	return budget.Check(e.graph.Len() * stateCost(m))
}

// stateCost is how many states of the budget one marking counts for. It is stored twice, as a list and as a key, and
// its size and its edges grow with its tokens.
func stateCost(m Marking) int { return 2 + len(m)/4 }

// hasRival tells whether one of the other moves waits for the same sender in another thread.
func (e *explorer) hasRival(move *Move, others []int) bool {
	return move.Sender != "" && slices.ContainsFunc(others, func(i int) bool {
		return e.Moves[i].Sender == move.Sender && !slices.Equal(e.Moves[i].In, move.In)
	})
}

// stateOf makes the forced moves and numbers the marking where they stop.
func (e *explorer) stateOf(m Marking) int {
	m = e.fireForced(m)
	for _, p := range e.Watched {
		if m.holds(p, 2) {
			e.graph.Doubled = collect.AppendNew(e.graph.Doubled, p)
		}
	}
	if place, overflows := m.overflow(e.bound); overflows {
		if e.graph.Cut == noCut {
			e.graph.Overflow = place
			e.graph.Cut = e.graph.addMarking(nil, false)
		}
		return e.graph.Cut
	}
	e.key = m.appendKey(e.key[:0])
	state, known := e.states[string(e.key)]
	if !known {
		state = e.graph.addMarking(m, len(m) == 0)
		e.states[string(e.key)] = state
	}
	return state
}

func (e *explorer) fireForced(m Marking) Marking {
	// Without a cycle no move is made more often than it has tokens; the limit only guards against urgent cycles.
	for range len(e.Moves) * (TokenBound + 1) {
		e.scratch = e.appendEnabled(e.scratch[:0], m)
		at := e.forced(e.scratch)
		if at < 0 {
			break
		}
		m = e.advance(m, &e.Moves[e.scratch[at]])
	}
	return m
}
