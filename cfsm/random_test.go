package cfsm

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// randomSystem projects a random automaton of interactions, which is often safe, and sometimes spoils the result.
func randomSystem(t *testing.T, seed uint64) *System {
	t.Helper()
	r := rand.New(rand.NewPCG(seed, 0))
	roles := []Role{"A", "B", "C"}[:2+r.IntN(2)]
	protocol, interactions := randomProtocol(r, roles)
	s := &System{}
	for _, role := range roles {
		m := MachineOf(role, protocol, interactions)
		if r.IntN(8) > 0 { // the others keep their silent steps, and so may choose blindly
			runs, own, err := m.Automaton(t.Context(), 0)
			require.NoError(t, err)
			for state, edges := range runs.Edges {
				runs.Final[state] = len(edges) == 0 || runs.Final[state] && r.IntN(2) == 0
			}
			m = MachineOf(role, runs, own)
		}
		s.Machines = append(s.Machines, m)
	}
	return s
}

// randomProtocol has one or two interactions in each state but the last, mostly from one sender and leading forwards.
func randomProtocol(r *rand.Rand, roles []Role) (*lts.Automaton, []Interaction) {
	protocol := &lts.Automaton{}
	var interactions []Interaction
	last := 2 + r.IntN(4)
	for from := range last {
		protocol.AddState(false)
		sender := r.IntN(len(roles))
		for range 1 + r.IntN(2) {
			if r.IntN(6) == 0 {
				sender = r.IntN(len(roles))
			}
			receiver := (sender + 1 + r.IntN(len(roles)-1)) % len(roles)
			label := Label(rune('a' + r.IntN(4)))
			to := r.IntN(last + 1)
			if r.IntN(2) == 0 {
				to = max(to, from+1)
			}
			protocol.AddEdge(from, lts.Label(len(interactions)), to)
			interactions = append(interactions, Interaction{From: roles[sender], To: roles[receiver], Label: label})
		}
	}
	protocol.AddState(true)
	return protocol, interactions
}

// plainlyUnsafe searches every step up to a bound, and uses no theorem.
func plainlyUnsafe(t *testing.T, s *System, channels Channels) (unsafe, provedSafe bool) {
	t.Helper()
	a := analysed(t, s, Options{Channels: channels, Bound: 3, Plain: true, MaxStates: 5000})
	provedSafe = true
	for _, p := range a.parts {
		verdict := p.search(a.budget(t.Context()), a.options).Verdict
		unsafe = unsafe || verdict == Unsafe
		provedSafe = provedSafe && verdict == Safe
	}
	return unsafe, provedSafe
}

// replays tells whether a run is one of the machines, in which each message is sent before it is received.
func replays(run []Step, channels Channels) bool {
	at := map[*Machine]int{}
	queues := map[[2]Role][]Label{}
	for _, s := range run {
		if !slices.Contains(s.Machine.States[at[s.Machine]].Out, *s.Transition) {
			return false
		}
		at[s.Machine] = s.To
		i := s.Machine.Interaction(s.Transition)
		route := [2]Role{i.From, i.To}
		switch s.Kind {
		case Send:
			queues[route] = append(queues[route], i.Label)
		case Receive:
			position := slices.Index(queues[route], i.Label)
			if position < 0 || position > 0 && channels == FIFO {
				return false
			}
			queues[route] = slices.Delete(queues[route], position, position+1)
		default:
		}
	}
	return true
}

func TestTheReducedSearchAgreesWithThePlainOne(t *testing.T) {
	t.Parallel()
	count := map[Verdict]int{}
	for seed := range uint64(2400) {
		s := randomSystem(t, seed)
		channels := []Channels{FIFO, Mailbox, Unordered}[seed%3]
		safety := analysed(t, s, Options{Channels: channels, Bound: 3, MaxStates: 5000}).Safety(t.Context())
		count[safety.Verdict]++
		unsafe, provedSafe := plainlyUnsafe(t, s, channels)
		if unsafe {
			require.NotEqual(t, Safe, safety.Verdict, "seed %d\n%s", seed, s)
		}
		if provedSafe {
			require.Equal(t, Safe, safety.Verdict, "seed %d\n%s", seed, s)
		}
		for _, example := range safety.Counterexamples {
			require.True(t, replays(example.Run, channels), "seed %d", seed)
		}
	}
	assert.Greater(t, count[Safe], 200, "too few safe systems to show anything")
	assert.Greater(t, count[Unsafe], 200, "too few unsafe systems to show anything")
}

func TestCompatibleSystemsAreSafe(t *testing.T) {
	t.Parallel()
	count := map[Proof]int{}
	for seed := range uint64(4000) {
		s := randomSystem(t, seed)
		a := analysed(t, s, Options{MaxStates: 5000})
		violations, err := a.Compatibility(t.Context())
		require.NoError(t, err)
		if len(violations) == 0 {
			count[SessionCompatibility]++
		}
		k, _ := a.LeastK(t.Context(), 2)
		if k > 0 {
			count[KMultipartyCompatibility]++
		}
		if len(violations) == 0 || k > 0 {
			unsafe, _ := plainlyUnsafe(t, s, FIFO)
			require.False(t, unsafe, "seed %d: %d violations, k = %d\n%s", seed, len(violations), k, s)
		}
	}
	assert.Greater(t, count[SessionCompatibility], 200)
	assert.Greater(t, count[KMultipartyCompatibility], 200)
}
