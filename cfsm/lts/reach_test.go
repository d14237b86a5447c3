package lts

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// distances is the naive search: the length of a shortest path from one state to each that it reaches.
func distances(a *Automaton, from int) map[int]int {
	distance := map[int]int{from: 0}
	for round := range a.Len() {
		for s, edges := range a.Edges {
			if d, reached := distance[s]; !reached || d != round {
				continue
			}
			for _, e := range edges {
				if _, reached := distance[e.To]; !reached {
					distance[e.To] = round + 1
				}
			}
		}
	}
	return distance
}

func reaches(a *Automaton, from, to int) bool {
	_, reached := distances(a, from)[to]
	return reached
}

func TestGraphSearchesAgreeWithTheNaiveOne(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range 300 {
		a := random(r, 0)
		component, _ := a.Components()
		canEnd := make([]bool, a.Len())
		for s := range a.Len() {
			for other := range a.Len() {
				there, back := reaches(a, s, other), reaches(a, other, s)
				require.Equal(t, there && back, component[s] == component[other], a)
				if there {
					require.GreaterOrEqual(t, component[s], component[other], a)
					canEnd[s] = canEnd[s] || a.Final[other]
				}
			}
		}
		require.Equal(t, canEnd, a.CanReach(a.Final), a)
		paths := a.ShortestPaths()
		for s, distance := range distances(a, 0) {
			require.Len(t, paths.To(s), distance, a)
		}
	}
}

func TestLiveKeepsLoopsAndCompletingDoesNot(t *testing.T) {
	// Label 0 leads to the end, 1 into a loop, and 2 nowhere.
	a := &Automaton{
		Edges: [][]Edge{{{0, 1}, {1, 2}, {2, 3}}, nil, {{1, 2}}, nil},
		Final: []bool{false, true, false, false},
	}
	assert.Equal(t, []Label{0, 1}, a.Live().Alphabet())
	assert.Equal(t, []Label{0}, a.Completing().Alphabet())
}
