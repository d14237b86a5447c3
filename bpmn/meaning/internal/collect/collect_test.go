package collect

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLists(t *testing.T) {
	even := func(n int) bool { return n%2 == 0 }
	list := []int{3, 4, 1, 2}
	assert.Equal(t, []int{4, 2}, Filter(list, even))
	assert.Equal(t, []int{4, 2, 3, 1}, SortedBy(list, func(n int) int { return n % 2 }), "the sort is stable")
	assert.Equal(t, []int{3, 4, 1, 2}, list, "neither changes its input")
	assert.Equal(t, []int{1, 2, 3}, AppendNew([]int{1, 2}, 2, 3, 3))
	assert.Equal(t, []int{2}, Remove([]int{1, 2, 1}, 1))
	assert.True(t, All(nil, even))
	assert.False(t, All(list, even))
}

func TestExtendedListsShareNoArray(t *testing.T) {
	stem := make([]int, 1, 4)
	first := Extended(stem, 1)
	second := Extended(stem, 2)
	assert.Equal(t, []int{0, 1}, first)
	assert.Equal(t, []int{0, 2}, second)
}

func TestPartitionAgreesWithRelabelling(t *testing.T) {
	const items = 30
	random := rand.New(rand.NewPCG(1, 2))
	p := Partition[int]{}
	naive := make([]int, items)
	for i := range naive {
		naive[i] = i
	}
	for range items {
		x, y := random.IntN(items), random.IntN(items)
		p.Union(x, y)
		kept, merged := naive[x], naive[y]
		for i := range naive {
			if naive[i] == merged {
				naive[i] = kept
			}
			require.Equal(t, naive[i], p.Find(i))
		}
	}
}
