package game

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/fixture"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

func places(list ...Place) []Place { return list }

// newNet has places 0 to count-1. A move with a Tag is visible, and shows as that letter.
func newNet(count int, moves ...Move) *Net {
	n := &Net{Moves: moves}
	for range count {
		n.Place(0)
	}
	for i := range moves {
		moves[i].Visible = moves[i].Tag != 0
	}
	return n
}

func play(t *testing.T, n *Net, reduction Reduction) *Graph {
	t.Helper()
	g, err := n.Play(lts.Budget{}, 0, reduction)
	require.NoError(t, err)
	return g
}

func runs(t *testing.T, n *Net, reduction Reduction) []string {
	t.Helper()
	return fixture.Runs(t, &play(t, n, reduction).Automaton, 8, func(move lts.Label) string {
		if !n.Moves[move].Visible {
			return ""
		}
		return string(rune(n.Moves[move].Tag))
	})
}

func TestAnInclusiveJoinWaitsOnlyForTokensThatCanCome(t *testing.T) {
	n := newNet(5,
		Move{In: places(0), Out: places(1)},
		Move{In: places(0), Out: places(1, 2)},
		Move{In: places(1), Out: places(3), Tag: 'a'},
		Move{In: places(2), Out: places(4), Tag: 'b'},
		Move{In: places(3, 4), Inclusive: true, Tag: 'j'},
	)
	assert.Equal(t, []string{"a b j", "a j", "b a j"}, runs(t, n, ReduceDecisions))
}

func TestScopesAreTestedAndCleared(t *testing.T) {
	n := newNet(2)
	scope := n.Scope(1)
	work, idle := n.Place(scope), n.IdlePlace(scope)
	n.Moves = []Move{
		{In: places(0), Out: places(1, work, idle)},
		{In: places(work), Visible: true, Tag: 'w'},
		{In: places(1), Empty: scope, Clear: scope, Visible: true, Tag: 'e'},
		{In: places(1), Clear: scope, Visible: true, Tag: 'i'},
	}
	assert.Equal(t, []string{"i", "w e", "w i"}, runs(t, n, ReduceDecisions))
}

func TestTheNextEventSettlesADeferredChoice(t *testing.T) {
	n := newNet(4,
		Move{In: places(0), Out: places(1), Pace: Deferred},
		Move{In: places(0), Out: places(2), Pace: Deferred},
		Move{In: places(1), Tag: 'a'},
		Move{In: places(2), Out: places(3), Pace: Through},
		Move{In: places(3), Tag: 'b'},
	)
	n.Settle()
	var first []int
	for _, e := range play(t, n, Unreduced).Edges[0] {
		assert.True(t, n.Moves[e.Label].Raced)
		first = append(first, n.Moves[e.Label].Tag)
	}
	assert.Equal(t, []int{'a', 'b'}, first)
}

func TestTokensBeyondTheBoundAreCut(t *testing.T) {
	g := play(t, newNet(2, Move{In: places(0), Out: places(0, 1), Tag: 'a'}), ReduceSteps)
	assert.Equal(t, TokenBound+1, g.Cut)
	assert.Equal(t, Place(1), g.Overflow)
}

func TestASilentLoopStarvesNoOtherThread(t *testing.T) {
	n := newNet(3,
		Move{In: places(0), Out: places(1, 2)},
		Move{In: places(1), Out: places(1)},
		Move{In: places(2), Tag: 'a'},
	)
	assert.Contains(t, play(t, n, ReduceDecisions).Alphabet(), lts.Label(2))
}

func TestTwoReceivesFromOneSenderAreArmedOneByOne(t *testing.T) {
	states := func(secondSender string) int {
		return play(t, newNet(5,
			Move{In: places(0), Out: places(1, 2)},
			Move{In: places(1), Out: places(3)},
			Move{In: places(2), Out: places(4)},
			Move{In: places(3), Sender: "A", Tag: 'a'},
			Move{In: places(4), Sender: secondSender, Tag: 'b'},
		), ReduceSteps).Len()
	}
	assert.Equal(t, 4, states("B"), "each receive is pending or done")
	assert.Greater(t, states("A"), 4)
}

