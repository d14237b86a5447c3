package lts

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCompareFindsAShortestDifference(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 500 {
		a, b := minimal(t, random(r, 0)), minimal(t, random(r, 0))
		d, err := Compare(Budget{}, Flat(a), Flat(b), Equal)
		require.NoError(t, err)
		require.Equal(t, a.String() == b.String(), d == nil)
		if d != nil {
			require.NotEqual(t, words(a, len(d.Run)+1), words(b, len(d.Run)+1))
		}
		if d != nil && len(d.Run) > 0 {
			require.Equal(t, words(a, len(d.Run)-1), words(b, len(d.Run)-1))
		}
	}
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

func TestWideBlocksAreComparedHoweverTheyAreGrouped(t *testing.T) {
	var branches []*Nested
	for l := range Label(40) {
		branches = append(branches, Flat(line(l)))
	}
	firstTwo := Flat(minimal(t, product(line(0), line(1))))
	fine := Interleave(branches...)
	coarse := Interleave(firstTwo, Interleave(branches[2:]...))
	for _, pair := range [][2]*Nested{{fine, coarse}, {coarse, fine}} {
		d, err := Compare(NewBudget(t.Context(), 10_000), pair[0], pair[1], Equal)
		require.NoError(t, err)
		assert.Nil(t, d)
	}
}

func TestInclusionHasADirection(t *testing.T) {
	oneOrder := Flat(line(0, 1))
	anyOrder := Interleave(Flat(line(0)), Flat(line(1)))
	d, err := Compare(Budget{}, oneOrder, anyOrder, Included)
	require.NoError(t, err)
	assert.Nil(t, d)
	d, err = Compare(Budget{}, anyOrder, oneOrder, Included)
	require.NoError(t, err)
	assert.Equal(t, &Difference{Next: 1, InFirst: true}, d)
}

func TestUndecidedPostponesASilentChoice(t *testing.T) {
	// After 0, a silent step chooses between 1 and 2.
	a := &Automaton{
		Edges: [][]Edge{{{0, 1}}, {{Tau, 2}, {Tau, 3}}, {{1, 4}}, {{2, 4}}, nil},
		Final: []bool{false, false, false, false, true},
	}
	late, err := a.Undecided(Budget{})
	require.NoError(t, err)
	assert.Equal(t, "0 0>1\n1 1>2 2>2\n2.\n", late.String())
}
