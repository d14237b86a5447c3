package cfsm

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// randomCrowd has a client that starts workers, which may start helpers. Each machine is a row of states, with some
// steps that skip ahead. The client's may also lead back.
func randomCrowd(random *rand.Rand) []*Machine {
	label := func() Label { return Label(fmt.Sprint("m", random.IntN(2))) }
	row := func(role Role, starter Role, length int, steps ...func() Transition) *Machine {
		m := &Machine{Role: role, States: make([]State, length+1)}
		for s := range length {
			for range 1 + random.IntN(2) {
				t := steps[random.IntN(len(steps))]()
				t.To = min(length, s+1+random.IntN(2))
				m.States[s].Out = append(m.States[s].Out, t)
			}
		}
		m.States[length].Rest = true
		if starter != "" {
			start := Transition{Kind: Receive, Peer: starter, Label: "start", To: 1, Occasion: Instantiating}
			m.States[0] = State{Rest: true, Out: []Transition{start}}
		}
		return m
	}
	with := func(kind Kind, peer Role) func() Transition {
		return func() Transition { return Transition{Kind: kind, Peer: peer, Label: label()} }
	}
	start := func(peer Role) func() Transition {
		return func() Transition { return Transition{Kind: Send, Peer: peer, Label: "start"} }
	}
	silent := func() Transition { return Transition{} }
	client := row("C", "", 2+random.IntN(3), start("W"), start("W"), with(Send, "W"), with(Receive, "W"))
	if random.IntN(4) == 0 {
		last := &client.States[len(client.States)-2]
		last.Out = append(last.Out, Transition{})
	}
	return []*Machine{
		client,
		row("W", "C", 1+random.IntN(3), silent, with(Receive, "C"), with(Receive, "C"), with(Send, "C"), start("H")),
		row("H", "W", 1+random.IntN(2), silent, with(Send, "C"), with(Send, "W")),
	}
}

func crowdSafety(t *testing.T, crowd []*Machine, options Options) Safety {
	t.Helper()
	system := &System{Machines: crowd, Crowds: &Crowds{Checked: [][]*Machine{crowd}, Shown: crowd}}
	analysis, err := NewAnalysis(system, options)
	require.NoError(t, err)
	return analysis.Safety(t.Context())
}

func TestReducedSearchOfCrowdsAgreesWithThePlainOne(t *testing.T) {
	t.Parallel()
	compared := map[Verdict]int{}
	for seed := range uint64(3000) {
		crowd := randomCrowd(rand.New(rand.NewPCG(seed, 0)))
		options := Options{Channels: []Channels{Mailbox, FIFO, Unordered}[seed%3], MaxStates: 2000}
		reduced := crowdSafety(t, crowd, options)
		options.Plain = true
		plain := crowdSafety(t, crowd, options)
		if plain.Verdict == Safe || plain.Verdict == Unsafe && reduced.Verdict != Bounded {
			require.Equal(t, plain.Verdict, reduced.Verdict, "seed %d", seed)
			compared[plain.Verdict]++
		}
		if plain.Verdict == Safe {
			require.ElementsMatch(t, plain.Dead, reduced.Dead, "seed %d", seed)
		}
	}
	assert.Greater(t, compared[Safe], 100)
	assert.Greater(t, compared[Unsafe], 100)
}

func TestInstancesThatEndByThemselvesAreSafeInAnyNumber(t *testing.T) {
	t.Parallel()
	client := &Machine{Role: "C", States: []State{
		{Out: []Transition{{Kind: Send, Peer: "W", Label: "start", To: 1}, {To: 2}}},
		{Out: []Transition{{Kind: Send, Peer: "W", Label: "data"}}},
		{Rest: true},
	}}
	worker := &Machine{Role: "W", States: []State{
		{Rest: true, Out: []Transition{{Kind: Receive, Peer: "C", Label: "start", To: 1, Occasion: Instantiating}}},
		{Out: []Transition{{Kind: Receive, Peer: "C", Label: "data", To: 2}}},
		{Rest: true},
	}}
	assert.Equal(t, Safe, crowdSafety(t, []*Machine{client, worker}, Options{}).Verdict)

	plain := crowdSafety(t, []*Machine{client, worker}, Options{Plain: true})
	assert.Equal(t, Bounded, plain.Verdict)
	assert.Equal(t, Role("W"), plain.Piling)
	assert.Equal(t, usualSlots, plain.Instances)
}
