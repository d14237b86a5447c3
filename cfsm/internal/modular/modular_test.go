package modular

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// strongModules tries every set of vertices, as a bit mask.
func strongModules(joined [][]bool) (strong []int) {
	var modules []int
	for set := 1; set < 1<<len(joined); set++ {
		alike := true
		for outer, row := range joined {
			seen := map[bool]bool{}
			for inner, edge := range row {
				if set>>inner&1 == 1 && set>>outer&1 == 0 {
					seen[edge] = true
				}
			}
			alike = alike && len(seen) < 2
		}
		if alike {
			modules = append(modules, set)
		}
	}
	for _, m := range modules {
		overlaps := false
		for _, other := range modules {
			overlaps = overlaps || m&other != 0 && m&other != m && m&other != other
		}
		if !overlaps {
			strong = append(strong, m)
		}
	}
	return strong
}

func TestTheTreeHoldsExactlyTheStrongModules(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 400 {
		joined := make([][]bool, 1+r.IntN(7))
		for v := range joined {
			joined[v] = make([]bool, len(joined))
			for w := range v {
				joined[v][w] = r.IntN(2) == 0
				joined[w][v] = joined[v][w]
			}
		}
		var found []int
		root := Decompose(joined, []int{0, 1, 2, 3, 4, 5, 6}[:len(joined)], func() bool { return false })
		for todo := []*Module{root}; len(todo) > 0; todo = todo[1:] {
			set := 0
			for _, v := range todo[0].Members {
				set |= 1 << v
			}
			found = append(found, set)
			todo = append(todo, todo[0].Children...)
		}
		require.ElementsMatch(t, strongModules(joined), found)
	}
}
