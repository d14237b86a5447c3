package cfsm

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// completeRuns spells out the runs of a conversation without loops, by the labels of their messages.
func completeRuns(c *Conversation, prefix ...lts.Label) []string {
	var runs []string
	next, complete, _ := c.Runs.After(prefix)
	if complete {
		var labels []string
		for _, l := range prefix {
			labels = append(labels, string(c.Interactions[l].Label))
		}
		runs = append(runs, strings.Join(labels, " "))
	}
	for _, l := range next {
		runs = append(runs, completeRuns(c, append(slices.Clip(prefix), l)...)...)
	}
	return runs
}

func TestConversations(t *testing.T) {
	for name, test := range map[string]struct {
		machines, runs []string
		crossing       bool
	}{
		"request and reply": {
			machines: []string{"a 1 ! x b  b 1 ? y c", "a 0 ? x b  b 0 ! y c"},
			runs:     []string{"x y"},
		},
		"groups interleave": {
			machines: []string{"a 1 ! x b", "a 0 ? x b", "a 3 ! y b", "a 2 ? y b"},
			runs:     []string{"x y", "y x"},
		},
		"messages cross": {
			machines: []string{"a 1 ! x b  b 1 ? y c", "a 0 ! y b  b 0 ? x c"},
			runs:     []string{"x y", "y x"},
			crossing: true,
		},
		"only the runs that complete": {
			machines: []string{"a 1 ! x b  a 1 ! y b", "a 0 ? x b"},
			runs:     []string{"x"},
		},
		"a send that does not wait for a receive": {
			machines: []string{"a 1 ! goods b  b 1 ? pay d  a 1 ? pay c  c 1 ! goods d", "a 0 ! pay b  b 0 ? goods c"},
			runs:     []string{"pay goods", "goods pay"},
			crossing: true,
		},
		"buffers only reorder concurrent steps": {
			machines: []string{"a 1 ! x b  b 1 ! y d  a 1 ! y c  c 1 ! x d", "a 0 ? x b  b 0 ? y c"},
			runs:     []string{"x y"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			a := analysed(t, system(t, test.machines...), Options{Channels: Mailbox})
			c, err := a.Conversation(t.Context())
			require.NoError(t, err)
			assert.ElementsMatch(t, test.runs, completeRuns(c))
			assert.Equal(t, test.crossing, c.Crossing)
			synchronous, _, err := a.Synchronous(t.Context())
			require.NoError(t, err)
			assert.Equal(t, !test.crossing, synchronous)
		})
	}
}

func TestCrossingInALoopIsShownUpToABound(t *testing.T) {
	s := system(t, "a 1 ! y b  b 1 ? z c  c 1 ! x c", "a 0 ! z b  b 0 ? y c  c 0 ? x c")
	c, err := analysed(t, s, Options{Plain: true}).Conversation(t.Context())
	require.NoError(t, err)
	assert.True(t, c.Crossing)
	assert.Equal(t, 2, c.Bound)
}

func TestCommitmentsKeepEarlyChoicesApart(t *testing.T) {
	s := system(t, "a 1 ! x b  a 1 ! x c  b 1 ! y d  c 1 ! z d", "a 0 ? x b  b 0 ? y c  b 0 ? z c")
	runs, err := s.Commitments(t.Context(), 0)
	require.NoError(t, err)
	assert.Equal(t, "0 0>1 0>2\n1 1>3\n2 2>3\n3.\n", runs.String())
}

func TestTracesKeepToTheBound(t *testing.T) {
	traces, err := system(t, "a 1 ! x b  b 1 ! x c", "a 0 ? x b  b 0 ? x c").Traces(t.Context(), 1, 0)
	require.NoError(t, err)
	assert.Equal(t, "[0 1!x 0 1?x]", fmt.Sprint(traces.Actions))
	assert.Equal(t, "0 0>1\n1 1>2\n2 0>3\n3 1>4\n4.\n", traces.String())
}

func TestASignalOrdersMessagesWithoutBeingOne(t *testing.T) {
	s := drawn(t, "0 B!x 1  1 ^s 2", "0 A?x 1", "0 *s 1  1 D!y 2", "0 C?y 1")
	c, err := analysed(t, s, Options{}).Conversation(t.Context())
	require.NoError(t, err)
	assert.Equal(t, []string{"x y"}, completeRuns(c))
	assert.False(t, c.Crossing)
}

func TestAnEndlessGroupBesideAnUnsafeOneHasNoRun(t *testing.T) {
	a := analysed(t, drawn(t, "0 B!x 0", "0 A?x 0", "0 D!y 1  0 D!z 1", "0 C?y 1"), Options{})
	c, err := a.Conversation(t.Context())
	require.NoError(t, err)
	assert.Zero(t, c.Runs.Len())
	synchronous, _, err := a.Synchronous(t.Context())
	require.NoError(t, err)
	assert.False(t, synchronous)
}

func TestSendCommitmentsKeepEarlyChoicesApartWhereMessagesCross(t *testing.T) {
	const partner = "0 A!hi 1  1 A?hello 2  2 A?yes 3  2 A?no 3"
	commitments := func(machine string) *lts.Automaton {
		runs, err := drawn(t, machine, partner).SendCommitments(t.Context(), Options{})
		require.NoError(t, err)
		return runs
	}
	late := commitments("0 B!hello 1  1 B?hi 2  2 B!yes 3  2 B!no 3")
	for machine, alike := range map[string]bool{
		"0 B!hello 1  1 B?hi 2  2 - 3  2 - 4  3 B!yes 5  4 B!no 5":                        true,
		"0 - 1  0 - 2  1 B!hello 3  2 B!hello 4  3 B?hi 5  4 B?hi 6  5 B!yes 7  6 B!no 7": false,
	} {
		difference, err := lts.Bisimilar(lts.Budget{}, commitments(machine), late)
		require.NoError(t, err)
		assert.Equal(t, alike, difference == nil, machine)
	}
	_, err := drawn(t, "0 B!x 0", "0 timer 1  1 A?x 0").SendCommitments(t.Context(), Options{Bound: 2})
	assert.ErrorIs(t, err, lts.ErrLimit)
}

func TestARunEndsWhereAMachineOnlyLoopsInSilence(t *testing.T) {
	for runs, machines := range map[string][]string{
		"x":     {"0 B!x 1", "0 A?x 1  1 timer 2  2 - 1"},
		"x,x y": {"0 B!x 1", "0 A?x 1  1 - 2  2 - 2  1 C!y 3", "0 B?y 0"},
		"y":     {"0 ^s 1  1 - 1", "0 *s 1  1 C!y 2", "0 B?y 1"},
	} {
		s := drawn(t, machines...)
		last := &s.Machines[len(s.Machines)-1].States[0]
		last.Rest = last.Out[0].To == 0 // it serves any number of messages
		a := analysed(t, s, Options{})
		c, err := a.Conversation(t.Context())
		require.NoError(t, err)
		assert.Equal(t, runs, strings.Join(completeRuns(c), ","))
		assert.False(t, c.Crossing, runs)
		assert.Empty(t, broken(t, a), runs)
		assert.True(t, a.Safety(t.Context()).Endless, runs)
	}
}
