package cfsm

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// randomSystem projects a random automaton of interactions, which is often safe, and sometimes spoils the result.
func randomSystem(t *testing.T, seed uint64) *System {
	t.Helper()
	r, roles := rand.New(rand.NewPCG(seed, 0)), []Role{"A", "B", "C"}
	size, s := 2+r.IntN(4), &System{}
	for _, role := range roles[:2+r.IntN(2)] {
		s.Machines = append(s.Machines, &Machine{Role: role, States: make([]State, size+1)})
	}
	for from := range size {
		sender := r.IntN(len(s.Machines))
		for range 1 + r.IntN(2) {
			if r.IntN(6) == 0 {
				sender = r.IntN(len(s.Machines))
			}
			receiver, label, to := (sender+1+r.IntN(len(s.Machines)-1))%len(s.Machines), Label(rune('a'+r.IntN(4))), max(r.IntN(size+1), r.IntN(2)*(from+1))
			for p, m := range s.Machines {
				step := map[int]Transition{sender: {Kind: Send, Peer: roles[receiver]}, receiver: {Kind: Receive, Peer: roles[sender]}}[p]
				step.Label, step.To = label, to
				m.States[from].Out, m.States[size].Rest = append(m.States[from].Out, step), true
			}
		}
	}
	for p, m := range s.Machines {
		if r.IntN(8) > 0 {
			runs, interactions, err := m.Automaton(t.Context(), 0)
			require.NoError(t, err)
			for state, edges := range runs.Edges {
				runs.Final[state] = len(edges) == 0 || runs.Final[state] && r.IntN(2) == 0
			}
			s.Machines[p] = MachineOf(m.Role, runs, interactions)
		}
	}
	return s
}

func analysed(t *testing.T, s *System, options Options) *Analysis {
	t.Helper()
	a, err := NewAnalysis(s, options)
	require.NoError(t, err)
	return a
}

// plainlyUnsafe searches every step up to a bound, and uses no theorem.
func plainlyUnsafe(t *testing.T, s *System, channels Channels) (unsafe, closed bool) {
	t.Helper()
	a := analysed(t, s, Options{Channels: channels, Bound: 3, Plain: true, MaxStates: 5000})
	closed = true
	for _, p := range a.parts {
		found := p.search(a.budget(t.Context()), a.options)
		unsafe, closed = unsafe || found.Verdict == Unsafe, closed && found.Verdict == Safe
	}
	return unsafe, closed
}

// replays tells whether a run is one of the machines, in which each message is sent before it is received.
func replays(run []Step, channels Channels) bool {
	at, queues := map[*Machine]int{}, map[[2]Role][]Label{}
	for _, s := range run {
		i := s.Machine.Interaction(s.Transition)
		route := [2]Role{i.From, i.To}
		position := slices.Index(queues[route], i.Label)
		if !slices.Contains(s.Machine.States[at[s.Machine]].Out, *s.Transition) || s.Kind == Receive && (position < 0 || position > 0 && channels == FIFO) {
			return false
		}
		if at[s.Machine] = s.To; s.Kind == Send {
			queues[route] = append(queues[route], i.Label)
		} else if s.Kind == Receive {
			queues[route] = slices.Delete(queues[route], position, position+1)
		}
	}
	return true
}

func TestTheReducedSearchAgreesWithThePlainOne(t *testing.T) {
	t.Parallel()
	count := map[string]int{}
	for seed := range uint64(2400) {
		s, channels := randomSystem(t, seed), []Channels{FIFO, Mailbox, Unordered}[seed%3]
		safety := analysed(t, s, Options{Channels: channels, Bound: 3, MaxStates: 5000}).Safety(t.Context())
		count[fmt.Sprint(safety.Verdict, " ", safety.Proof)]++
		if unsafe, closed := plainlyUnsafe(t, s, channels); unsafe {
			require.NotEqual(t, Safe, safety.Verdict, "seed %d\n%s", seed, s)
		} else if closed {
			require.Equal(t, Safe, safety.Verdict, "seed %d\n%s", seed, s)
		}
		for _, example := range safety.Counterexamples {
			require.True(t, replays(example.Run, channels), "seed %d", seed)
		}
	}
	t.Log(count)
	assert.Greater(t, count["safe complete-search"], 200)
	assert.Greater(t, count["unsafe "], 200)
}

