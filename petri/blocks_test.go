package petri

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// branchOf is one step that is needed, optional, repeated or repeated for ever.
func branchOf(r *rand.Rand, label lts.Label) *lts.Nested {
	step := []lts.Edge{{Label: label, To: 1}}
	switch r.IntN(8) {
	case 0:
		return lts.Flat(&lts.Automaton{Edges: [][]lts.Edge{step, nil}, Final: []bool{true, true}})
	case 1:
		return lts.Flat(&lts.Automaton{Edges: [][]lts.Edge{step, step}, Final: []bool{false, true}})
	case 2:
		return lts.Flat(&lts.Automaton{Edges: [][]lts.Edge{{{Label: label}}}, Final: []bool{false}})
	}
	return lts.Flat(&lts.Automaton{Edges: [][]lts.Edge{step, nil}, Final: []bool{false, true}})
}

func shaped(r *rand.Rand, next *lts.Label, depth int) *lts.Nested {
	parts := make([]*lts.Nested, 2+r.IntN(depth+2))
	before := make([][]int, len(parts))
	for i := range parts {
		*next++
		parts[i] = branchOf(r, *next)
		if depth > 0 && r.IntN(5) == 0 {
			parts[i] = shaped(r, next, depth-1)
		}
		before[i] = r.Perm(i)[:r.IntN(i+1)]
	}
	if r.IntN(2) == 0 {
		return lts.Some(parts...)
	}
	return lts.Ordered(parts, before)
}

func TestShapedBlocksKeepTheirRunsWithEachLabelOnce(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(3, 3))
	for range 300 {
		runs := shaped(r, new(lts.Label), 1)
		want, err := runs.Flatten(lts.Budget{})
		require.NoError(t, err)
		net, err := Synthesise(lts.Budget{}, runs)
		require.NoError(t, err)
		graph, err := net.Graph(lts.Budget{})
		require.NoError(t, err)
		require.Equal(t, want.String(), runsOf(t, graph).String())
		require.Equal(t, graph.Len(), graph.Live().Len(), "a dead end")
		_, consumers := net.Arcs()
		require.False(t, slices.ContainsFunc(consumers, func(c []int) bool { return c == nil }), "a place without exit")
		labelled := slices.DeleteFunc(net.Transitions, func(t Transition) bool { return t.Label == lts.Tau })
		require.Len(t, labelled, len(want.Alphabet()))
	}
}

func TestShapedBlocksGrowLinearly(t *testing.T) {
	const width = 100
	var parts []*lts.Nested
	var allEarlier [][]int
	for i := range width {
		step := language(t, "a").Relabel(func(lts.Label) lts.Label { return lts.Label(i) })
		parts = append(parts, lts.Flat(step))
		allEarlier = append(allEarlier, rand.New(rand.NewPCG(4, 4)).Perm(i))
	}
	net, err := Synthesise(lts.Budget{}, lts.Some(parts...))
	require.NoError(t, err)
	assert.LessOrEqual(t, len(net.Transitions), 5*width)
	net, err = Synthesise(lts.Budget{}, lts.Ordered(parts, allEarlier))
	require.NoError(t, err)
	assert.Len(t, net.Transitions, width)
}
