package lts

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// random returns an automaton over Tau and two labels from first on.
func random(r *rand.Rand, first Label) *Automaton {
	a := &Automaton{}
	for range 1 + r.IntN(5) {
		a.AddState(r.IntN(3) == 0)
	}
	for range r.IntN(3 * a.Len()) {
		label := first + Label(r.IntN(2))
		if r.IntN(5) == 0 {
			label = Tau
		}
		a.AddEdge(r.IntN(a.Len()), label, r.IntN(a.Len()))
	}
	return a
}

// words is the naive meaning: each run up to a length, and whether it can be complete.
func words(a *Automaton, length int) map[string]bool {
	found, seen := map[string]bool{}, map[string]bool{}
	var walk func(state int, word string)
	walk = func(state int, word string) {
		if key := fmt.Sprint(state, " ", word); !seen[key] && len(word) <= length {
			seen[key], found[word] = true, found[word] || a.Final[state]
			for _, e := range a.Edges[state] {
				if e.Label == Tau {
					walk(e.To, word)
				} else {
					walk(e.To, word+string(rune('a'+e.Label)))
				}
			}
		}
	}
	walk(0, "")
	return found
}

func minimal(t *testing.T, a *Automaton) *Automaton {
	t.Helper()
	m, err := a.Minimal(Budget{})
	require.NoError(t, err)
	return m
}

func TestMinimalKeepsTheRunsAndHasNoTwinStates(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		a := random(r, 0)
		m := minimal(t, a)
		require.Equal(t, words(a, 7), words(m, 7), a)
		futures := map[string]bool{}
		for s := range m.Len() {
			from := &Automaton{Edges: slices.Concat([][]Edge{{{Tau, s + 1}}}, m.Relabel(func(l Label) Label { return l }).Edges), Final: append([]bool{false}, m.Final...)}
			for _, edges := range from.Edges[1:] {
				for i := range edges {
					edges[i].To++
				}
			}
			futures[fmt.Sprint(words(from, m.Len()))] = true
		}
		require.Len(t, futures, m.Len(), a)
	}
}

func TestCompareFindsAShortestDifference(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 500 {
		a, b := minimal(t, random(r, 0)), minimal(t, random(r, 0))
		d, err := Compare(Budget{}, Flat(a), Flat(b), Equal)
		require.NoError(t, err)
		if require.Equal(t, a.String() == b.String(), d == nil); d != nil {
			require.NotEqual(t, words(a, len(d.Run)+1), words(b, len(d.Run)+1))
		}
		if d != nil && len(d.Run) > 0 {
			require.Equal(t, words(a, len(d.Run)-1), words(b, len(d.Run)-1))
		}
	}
}

func product(a, b *Automaton) *Automaton {
	p := &Automaton{}
	for s := range a.Len() * b.Len() {
		x, y := s/b.Len(), s%b.Len()
		p.AddState(a.Final[x] && b.Final[y])
		for _, e := range a.Edges[x] {
			p.AddEdge(s, e.Label, e.To*b.Len()+y)
		}
		for _, e := range b.Edges[y] {
			p.AddEdge(s, e.Label, x*b.Len()+e.To)
		}
	}
	return p
}

func TestABlockIsTheProductOfItsBranches(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for range 300 {
		a, b := minimal(t, random(r, 0)), minimal(t, random(r, 2))
		flat, err := Interleave(Flat(a), Flat(b)).Flatten(Budget{})
		require.NoError(t, err)
		require.Equal(t, words(product(a, b), 5), words(flat, 5), "%s\n%s", a, b)
	}
}

func line(labels ...Label) *Automaton {
	a := &Automaton{}
	for _, l := range labels {
		a.AddEdge(a.AddState(false), l, a.Len())
	}
	a.AddState(true)
	return a
}

func TestWideBlocksAreComparedWithoutTheirProduct(t *testing.T) {
	wide := func(last ...Label) *Nested {
		var branches []*Nested
		for l := Label(0); l < 80; l += 2 {
			branches = append(branches, Flat(line(l, l+1)))
		}
		return Interleave(append(branches, Flat(line(last...)))...)
	}
	budget := NewBudget(t.Context(), 10_000)
	d, err := Compare(budget, wide(80, 81, 82, 83, 84), wide(80, 81, 82, 83, 84), Equal)
	require.NoError(t, err)
	assert.Nil(t, d)
	d, err = Compare(budget, wide(80, 81, 82, 83, 84), wide(80, 81, 82, 84, 83), Equal)
	require.NoError(t, err)
	assert.Equal(t, Label(83), d.Next)
}

func TestNestRefusesBranchesThatDependOnEachOther(t *testing.T) {
	n, err := line(Open.Of(0), 0, Next.Of(0), 1, Close.Of(0)).Nest(Budget{})
	require.NoError(t, err)
	next, _, _ := n.After(nil)
	assert.Equal(t, []Label{0, 1}, next)
	_, err = line(Open.Of(0), 0, Next.Of(0), 0, Close.Of(0)).Nest(Budget{})
	require.ErrorIs(t, err, ErrEntangled)
}

func TestBisimilarSeesWhenAChoiceIsMade(t *testing.T) {
	final := []bool{false, false, false, true}
	early := &Automaton{Edges: [][]Edge{{{0, 1}, {0, 2}}, {{1, 3}}, {{2, 3}}, nil}, Final: final}
	late := minimal(t, early)
	d, err := Bisimilar(Budget{}, early, late)
	require.NoError(t, err)
	assert.Equal(t, []Label{0}, d.Run)
	d, err = Bisimilar(Budget{}, early, early)
	require.NoError(t, err)
	assert.Nil(t, d)
}
