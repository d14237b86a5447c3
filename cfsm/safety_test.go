package cfsm

import (
	"context"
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

func TestSignalsAndStepsThatWaitOrNeedNotHappen(t *testing.T) {
	for name, test := range map[string]struct {
		machines []string
		verdict  Verdict
	}{
		"each waits for the other":      {[]string{"0 B?x 1  1 ^s 2", "0 *s 1  1 A!x 2"}, Unsafe},
		"a lost signal is no orphan":    {[]string{"0 ^s 1  1 B!x 2", "0 A?x 1  1 - 2  3 *s 2"}, Safe},
		"on its way to the event":       {[]string{"0 ^s 1", "0 - 1  1 *s 2"}, Safe},
		"a timer is on the way":         {[]string{"0 ^s 1", "0 timer 1  1 *s 2"}, Unsafe},
		"the message is there already":  {[]string{"0 B!x 1  1 ^s 2", "0 A?x 1  1 *s 2"}, Safe},
		"the message comes later":       {[]string{"0 ^s 1  1 B!x 2", "0 A?x 1  1 *s 2"}, Unsafe},
		"every pool gets it":            {[]string{"0 ^s 1", "0 *s 1", "0 *s 1"}, Safe},
		"alerts are counted":            {[]string{"0 ^s 1  1 ^s 2  2 B!x 3", "0 *s 1  1 - 0  0 A?x 2"}, Safe},
		"not its own earlier throw":     {[]string{"0 ^s 1  1 ^t 2", "0 ^u 1  1 *u 2"}, Unsafe},
		"a time-out is a way out":       {[]string{"0 B?x 1  0 timer 1", "0 - 1"}, Safe},
		"an uncaused error is none":     {[]string{"0 B?x 1  0 error 1", "0 - 1"}, Unsafe},
		"an uncaused error can happen":  {[]string{"0 B!x 1  0 error 1", "0 A?x 1"}, Unsafe},
		"a silent loop":                 {[]string{"0 timer 0"}, Safe},
		"a silent loop that waits":      {[]string{"0 timer 0  0 *s 1", "0 - 1  2 ^s 1"}, Unsafe},
		"the partner may answer first":  {[]string{"0 B=yes 1", "0 A=yes 1  0 A=no 1"}, Unsafe},
		"the partner may answer second": {[]string{"0 B=yes 1  0 B=no 1", "0 A=yes 1"}, Unsafe},
	} {
		for _, plain := range []bool{false, true} {
			safety := analysed(t, drawn(t, test.machines...), Options{Plain: plain}).Safety(t.Context())
			assert.Equal(t, test.verdict, safety.Verdict, name)
		}
	}
}

func TestALoopBesideAStuckJoinIsADeadlock(t *testing.T) {
	for _, machines := range [][]string{{"0 timer 0"}, {"0 B!x 0", "0 A?x 0"}} {
		s := drawn(t, machines...)
		s.Machines[0].States[0].Blocked = true
		assert.Equal(t, Unsafe, analysed(t, s, Options{}).Safety(t.Context()).Verdict, machines)
	}
}

func TestACutStateIsNoDeadEnd(t *testing.T) {
	for cut := range 3 {
		s := drawn(t, "0 B!x 1  1 - 2  2 B!y 3", "0 A?x 1  1 A?y 2")
		s.Machines[0].States[cut] = State{Cut: true}
		a := analysed(t, s, Options{})
		assert.Equal(t, Bounded, a.Safety(t.Context()).Verdict, cut)
		assert.Empty(t, broken(t, a), cut)
	}
}

func TestAnAnalysisGoesOnAfterTimeHasRunOut(t *testing.T) {
	a := analysed(t, system(t, twoEachWay...), Options{})
	over, cancel := context.WithCancel(t.Context())
	cancel()
	require.Equal(t, Unknown, a.Safety(over).Verdict)
	assert.Equal(t, Safe, a.Safety(t.Context()).Verdict)
}

func TestLeastKIgnoresAnAnswerThatIsNeverGiven(t *testing.T) {
	s := drawn(t, "0 B!x 1  2 B=a 1  2 B=b 1  2 B=c 1", "0 A?x 1")
	k, err := analysed(t, s, Options{}).LeastK(t.Context(), 2)
	require.NoError(t, err)
	assert.Equal(t, 1, k)
}

func TestASearchThatIsJudgedAfterTheTimeIsUpProvesNothing(t *testing.T) {
	a := analysed(t, drawn(t, "0 B!x 1", "0 A?y 1"), Options{})
	ctx, cancel := context.WithCancel(t.Context())
	x, err := a.parts[0].explore(a.budget(ctx), FIFO, bound{messages: 1}, stubbornSteps)
	require.NoError(t, err)
	assert.Equal(t, Unsafe, x.outcome(x.limit, nil, a.interactions).Verdict)
	cancel()
	late := x.outcome(x.limit, nil, a.interactions)
	assert.Equal(t, Unknown, late.Verdict)
	assert.ErrorIs(t, late.Limit, context.Canceled)
}
