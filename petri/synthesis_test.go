package petri

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

func runsOf(t *testing.T, a *lts.Automaton) *lts.Automaton {
	t.Helper()
	minimal, err := a.Minimal(lts.Budget{})
	require.NoError(t, err)
	return minimal
}

// synthesised checks the contract of Synthesise, and returns the net with its number of labelled transitions.
func synthesised(t *testing.T, runs *lts.Automaton) (net *Net, tasks int) {
	t.Helper()
	net, err := Synthesise(lts.Budget{}, lts.Flat(runs))
	require.NoError(t, err, runs)
	graph, err := net.Graph(lts.Budget{})
	require.NoError(t, err, runs)
	require.Equal(t, runs.String(), runsOf(t, graph).String())
	require.Equal(t, graph.Len(), graph.Live().Len(), "a dead end in\n%s", runs)
	_, consumers := net.Arcs()
	for _, rivals := range consumers {
		feedsJoin := slices.ContainsFunc(rivals, func(i int) bool { return len(net.Transitions[i].In) > 1 })
		require.False(t, len(rivals) > 1 && feedsJoin, "not free-choice:\n%s", runs)
	}
	for _, transition := range net.Transitions {
		if transition.Label != lts.Tau {
			tasks++
		}
	}
	return net, tasks
}

func TestAnyAutomatonGetsANetWithItsRuns(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		a := &lts.Automaton{}
		for range 1 + r.IntN(7) {
			a.AddState(r.IntN(4) == 0)
		}
		for range r.IntN(3 * a.Len()) {
			a.AddEdge(r.IntN(a.Len()), lts.Label(r.IntN(3)), r.IntN(a.Len()))
		}
		if live := runsOf(t, a).Live(); live.Len() > 0 {
			synthesised(t, runsOf(t, live))
		}
	}
}

// block adds a random nest of sequences, choices, loops and parallel branches, with each label once.
func block(r *rand.Rand, n *Net, from, to Place, depth int) {
	x, y := n.addPlace(), n.addPlace()
	switch kind := r.IntN(5); {
	case depth == 0 || kind == 0:
		n.step(from, lts.Label(len(n.Transitions)), to)
	case kind == 1: // sequence
		block(r, n, from, x, depth-1)
		block(r, n, x, to, depth-1)
	case kind == 2: // choice
		block(r, n, from, to, depth-1)
		block(r, n, from, to, depth-1)
	case kind == 3: // loop
		n.step(from, lts.Tau, x)
		block(r, n, x, x, depth-1)
		block(r, n, x, to, 0)
	default: // parallel
		u, v := n.addPlace(), n.addPlace()
		n.add(lts.Tau, []Place{from}, []Place{x, y})
		block(r, n, x, u, depth-1)
		block(r, n, y, v, depth-1)
		n.add(lts.Tau, []Place{u, v}, []Place{to})
	}
}

func TestBlockStructureComesBackWithoutRepeats(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(2, 2))
	for range 400 {
		n := newFragment()
		block(r, n, entry, exit, 3)
		n.add(lts.Tau, []Place{exit}, nil)
		graph, err := n.Graph(lts.Budget{})
		require.NoError(t, err)
		runs := runsOf(t, graph)
		_, tasks := synthesised(t, runs)
		require.Len(t, runs.Alphabet(), tasks, runs)
	}
}

// language has the words as its complete runs. The letter a is label 0.
func language(t *testing.T, words ...string) *lts.Automaton {
	t.Helper()
	a := &lts.Automaton{}
	a.AddState(false)
	for _, word := range words {
		at := 0
		for i, letter := range word {
			a.AddEdge(at, lts.Label(letter-'a'), a.Len())
			at = a.AddState(i == len(word)-1)
		}
	}
	return runsOf(t, a)
}

// The order a < c, b < c, b < d has no block structure, so only regions can find it.
func TestRegionsFindConcurrencyThatIsNoBlock(t *testing.T) {
	_, tasks := synthesised(t, language(t, "abcd", "abdc", "bacd", "badc", "bdac"))
	assert.Equal(t, 4, tasks)
}

// c is possible only instead of both a and b. The paper says that the net of regions is always free-choice.
func TestAChoiceAgainstConcurrencyIsMadeFree(t *testing.T) {
	net, tasks := synthesised(t, language(t, "ab", "ba", "c"))
	assert.Equal(t, 3, tasks)
	text, err := net.PNML(func(lts.Label) string { return "<a>" })
	require.NoError(t, err)
	assert.Equal(t, 3, strings.Count(string(text), "&lt;a&gt;"))
}

// c comes before or after the block of a and b, but never between them.
func TestASolvedPartIsNeverInterleaved(t *testing.T) {
	synthesised(t, language(t, "abc", "bac", "cab", "cba"))
	a, b := lts.Flat(language(t, "a")), lts.Flat(language(t, "b"))
	const c = 2
	label := lts.Open.Of(0)
	runs := &lts.Nested{
		Blocks: map[lts.Label][]*lts.Nested{label: {a, b}},
		Automaton: &lts.Automaton{
			Edges: [][]lts.Edge{
				0: {{Label: label, To: 1}, {Label: c, To: 2}},
				1: {{Label: c, To: 3}},
				2: {{Label: label, To: 3}},
				3: nil,
			},
			Final: []bool{3: true},
		},
	}
	net, err := Synthesise(lts.Budget{}, runs)
	require.NoError(t, err)
	graph, err := net.Graph(lts.Budget{})
	require.NoError(t, err)
	assert.Equal(t, language(t, "abc", "bac", "cab", "cba").String(), runsOf(t, graph).String())
}
