package cfsm

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

func TestEachFaultIsFoundAtItsMachine(t *testing.T) {
	for name, test := range map[string]struct {
		machines []string
		kind     FaultKind
		role     Role
	}{
		"both wait":           {[]string{"a 1 ? x b", "a 0 ? y b"}, Deadlock, "0"},
		"the wrong message":   {[]string{"a 1 ! x b", "a 0 ? y b"}, UnspecifiedReception, "1"},
		"one message more":    {[]string{"a 1 ! x b  b 1 ! x c", "a 0 ? x b"}, OrphanMessage, "1"},
		"endlessly more":      {[]string{"a 1 ! x a", "a 0 ? x b"}, OrphanMessage, "1"},
		"cause before effect": {[]string{"a 1 ? x b", "a 2 ? z b  b 0 ! x c", "a 1 ! y b"}, UnspecifiedReception, "1"},
	} {
		t.Run(name, func(t *testing.T) {
			safety := analysed(t, system(t, test.machines...), Options{}).Safety(t.Context())
			require.Equal(t, Unsafe, safety.Verdict)
			first := safety.Counterexamples[0].Faults[0]
			assert.Equal(t, test.kind, first.Kind)
			assert.Equal(t, test.role, first.Machine.Role)
		})
	}
}

func TestChannelsDecideWhichMessageMayBeTaken(t *testing.T) {
	const sender = "a 1 ! x b  b 1 ! y c"
	reversed := system(t, sender, "a 0 ? y b  b 0 ? x c")
	onlyXFirstIsSafe := system(t, sender, "a 0 ? x b  b 0 ? y c  a 0 ? y c")
	verdict := func(s *System, channels Channels) Verdict {
		return analysed(t, s, Options{Channels: channels}).Safety(t.Context()).Verdict
	}
	assert.Equal(t, Unsafe, verdict(reversed, FIFO))
	assert.Equal(t, Safe, verdict(reversed, Mailbox))
	assert.Equal(t, Safe, verdict(onlyXFirstIsSafe, Mailbox))
	assert.Equal(t, Unsafe, verdict(onlyXFirstIsSafe, Unordered))
}

func TestALoopDoesNotHideWhatOthersDo(t *testing.T) {
	s := system(t, "a 1 ! go b  b 1 ! x c  c 1 ? y b", "a 0 ? go b  b 2 ! go c  c 0 ? x d  d 0 ! y c",
		"a 1 ? go b  b 3 ! left c  b 3 ! right c", "a 2 ? left b")
	safety := analysed(t, s, Options{}).Safety(t.Context())
	require.Equal(t, Unsafe, safety.Verdict)
	assert.Equal(t, []Interaction{{From: "2", To: "3", Label: "right"}}, safety.Counterexamples[0].Faults[0].Unread)
}

func TestEndlessRunsAndDeadMessagesAreNoErrors(t *testing.T) {
	s := system(t, "a 1 ! x b  b 1 ? y a  b 1 ? quit c", "a 0 ? x b  b 0 ! y a")
	safety := analysed(t, s, Options{}).Safety(t.Context())
	assert.Equal(t, Safe, safety.Verdict)
	assert.True(t, safety.Endless)
	assert.Equal(t, []Interaction{{From: "1", To: "0", Label: "quit"}}, safety.Dead)
}

func TestLimitsShowInTheVerdict(t *testing.T) {
	s := system(t, twoEachWay...)
	assert.Equal(t, Bounded, analysed(t, s, Options{Bound: 1}).Safety(t.Context()).Verdict, "full is not deadlocked")

	safety := analysed(t, s, Options{MaxStates: 2}).Safety(t.Context())
	assert.Equal(t, Unknown, safety.Verdict)
	require.ErrorIs(t, safety.Limit, lts.ErrLimit)

	s.Machines[0].States[3].Cut = true
	safety = analysed(t, s, Options{}).Safety(t.Context())
	assert.Equal(t, Bounded, safety.Verdict)
	assert.True(t, safety.Cut)
}

func TestASharedDecisionNeedsNoMessage(t *testing.T) {
	// Each machine decides by itself whether there is a message.
	deciding := func(role, peer Role, decision, message Kind) *Machine {
		return &Machine{Role: role, States: []State{
			{Out: []Transition{
				{Kind: decision, Peer: peer, Label: "needed", Answer: "yes", To: 1},
				{Kind: decision, Peer: peer, Label: "needed", Answer: "no", To: 2},
			}},
			{Out: []Transition{{Kind: message, Peer: peer, Label: "x", To: 2}}},
			{Rest: true},
		}}
	}
	for decision, verdict := range map[Kind]Verdict{Agree: Safe, Silent: Unsafe} {
		s := &System{Machines: []*Machine{deciding("A", "B", decision, Send), deciding("B", "A", decision, Receive)}}
		a := analysed(t, s, Options{})
		assert.Equal(t, verdict, a.Safety(t.Context()).Verdict)
		assert.Equal(t, verdict == Unsafe, slices.Contains(broken(t, a), BlindChoice))
	}
}

func TestLeastK(t *testing.T) {
	k, err := analysed(t, system(t, twoEachWay...), Options{}).LeastK(t.Context(), 5)
	require.NoError(t, err)
	assert.Equal(t, 2, k)
}

// Where the plain search cannot close, each theorem has a system that it is the first to prove.
func TestTheoremsProveWhatTheSearchCannot(t *testing.T) {
	for proof, s := range map[Proof]*System{
		SessionCompatibility:     system(t, "a 1 ! x a", "a 0 ? x a"),
		KMultipartyCompatibility: system(t, "a 1 ! y b  b 1 ? z c  c 1 ! x c", "a 0 ! z b  b 0 ? y c  c 0 ? x c"),
	} {
		for _, channels := range []Channels{FIFO, Mailbox} {
			assert.Equal(t, proof, analysed(t, s, Options{Plain: true, Channels: channels}).Safety(t.Context()).Proof)
		}
		unordered := analysed(t, s, Options{Plain: true, Channels: Unordered, Bound: 2})
		assert.Equal(t, Bounded, unordered.Safety(t.Context()).Verdict)
	}
}