func TestPlayFails(t *testing.T) {
	n := newNet(3, Move{In: places(0), Out: places(1, 2), Tag: 'a'}, Move{In: places(1), Tag: 'b'})
	_, err := n.Play(lts.NewBudget(t.Context(), 1), 0, ReduceSteps)
	require.ErrorIs(t, err, lts.ErrLimit)
}

// randomNet has no cycles, and so few forks that places seldom overflow.
func randomNet(seed uint64) *Net {
	const count = 7
	random := rand.New(rand.NewPCG(seed, 0))
	forks := 0
	var moves []Move
	for from := range Place(count) {
		later := func() Place { return from + 1 + Place(random.IntN(count-int(from))) }
		for range 1 + random.IntN(2) {
			m := Move{In: places(from), Out: places(later())}
			if forks < TokenBound-1 && random.IntN(3) == 0 {
				forks++
				m.Out = append(m.Out, later())
			} else if other := later(); random.IntN(6) == 0 {
				m.In = append(m.In, other)
			}
			if random.IntN(2) == 0 {
				m.Tag = 'a' + len(moves)
			}
			moves = append(moves, m)
		}
	}
	return newNet(count+1, append(moves, Move{In: places(count)})...)
}

func TestReductionsKeepTheRuns(t *testing.T) {
	compared := 0
	for seed := range uint64(1000) {
		n := randomNet(seed)
		// Where tokens pile up depends on the order of the moves, so a graph that is cut off has fewer runs.
		if play(t, n, Unreduced).Cut != noCut {
			continue
		}
		compared++
		want := runs(t, n, Unreduced)
		require.Equal(t, want, runs(t, n, ReduceSteps), "seed %d", seed)
		require.Equal(t, want, runs(t, n, ReduceDecisions), "seed %d", seed)
	}
	assert.Greater(t, compared, 900)
}

// withInclusiveJoin leads some of the net's moves to an inclusive join.
func withInclusiveJoin(n *Net, seed uint64) *Net {
	random := rand.New(rand.NewPCG(seed, 1))
	inputs := places(n.Place(0), n.Place(0))
	for i := range 4 {
		if m := &n.Moves[random.IntN(len(n.Moves))]; len(m.Out) > 0 {
			m.Out[0] = inputs[i%2]
		}
	}
	n.Moves = append(n.Moves, Move{In: inputs, Inclusive: true, Visible: true, Tag: 'J'})
	return n
}

func TestReductionsKeepTheRunsOfInclusiveJoins(t *testing.T) {
	twice := 0
	for seed := range uint64(3000) {
		n := withInclusiveJoin(randomNet(seed), seed)
		if play(t, n, Unreduced).Cut != noCut {
			continue
		}
		want := runs(t, n, Unreduced)
		if strings.Contains(strings.Join(want, "|"), "J J") {
			twice++
		}
		require.Equal(t, want, runs(t, n, ReduceSteps), "seed %d", seed)
		require.Equal(t, want, runs(t, n, ReduceDecisions), "seed %d", seed)
	}
	assert.Greater(t, twice, 100, "nets whose join fires twice")
}

func TestALowerBoundCutsButLeavesNoDeadEnd(t *testing.T) {
	n := newNet(3,
		Move{In: places(0), Out: places(0, 1), Tag: 'a'},
		Move{In: places(1, 1, 1), Out: places(2), Tag: 'b'},
		Move{In: places(2), Tag: 'c'},
	)
	n.Joining = places(1)
	g, err := n.play(lts.Budget{}, 0, ReduceDecisions, 0, math.MaxInt)
	require.NoError(t, err)
	assert.Equal(t, 1, g.Bound)
	assert.NotContains(t, g.Blocked, true)
	for s, edges := range g.Edges {
		assert.Equal(t, s == g.Cut, len(edges) == 0, "state %d", s)
	}
}
