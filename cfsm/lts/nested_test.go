package lts

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestABlockIsTheProductOfItsBranches(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for range 300 {
		a, b := minimal(t, random(r, 0)), minimal(t, random(r, 2))
		flat, err := Interleave(Flat(a), Flat(b)).Flatten(Budget{})
		require.NoError(t, err)
		require.Equal(t, words(product(a, b), 5), words(flat, 5), "%s\n%s", a, b)
	}
}

func TestNestTurnsBracketsIntoABlock(t *testing.T) {
	n, err := line(Open.Of(0), 0, Next.Of(0), 1, Close.Of(0), 2).Nest(Budget{})
	require.NoError(t, err)
	next, _, _ := n.After(nil)
	assert.Equal(t, []Label{0, 1}, next)
	_, complete, _ := n.After([]Label{1, 0, 2})
	assert.True(t, complete)
	_, _, ok := n.After([]Label{1, 2})
	assert.False(t, ok)
}

func TestNestRefusesBranchesThatDependOnEachOther(t *testing.T) {
	for name, a := range map[string]*Automaton{
		"a shared label":     line(Open.Of(0), 0, Next.Of(0), 0, Close.Of(0)),
		"overlapping blocks": line(Open.Of(0), Open.Of(1), 0, Close.Of(0), Close.Of(1)),
		"never closed":       line(Open.Of(0), 0),
		"never opened":       line(0, Close.Of(0)),
	} {
		_, err := a.Nest(Budget{})
		require.ErrorIs(t, err, ErrEntangled, name)
	}
}

func TestInlineOpensOnlySmallBlocks(t *testing.T) {
	n := Interleave(Flat(line(0)), Flat(line(1, 2))) // 2 times 3 states
	kept, err := n.Inline(Budget{}, 5)
	require.NoError(t, err)
	assert.Len(t, kept.Blocks, 1)
	opened, err := n.Inline(Budget{}, 6)
	require.NoError(t, err)
	assert.Empty(t, opened.Blocks)
	assert.Equal(t, minimal(t, product(line(0), line(1, 2))).String(), opened.String())
}

func TestRenameReachesIntoBlocks(t *testing.T) {
	renamed, err := Interleave(Flat(line(0)), Flat(line(1, 2))).Rename(Budget{}, func(l Label) Label {
		if l == 1 {
			return Tau
		}
		return l + 10
	})
	require.NoError(t, err)
	assert.Equal(t, []Label{10, 12}, renamed.Labels())
}
