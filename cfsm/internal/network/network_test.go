package network

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
)

func unlimited(int) error { return nil }

func step(component, from, to int) mdd.Effect {
	return mdd.Effect{Variable: component, Steps: []mdd.Step{{From: from, To: to}}}
}

// automaton is a network of one component, given as triples of source, label and target. Its last state is final.
func automaton(states int, edges ...[3]int) Network {
	n := Network{Final: [][]bool{append(make([]bool, states-1), true)}}
	for _, e := range edges {
		n.Moves = append(n.Moves, Move{e[1], []mdd.Effect{step(0, e[0], e[2])}})
	}
	return n
}

func TestAnEarlyChoiceIsNoDifference(t *testing.T) {
	late := automaton(3, [3]int{0, 0, 1}, [3]int{1, 1, 2}, [3]int{1, 2, 2})
	early := automaton(4, [3]int{0, 0, 1}, [3]int{0, 0, 2}, [3]int{1, 1, 3}, [3]int{2, 2, 3})
	gap, err := Missing(late, early, unlimited)
	require.NoError(t, err)
	require.Nil(t, gap)

	early.Moves = early.Moves[:3]
	gap, err = Missing(late, early, unlimited)
	require.NoError(t, err)
	require.Equal(t, &Gap{Run: []int{0}, Next: 2}, gap)
}

// visitor has a thread, component 0, that visits twelve others with jumps, loops and silent steps.
func visitor(r *rand.Rand) Network {
	const strands = 12
	n := Network{Final: [][]bool{make([]bool, strands+1)}, Completing: r.IntN(2) == 0}
	n.Final[0][r.IntN(strands+1)] = true
	for i := range strands {
		n.Final = append(n.Final, []bool{true, r.IntN(8) > 0})
		n.Moves = append(n.Moves,
			Move{i, []mdd.Effect{step(0, i, i+1), step(i+1, 0, 1)}},
			Move{Silent + r.IntN(3), []mdd.Effect{step(0, i, r.IntN(strands+1))}})
	}
	return n
}

func TestCuttingKeepsTheRuns(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 30 {
		n := visitor(r)
		require.Greater(t, len(n.Cut().Final), len(n.Final))
		whole, pieces := Explore(n, unlimited), Explore(n.Cut(), unlimited)
		require.InDelta(t, whole.Count(whole.Kept), pieces.Count(pieces.Kept), 0)
		for a, b, steps := whole.Start(), pieces.Start(), 0; steps < 20; steps++ {
			next := whole.Next(a, whole.Labels())
			require.Equal(t, next, pieces.Next(b, pieces.Labels()))
			require.Equal(t, whole.Meets(a, whole.Final), pieces.Meets(b, pieces.Final))
			if len(next) == 0 {
				break
			}
			label := next[r.IntN(len(next))]
			a, b = whole.Step(a, label), pieces.Step(b, label)
		}
	}
}

func TestOnlyADiamondMakesLabelsOfOneComponentConcurrent(t *testing.T) {
	pairs := func(n Network) (found [][2]int) {
		for a, b := range Explore(n, unlimited).Concurrent() {
			found = append(found, [2]int{a, b})
		}
		return found
	}
	both := func(label int, steps ...mdd.Step) Move { return Move{label, []mdd.Effect{{Steps: steps}}} }
	n := Network{Final: [][]bool{slices.Repeat([]bool{true}, 5)}, Moves: []Move{
		both(0, mdd.Step{From: 0, To: 1}, mdd.Step{From: 2, To: 3}),
		both(1, mdd.Step{From: 0, To: 2}, mdd.Step{From: 1, To: 3}),
	}}
	require.Equal(t, [][2]int{{0, 1}}, pairs(n))
	n.Moves[1].Effects[0].Steps[1].To = 4
	require.Empty(t, pairs(n))
}
