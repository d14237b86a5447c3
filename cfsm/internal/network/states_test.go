package network

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
)

// someOf lets component 0 start any of the others, but at least one. Each of those can then loop, or end.
func someOf(branches int) Network {
	ofBranches := slices.Repeat([][]bool{{true, false, false, true}}, branches)
	n := Network{Final: append([][]bool{{false, true}}, ofBranches...)}
	for first := 1; first <= branches; first++ {
		split := Move{Effects: []mdd.Effect{{Variable: 0, Steps: []mdd.Step{{From: 0, To: 1}}}}}
		for c := 1; c <= branches; c++ {
			e := mdd.Effect{Variable: c}
			if c != first {
				e.Steps = append(e.Steps, mdd.Step{From: 0, To: 0})
			}
			if c >= first {
				e.Steps = append(e.Steps, mdd.Step{From: 0, To: 1})
			}
			split.Effects = append(split.Effects, e)
		}
		n.Moves = append(n.Moves, split)
		for _, step := range []mdd.Step{{From: 1, To: 2}, {From: 2, To: 1}, {From: 2, To: 3}} {
			n.Moves = append(n.Moves, Move{Effects: []mdd.Effect{{Variable: first, Steps: []mdd.Step{step}}}})
		}
	}
	return n
}

func TestWideEventsThatShareTheirEffectsReachTheSameStates(t *testing.T) {
	for _, branches := range []int{3, 12, 24} {
		s := Search(someOf(branches), unlimited)
		assert.InDelta(t, float64(int64(1)<<(2*branches)), s.Count(s.Reached), 0.5, "the start, and all but no branch")
		assert.InDelta(t, float64(int64(1)<<branches-1), s.Count(s.Final), 0.5)
	}
}

func TestARunGetsToItsGoalWithoutGoingRoundLoops(t *testing.T) {
	for _, branches := range []int{4, 60} {
		n := someOf(branches)
		s := Search(n, unlimited)
		goal := s.Having(s.Reached, 1, branches+1, func(c, state int) bool { return state == 3*(c%2) })
		run, end := s.Run(goal)
		require.Len(t, run, 1+2*(branches/2))
		at := make([]int, branches+1)
		for _, taken := range run {
			for i, e := range n.Moves[taken.Move].Effects {
				require.Contains(t, e.Steps, taken.Steps[i])
				require.Equal(t, at[e.Variable], taken.Steps[i].From)
				at[e.Variable] = taken.Steps[i].To
			}
		}
		assert.Equal(t, end, at)
	}
}