func TestCompatibleSystemsAreSafe(t *testing.T) {
	t.Parallel()
	session, bounded := 0, 0
	for seed := range uint64(4000) {
		s := randomSystem(t, seed)
		a := analysed(t, s, Options{MaxStates: 5000})
		violations, err := a.Compatibility(t.Context())
		require.NoError(t, err)
		k, _ := a.LeastK(t.Context(), 2)
		if session, bounded = session+max(0, 1-len(violations)), bounded+min(k, 1); len(violations) == 0 || k > 0 {
			unsafe, _ := plainlyUnsafe(t, s, FIFO)
			require.False(t, unsafe, "seed %d: %d violations, k = %d\n%s", seed, len(violations), k, s)
		}
	}
	assert.Greater(t, session, 200)
	assert.Greater(t, bounded, 200)
}

const crossing = `
.outputs .state graph  a 1 ! x b  b 1 ! x c  c 1 ? y d  d 1 ? y a  .marking a .end
.outputs .state graph  a 0 ! y b  b 0 ! y c  c 0 ? x d  d 0 ? x a  .marking a .end`

func TestLeastK(t *testing.T) {
	s, err := Parse(crossing)
	require.NoError(t, err)
	k, err := analysed(t, s, Options{}).LeastK(t.Context(), 5)
	require.NoError(t, err)
	assert.Equal(t, 2, k)
	assert.Equal(t, Bounded, analysed(t, s, Options{Bound: 1}).Safety(t.Context()).Verdict, "a full buffer is no deadlock")
}

// Where the plain search cannot close, each theorem has a system that only it proves.
func TestTheoremsProveWhatTheSearchCannot(t *testing.T) {
	const producer = ".outputs .state graph a 1 ! x a .marking a .end\n.outputs .state graph a 0 ? x a .marking a .end"
	const both = ".outputs .state graph a 1 ! y b  b 1 ? z c  c 1 ! x c .marking a .end\n.outputs .state graph a 0 ! z b  b 0 ? y c  c 0 ? x c .marking a .end"
	for text, proof := range map[string]Proof{producer: SessionCompatibility, both: KMultipartyCompatibility} {
		s, err := Parse(text)
		require.NoError(t, err)
		assert.Equal(t, proof, analysed(t, s, Options{Plain: true}).Safety(t.Context()).Proof)
		assert.Equal(t, Bounded, analysed(t, s, Options{Plain: true, Channels: Unordered, Bound: 2}).Safety(t.Context()).Verdict)
	}
}

func TestSyntaxErrorsHaveLineAndColumn(t *testing.T) {
	for text, expected := range map[string]string{
		".outputs\n.state graph\nq0 7 ! a q1\n.marking q0\n.end": "3:4: there is no machine",
		".outputs\n.state graph\nq0 0 + a q1\n.marking q0\n.end": "3:6:",
		".outputs\n.state graph\n":                               "3:1:",
	} {
		_, err := Parse(text)
		assert.ErrorContains(t, err, expected)
	}
}

func TestIdentifiersAreLegalAndDistinct(t *testing.T) {
	var ids Identifiers
	assert.Equal(t, []string{"grosseKaufer", "m", "m2", "m"}, []string{ids.Of("Große Käufer", "m"), ids.Of("注文", "m"), ids.Of("店", "m"), ids.Of("注文", "m")})
}

func FuzzParse(f *testing.F) {
	f.Add(crossing)
	f.Add("-- @message m \"né\"\n-- @name 0 \"A b\"\n-- @rest q0\n.outputs\n.state graph\nq0 1 ! m q0\n.marking q0\n.end\n.outputs B\n.state graph\n.marking q .end")
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Parse(text)
		if err != nil {
			require.ErrorAs(t, err, new(*SyntaxError))
			return
		}
		again, err := Parse(s.String())
		require.NoError(t, err, s.String())
		require.Equal(t, s.Interactions(), again.Interactions())
		for p, m := range s.Machines {
			x, _, _ := m.Automaton(t.Context(), 0)
			y, _, _ := again.Machines[p].Automaton(t.Context(), 0)
			require.Equal(t, x.String(), y.String())
		}
	})
}
