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

func TestWhatPartnersDoAfterALastBlockStaysInTheirBranch(t *testing.T) {
	s := system(t, "a 1 ! x b  b 2 ! y c", "a 0 ? x b  b 3 ! z c", "a 0 ? y b", "a 1 ? z b")
	// Machine 0 sends x and y in parallel. The interactions are x, y and z, in this order.
	hub := &lts.Automaton{}
	for i, label := range []lts.Label{lts.Open.Of(0), 0, lts.Next.Of(0), 1, lts.Close.Of(0)} {
		hub.AddEdge(hub.AddState(false), label, i+1)
	}
	hub.AddState(true)
	s.Machines[0] = MachineOf("0", hub, s.Interactions())
	c, err := analysed(t, s, Options{}).Conversation(t.Context())
	require.NoError(t, err)
	assert.Len(t, c.Runs.Blocks, 1)
	assert.ElementsMatch(t, []string{"x y z", "x z y", "y x z"}, completeRuns(c))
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
