package cfsm

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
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

// forking is a machine that forks into threads. Each is written as for [drawn], and starts in state 1.
func forking(t *testing.T, role Role, texts ...string) *Machine {
	t.Helper()
	threads := &Threads{Moves: []JointMove{{}}}
	for i, m := range drawn(t, texts...).Machines {
		threads.Moves[0].Steps = append(threads.Moves[0].Steps, lts.Step{Component: i, To: 1})
		states := make([]ThreadState, len(m.States))
		for from, state := range m.States {
			states[from].Rest = from > 0 && state.Rest
			for _, step := range state.Out {
				steps := []lts.Step{{Component: i, From: from, To: step.To}}
				step.To = 0
				threads.Moves = append(threads.Moves, JointMove{step, steps})
			}
		}
		threads.States = append(threads.States, states)
	}
	return threads.Machine(role)
}

func TestSetsAloneJudgeStreamsAndRivalReceives(t *testing.T) {
	const stream, reader, asker, server = "1 B!d 1  1 B!e 2", "1 A?d 1  1 A?e 2", "1 B!q 2  2 B?r 3", "1 A?q 2  2 A!r 3"
	const eitherOrder = "1 A?x 2  2 C?z 4  1 C?z 3  3 A?x 4"
	for name, c := range map[string]struct {
		a, b []string
		want Verdict
	}{
		"a stream to a pool that has yet to fork": {[]string{stream, asker}, []string{reader, server, "1 C?z 2"}, Safe},
		"a stream that is read only after its end": {
			[]string{stream + "  2 B!go 3", asker}, []string{"1 A?go 2  2 A?d 2  2 A?e 3", server, "1 C?z 2"}, Bounded,
		},
		"a race beside another thread": {[]string{"1 B!x 2", asker}, []string{eitherOrder, server}, Safe},
		"a race that loses a message":  {[]string{"1 B!x 2", asker}, []string{"1 A?x 2  1 C?z 2", server}, Unsafe},
		"a race beside a loop, which the rule might make endless": {
			[]string{"1 B!x 2", "1 B!d 2  2 B?r 1  1 B!e 3"}, []string{eitherOrder, "1 A?d 2  2 A!r 1  1 A?e 3"},
			Unknown,
		},
		"more threads with one message than a buffer usually holds": {
			append(slices.Repeat([]string{"1 B!d 2"}, longestBuffer+1), "1 - 2"),
			append(slices.Repeat([]string{"1 A?d 2"}, longestBuffer+1), "1 C?z 2"), Safe,
		},
	} {
		system := drawn(t, "0 - 1", "0 - 1", "0 B!z 1")
		system.Machines[0], system.Machines[1] = forking(t, "A", c.a...), forking(t, "B", c.b...)
		safety := analysed(t, system, Options{Channels: Mailbox}).Safety(t.Context())
		assert.Equal(t, c.want, safety.Verdict, name)
		for _, example := range safety.Counterexamples {
			assert.True(t, replays(example.Run, Mailbox), name)
		}
	}
}

// interleaved is the product of a machine made by [forking].
func interleaved(m *Machine) *Machine {
	product := &Machine{Role: m.Role}
	var states interner[string]
	states.of(strings.Repeat("\x01", len(m.Threads.States)))
	for i := 0; i < len(states.values); i++ {
		at, state := states.values[i], State{Rest: true}
		for thread, own := range m.Threads.States {
			state.Rest = state.Rest && own[at[thread]].Rest
		}
		for _, move := range m.Threads.Moves[1:] {
			if step := move.Steps[0]; int(at[step.Component]) == step.From {
				move.To = states.of(at[:step.Component] + string(rune(step.To)) + at[step.Component+1:])
				state.Out = append(state.Out, move.Transition)
			}
		}
		product.States = append(product.States, state)
	}
	return product
}

func TestLooseSetsAgreeWithTheProduct(t *testing.T) {
	t.Parallel()
	branches := [][3]string{ // the threads of A, B and C
		{"1 B!x 2  2 B?y 3", "1 A?x 2  2 A!y 3", "1 - 2"},
		{"1 B!x 2", "1 A?x 2  2 C?z 4  1 C?z 3  3 A?x 4", "1 B!z 2"},
		{"1 B!x 2  2 B!y 3", "1 A?x 2  2 C!z 3  3 A?y 4  1 C?z 5", "1 B?z 2"},
		{"1 B!x 2  2 B!y 3", "1 A?y 2  2 C!z 3", "1 B?z 2  2 B!y 3"},
		{"1 B!x 2", "1 A?x 2  2 C?y 4  1 C?y 3", "1 B!y 2"},
		{"1 B!x 1  1 B!y 2", "1 A?x 1  1 A?y 2", "1 - 2"},
		{"1 B!x 2  2 B?z 3", "1 A?x 2  2 A!z 4  1 A!z 3  3 A?x 4", "1 - 2"},
	}
	count := map[Verdict]int{}
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		var texts [3][]string
		for range 2 {
			// Branches may share the names of their messages.
			suffix := fmt.Sprint(random.IntN(3), " ")
			names := strings.NewReplacer("x ", "x"+suffix, "y ", "y"+suffix, "z ", "z"+suffix)
			for p, text := range branches[random.IntN(len(branches))] {
				texts[p] = append(texts[p], names.Replace(text))
			}
		}
		threads, products := &System{}, &System{}
		for p, own := range texts {
			m := forking(t, Role(rune('A'+p)), own...)
			threads.Machines = append(threads.Machines, m)
			products.Machines = append(products.Machines, interleaved(m))
		}
		options := Options{Channels: Mailbox, Bound: 3}
		got := analysed(t, threads, options).Safety(t.Context())
		want := analysed(t, products, options).Safety(t.Context()).Verdict
		for _, example := range got.Counterexamples {
			require.True(t, replays(example.Run, Mailbox), "seed %d", seed)
		}
		if got.Verdict != Unknown && want != Bounded {
			count[want]++
			require.Equal(t, want == Unsafe, got.Verdict == Unsafe, "seed %d: %v", seed, texts)
		}
	}
	assert.Greater(t, count[Safe], 30)
	assert.Greater(t, count[Unsafe], 30)
}

func TestBuffersThatALimitKeepsShortGiveNoVerdict(t *testing.T) {
	var askers, servers []string
	for i := range 10 {
		askers = append(askers, fmt.Sprintf("1 B!q%d 2", i))
		servers = append(servers, fmt.Sprintf("1 A?q%d 2", i))
	}
	system := &System{Machines: []*Machine{forking(t, "A", askers...), forking(t, "B", servers...)}}
	safety := analysed(t, system, Options{Channels: FIFO, MaxStates: 20_000}).Safety(t.Context())
	assert.Equal(t, Unknown, safety.Verdict)
}

func TestThreadsThatAskAheadOfTheirServerCross(t *testing.T) {
	system := drawn(t, "0 - 1", "0 A?q 1  1 A!r 2  2 A?s 3  3 A!t 4")
	system.Machines[0] = forking(t, "A", "1 B!q 2  2 B?r 3", "1 B!s 2  2 B?t 3")
	got, err := analysed(t, system, Options{Channels: Mailbox}).Conversation(t.Context())
	require.NoError(t, err)
	system.Machines[0] = interleaved(system.Machines[0])
	want, err := analysed(t, system, Options{Channels: Mailbox}).Conversation(t.Context())
	require.NoError(t, err)
	assert.True(t, want.Crossing && got.Crossing)
	difference, err := lts.Compare(lts.Budget{}, want.Runs, got.Runs, lts.Equal)
	require.NoError(t, err)
	assert.Nil(t, difference)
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
