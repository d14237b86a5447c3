package lts

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// randomShape returns a parallel, inclusive or ordered shape.
func randomShape(r *rand.Rand, branches int) Shape {
	kind := r.IntN(3)
	if kind < 2 {
		return Shape{Some: kind == 1}
	}
	before := make([][]int, branches)
	for j := range before {
		for i := range j {
			if r.IntN(2) == 0 {
				before[j] = append(before[j], i)
			}
		}
	}
	return Shape{Before: before}
}

// naiveBlock starts, ends and skips each branch by a silent step of its own.
func naiveBlock(parts []*Automaton, shape Shape) *Automaton {
	const waiting, done, skipped = -1, -2, -3
	out := &Automaton{}
	var states [][]int
	number := map[string]int{}
	stateFor := func(at []int) int {
		key := fmt.Sprint(at)
		if _, known := number[key]; !known {
			number[key] = out.AddState(slices.Max(at) == done)
			states = append(states, at)
		}
		return number[key]
	}
	stateFor(slices.Repeat([]int{waiting}, len(parts)))
	for s := 0; s < len(states); s++ {
		for i, local := range states[s] {
			step := func(label Label, to int) {
				next := slices.Clone(states[s])
				next[i] = to
				out.AddEdge(s, label, stateFor(next))
			}
			runs := func(j int) bool { return states[s][j] != done }
			if local == waiting && shape.Some {
				step(Tau, skipped)
			}
			if local == waiting && (shape.Before == nil || !slices.ContainsFunc(shape.Before[i], runs)) {
				step(Tau, 0)
			}
			if local < 0 {
				continue
			}
			if parts[i].Final[local] {
				step(Tau, done)
			}
			for _, e := range parts[i].Edges[local] {
				step(e.Label, e.To)
			}
		}
	}
	return out
}

func flattened(t *testing.T, n *Nested) *Automaton {
	t.Helper()
	flat, err := n.Flatten(Budget{})
	require.NoError(t, err)
	return minimal(t, flat)
}

func TestShapesHaveTheirNaiveMeaningUnderEveryOperation(t *testing.T) {
	r := rand.New(rand.NewPCG(12, 1))
	reverse := func(l Label) Label { return 9 - l }
	for range 300 {
		parts := []*Automaton{minimal(t, random(r, 0)), minimal(t, random(r, 2)), minimal(t, random(r, 4))}
		shape := randomShape(r, len(parts))
		n := Interleave(oneBlock([]*Nested{Flat(parts[0]), Flat(parts[1]), Flat(parts[2])}, shape), Flat(line(6)))
		want := minimal(t, product(naiveBlock(parts, shape), line(6)))
		require.Equal(t, want.String(), flattened(t, n).String())

		renamed, err := n.Rename(Budget{}, reverse)
		require.NoError(t, err)
		require.Equal(t, minimal(t, want.Relabel(reverse)).String(), flattened(t, renamed).String())

		inlined, err := n.Inline(Budget{}, r.IntN(20))
		require.NoError(t, err)
		require.Equal(t, want.String(), flattened(t, inlined).String())
	}
}
