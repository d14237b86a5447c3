package cfsm

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

func conditionsOf(violations []Violation) (conditions []string) {
	for _, v := range violations {
		if v.Condition != Receiver { // the sets look for that only on some runs
			conditions = append(conditions, fmt.Sprint(v.Machine.Role, " ", v.Condition))
		}
	}
	slices.Sort(conditions)
	return slices.Compact(conditions)
}

func TestSetsAgreeWithListedStates(t *testing.T) {
	t.Parallel()
	count := map[string]int{}
	for seed := range uint64(900) {
		system := randomSystem(t, seed)
		options := Options{Channels: []Channels{FIFO, Mailbox, Unordered}[seed%3], Bound: 3, MaxStates: 5000}
		a := analysed(t, system, options)
		if len(a.parts) > 1 {
			continue
		}
		listed := a.Safety(t.Context())
		budget := a.budget(t.Context())
		s := &sets{part: &part{group: a.parts[0].group, interactions: a.interactions}, options: options}

		want, err := a.Compatibility(t.Context())
		require.NoError(t, err)
		got, err := s.violations(budget, everyBlindChoice)
		require.NoError(t, err, "seed %d", seed)
		require.Equal(t, conditionsOf(want), conditionsOf(got), "seed %d\n%s", seed, system)

		safety, err := s.decideSafety(budget)
		if errors.Is(err, lts.ErrLimit) || listed.Verdict != Safe && listed.Verdict != Unsafe {
			continue
		}
		require.NoError(t, err)
		count[string(safety.Verdict)]++
		require.Equal(t, listed.Verdict, safety.Verdict, "seed %d\n%s", seed, system)
		for _, example := range safety.Counterexamples {
			require.True(t, replays(example.Run, options.Channels), "seed %d", seed)
		}
		if safety.Verdict == Safe {
			require.Equal(t, listed.Endless, safety.Endless, "seed %d", seed)
			require.ElementsMatch(t, listed.Dead, safety.Dead, "seed %d", seed)
		}

		conversation, err := a.Conversation(t.Context())
		runs, crossing, errOnSets := s.runs(budget, trimming{unsafe: safety.Verdict == Unsafe})
		if err != nil || errOnSets != nil || conversation.Bound > 0 {
			continue
		}
		count["conversations"]++
		flat, err := runs.Flatten(budget)
		require.NoError(t, err)
		require.Equal(t, conversation.Crossing, crossing, "seed %d\n%s", seed, system)
		require.Equal(t, conversation.Runs.String(), flat.String(), "seed %d\n%s", seed, system)
	}
	for _, what := range []string{string(Safe), string(Unsafe), "conversations"} {
		assert.Greater(t, count[what], 150, what)
	}
}

// asking has a thread for each peer, which sends it a request and awaits the reply.
func asking(peers ...Role) *Threads {
	threads := &Threads{}
	for i, peer := range peers {
		threads.States = append(threads.States, []ThreadState{{}, {}, {Rest: true}})
		for from, t := range []Transition{{Kind: Send, Label: "ask"}, {Kind: Receive, Label: "reply"}} {
			t.Peer = peer
			threads.Moves = append(threads.Moves, JointMove{t, []lts.Step{{Component: i, From: from, To: from + 1}}})
		}
	}
	return threads
}

func TestAFaultAmongThreadsIsShownInAnExcerpt(t *testing.T) {
	system := drawn(t, "0 - 1", "0 A?ask 1  1 A!reply 2", "0 A?ask 1")
	system.Machines[0] = asking("B", "C").Machine("A")
	safety := analysed(t, system, Options{}).Safety(t.Context())
	require.Len(t, safety.Counterexamples, 1)
	example := safety.Counterexamples[0]
	assert.True(t, replays(example.Run, FIFO))
	fault := example.Faults[0]
	assert.Equal(t, Deadlock, fault.Kind)
	require.Len(t, fault.Machine.States[fault.State].Out, 1)
	assert.Equal(t, Role("C"), fault.Machine.States[fault.State].Out[0].Peer)
}

func TestWhatNeedsTheProductStaysUndecidedWithoutOne(t *testing.T) {
	system := drawn(t, "0 - 1", "0 A?ask 1  1 A!reply 2")
	system.Machines[0] = asking("B").Machine("A")
	assert.Equal(t, Safe, analysed(t, system, Options{}).Safety(t.Context()).Verdict)
	assert.Equal(t, Unknown, analysed(t, system, Options{Plain: true}).Safety(t.Context()).Verdict)
	_, err := system.Commitments(t.Context(), 0)
	require.ErrorIs(t, err, lts.ErrLimit)
}

func TestSetsOutliveTheContextOfAnEarlierQuestion(t *testing.T) {
	peers := make([]Role, 20)
	machines := slices.Repeat([]string{"0 A?ask 1  1 A!reply 2"}, 1+len(peers))
	for i := range peers {
		peers[i] = Role(rune('B' + i))
	}
	system := drawn(t, machines...)
	system.Machines[0] = asking(peers...).Machine("A")
	a := analysed(t, system, Options{Channels: Mailbox})
	ctx, cancel := context.WithCancel(t.Context())
	require.Equal(t, Safe, a.Safety(ctx).Verdict)
	_, err := a.Compatibility(ctx)
	require.NoError(t, err)
	cancel()
	c, err := a.Conversation(t.Context())
	require.NoError(t, err)
	assert.Len(t, c.Runs.Blocks[c.Runs.Edges[0][0].Label], len(peers))
}

func TestAMoveOfAThreadThatIsNotThereIsRefused(t *testing.T) {
	threads := asking("A")
	threads.Moves[0].Steps[0].Component = 1
	_, err := NewAnalysis(&System{Machines: []*Machine{threads.Machine("A")}}, Options{})
	require.ErrorContains(t, err, "that it lacks")
}
