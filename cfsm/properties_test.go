package cfsm

import (
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// seeds multiplies a usual number of systems by BPMNCHOR_SEEDS.
func seeds(usual uint64) uint64 {
	factor, _ := strconv.ParseUint(os.Getenv("BPMNCHOR_SEEDS"), 10, 64)
	return usual * max(factor, 1)
}

// eventfulSystem is a random system with some of its messages turned into signals, and with a few further steps of
// every sort.
func eventfulSystem(t *testing.T, seed uint64) *System {
	t.Helper()
	s := randomSystem(t, seed)
	r := rand.New(rand.NewPCG(seed, 1))
	signals := []Label{"a", "b"}[:r.IntN(3)]
	for _, m := range s.Machines {
		for _, step := range m.transitions {
			if slices.Contains(signals, step.Label) {
				*step = signalStep(r, step.Kind == Send, step.Label, step.To)
			}
		}
	}
	for range r.IntN(4) {
		p := r.IntN(len(s.Machines))
		m := s.Machines[p]
		state, to := &m.States[r.IntN(len(m.States))], r.IntN(len(m.States))
		switch sort := r.IntN(7); sort {
		case 0, 1, 2:
			state.Out = append(state.Out, Transition{Occasion: Occasion(sort), To: to})
		case 3:
			state.Out = append(state.Out, signalStep(r, r.IntN(2) == 0, "a", to))
		case 4:
			m.States = append(m.States, State{Blocked: r.IntN(2) == 0, Out: []Transition{{To: len(m.States)}}})
			m.States[to].Out = append(m.States[to].Out, Transition{To: len(m.States) - 1})
		case 5:
			delay(m, to, Transition{Occasion: Occasion(r.IntN(2))})
		default:
			shareDecision(r, s.Machines[0], s.Machines[1])
			shareDecision(r, s.Machines[1], s.Machines[0])
		}
	}
	return s
}

func signalStep(r *rand.Rand, throws bool, signal Label, to int) Transition {
	if throws {
		return Transition{Kind: Throw, Label: signal, To: to}
	}
	occasion := []Occasion{Prompt, Prompt, Prompt, Instantiating}[r.IntN(4)]
	return Transition{Kind: Catch, Label: signal, Event: strconv.Itoa(r.IntN(2)), Occasion: occasion, To: to}
}

// delay puts a step before all that a state does.
func delay(m *Machine, state int, step Transition) {
	step.To = len(m.States)
	m.States = append(m.States, m.States[state])
	m.States[state] = State{Out: []Transition{step}}
}

// shareDecision puts a decision before a state. It may lack the second answer.
func shareDecision(r *rand.Rand, m, peer *Machine) {
	state := r.IntN(len(m.States))
	answers := []string{"yes", "no"}
	first := r.IntN(2)
	delay(m, state, Transition{Kind: Agree, Peer: peer.Role, Answer: answers[first]})
	if r.IntN(2) == 0 {
		other := Transition{Kind: Agree, Peer: peer.Role, Answer: answers[1-first], To: r.IntN(len(m.States))}
		m.States[state].Out = append(m.States[state].Out, other)
	}
}

// withLeastLimits makes every short cut and every attempt give up as early as it can.
func withLeastLimits(a *Analysis) *Analysis {
	for _, p := range a.parts {
		p.limits = limits{
			proofStates: 1, cheapStates: 1, lead: naiveLoad, alerts: 1, checkInterval: 1,
			swaps: 1, roundGrowth: 1, totalGrowth: 1,
		}
	}
	return a
}

func has(s *System, test func(State, *Transition) bool) bool {
	for _, m := range s.Machines {
		for from, step := range m.transitions {
			if test(m.States[from], step) {
				return true
			}
		}
	}
	return false
}

func countFeatures(count map[string]int, s *System, verdict Verdict) {
	for feature, test := range map[string]func(State, *Transition) bool{
		"any":      func(State, *Transition) bool { return true },
		"signal":   func(_ State, step *Transition) bool { return step.Kind == Catch },
		"uncaused": func(_ State, step *Transition) bool { return step.Occasion == Uncaused },
		"shared":   func(_ State, step *Transition) bool { return step.Kind == Agree },
		"blocked":  func(state State, _ *Transition) bool { return state.Blocked },
	} {
		if has(s, test) {
			count[feature+" "+string(verdict)]++
		}
	}
}

func TestVerdictsAgreeWithTheNaiveExplorer(t *testing.T) {
	t.Parallel()
	count := map[string]int{}
	for seed := range seeds(3000) {
		s := eventfulSystem(t, seed)
		channels := []Channels{FIFO, Mailbox, Unordered}[seed%3]
		n := exploreNaively(s, channels, false)
		if n == nil {
			continue
		}
		expected := map[bool]Verdict{false: Safe, true: Unsafe}[n.unsafe()]
		countFeatures(count, s, expected)
		for _, plain := range []bool{false, true} {
			safety := analysed(t, s, Options{Channels: channels, Plain: plain}).Safety(t.Context())
			require.Equal(t, expected, safety.Verdict, "seed %d, plain %t", seed, plain)
			if expected == Safe {
				require.Len(t, safety.Dead, len(s.Interactions())-len(n.sends().Alphabet()), "seed %d", seed)
			}
		}
		// A search that is cut short may say less, but nothing else.
		for _, options := range []Options{{Bound: 1}, {MaxStates: 2 + int(seed%12)}} {
			options.Channels = channels
			verdict := analysed(t, s, options).Safety(t.Context()).Verdict
			require.Contains(t, []Verdict{expected, Bounded, Unknown}, verdict, "seed %d, %+v", seed, options)
		}
		m := s.Machines[0]
		m.States[int(seed/3)%len(m.States)] = State{Cut: true}
		verdict := analysed(t, s, Options{Channels: channels}).Safety(t.Context()).Verdict
		require.Contains(t, []Verdict{expected, Bounded}, verdict, "seed %d, with a Cut state", seed)
	}
	t.Log(count)
	for _, kind := range []string{"signal safe", "signal unsafe", "uncaused safe", "uncaused unsafe", "shared safe",
		"shared unsafe", "blocked unsafe"} {
		assert.Greater(t, count[kind], 10, kind)
	}
}

func completeLanguage(t *testing.T, runs *lts.Automaton) string {
	t.Helper()
	minimal, err := runs.Completing().Minimal(lts.Budget{})
	require.NoError(t, err)
	return minimal.String()
}

func TestConversationsAgreeWithTheNaiveExplorer(t *testing.T) {
	t.Parallel()
	count := map[string]int{}
	for seed := range seeds(1500) {
		s := eventfulSystem(t, seed)
		if seed%4 == 0 {
			s = crossed(s)
		}
		buffered, direct := exploreNaively(s, Mailbox, false), exploreNaively(s, Mailbox, true)
		if buffered == nil {
			continue
		}
		if !buffered.unsafe() {
			buffered.endWhereIdle()
			direct.endWhereIdle()
			if hasTrap(&buffered.graph) {
				continue // complete runs say little about one that goes on for ever
			}
		}
		options := Options{Channels: Mailbox}
		for i, a := range []*Analysis{analysed(t, s, options), withLeastLimits(analysed(t, s, options))} {
			c, err := a.Conversation(t.Context())
			if i > 0 && (err != nil || c.Bound > 0) {
				continue
			}
			require.NoError(t, err, "seed %d", seed)
			runs, err := c.Runs.Flatten(lts.Budget{})
			require.NoError(t, err)
			expected, kind := direct, "synchronous"
			if c.Crossing {
				expected, kind = buffered, "crossing"
			}
			// Each group has runs of its own kind.
			if c.Bound == 0 && (!c.Crossing || len(a.parts) == 1) {
				require.Equal(t, completeLanguage(t, expected.sends()), completeLanguage(t, runs), "seed %d", seed)
				countFeatures(count, s, Verdict(kind))
			}
		}
		buffered.endWhereIdle()
		direct.endWhereIdle()
		commitments, err := s.SendCommitments(t.Context(), options)
		require.NoError(t, err)
		require.Equal(t, completeLanguage(t, buffered.sends()), completeLanguage(t, commitments), "seed %d", seed)
		commitments, err = s.Commitments(t.Context(), 0)
		require.NoError(t, err)
		require.Equal(t, completeLanguage(t, direct.sends()), completeLanguage(t, commitments), "seed %d", seed)
	}
	t.Log(count)
	assert.Greater(t, count["signal synchronous"], 100)
	assert.Greater(t, count["signal crossing"], 20)
}

// crossed lets two machines greet each other at once before they start, which no synchronous run can do.
func crossed(s *System) *System {
	for p, m := range s.Machines[:2] {
		peer := s.Machines[1-p].Role
		for _, step := range m.transitions {
			step.To += 2
		}
		m.States = slices.Insert(m.States, 0,
			State{Out: []Transition{{Kind: Send, Peer: peer, Label: "hello", To: 1}}},
			State{Out: []Transition{{Kind: Receive, Peer: peer, Label: "hello", To: 2}}})
	}
	return s
}

// The reduced search lets a receiver keep up with its sender, so it closes on nearly all that a theorem can prove.
// The theorems get their turn where it is switched off.
func TestEachProofFiresAndHolds(t *testing.T) {
	t.Parallel()
	count := map[bool]map[Proof]int{false: {}, true: {}}
	for seed := range seeds(1200) {
		s := randomSystem(t, seed)
		switch seed % 3 {
		case 1:
			s = crossed(s)
		case 2:
			s = eventfulSystem(t, seed)
		}
		channels := []Channels{FIFO, Mailbox}[seed%2]
		for _, plain := range []bool{false, true} {
			options := Options{Channels: channels, Plain: plain, Bound: 2, MaxStates: 5000}
			safety := analysed(t, s, options).Safety(t.Context())
			if safety.Verdict != Safe {
				continue
			}
			count[plain][safety.Proof]++
			unsafe, _ := plainlyUnsafe(t, s, channels)
			require.False(t, unsafe, "seed %d: proved by %s", seed, safety.Proof)
		}
	}
	t.Logf("reduced: %v, plain: %v", count[false], count[true])
	for _, proof := range []Proof{CompleteSearch, SessionCompatibility, KMultipartyCompatibility} {
		assert.Greater(t, count[true][proof], 20, proof)
	}
}
