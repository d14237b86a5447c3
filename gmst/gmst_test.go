package gmst

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/petri"
)

const dataTransfer = `def x0 = x1 | x2
    x1 + x5 = x3
    x3 = A -> B : data ; x4
    x4 = x5 + x6
    x6 = A -> B : eof ; x7
    x2 = A -> C : log ; x8
    x7 | x8 = x9
    x9 = B -> C : save ; x10
    x10 = end
in x0
`

func parse(t *testing.T, text string) *Global {
	t.Helper()
	g, err := ParseGlobal(text)
	require.NoError(t, err, text)
	return g
}

func projections(t *testing.T, g *Global) (locals []*Local, system *cfsm.System) {
	t.Helper()
	system = &cfsm.System{}
	for _, role := range g.Roles() {
		local := g.Project(role)
		locals = append(locals, local)
		m, err := local.Machine(t.Context(), 0)
		require.NoError(t, err)
		system.Machines = append(system.Machines, m)
	}
	return locals, system
}

func synthesise(t *testing.T, system *cfsm.System) *Global {
	t.Helper()
	a, err := cfsm.NewAnalysis(system, cfsm.Options{})
	require.NoError(t, err)
	c, err := a.Conversation(t.Context())
	require.NoError(t, err)
	net, err := petri.Synthesise(lts.Budget{}, c.Runs)
	require.NoError(t, err)
	return FromNet(net, c.Interactions)
}

func TestDataTransferComesBackWithOneForkOneJoinAndALoop(t *testing.T) {
	g := parse(t, dataTransfer)
	assert.Equal(t, dataTransfer, g.String())
	require.NoError(t, g.WellFormed(t.Context(), 0))
	_, system := projections(t, g)
	count := map[Op]int{}
	for _, e := range synthesise(t, system).Equations {
		count[e.Op]++
	}
	assert.Equal(t, map[Op]int{Message: 4, Fork: 1, Join: 1, Choice: 1, Merge: 1, End: 1}, count)
}

func TestIllFormedTypes(t *testing.T) {
	for why, text := range map[string]string{
		"two threads":     "def x0 = x1 | x2  x1 + x2 = x3  x3 = A -> B : m ; x4  x4 = end in x0",
		"a join can wait": "def x0 = x1 + x2  x1 | x2 = x3  x3 = A -> B : m ; x4  x4 = end in x0",
		"both A and B":    "def x0 = x1 + x2  x1 = A -> B : m ; x3  x2 = B -> A : n ; x4  x3 + x4 = x5  x5 = end in x0",
		"projection onto": "def x0 = x1 + x2  x1 = A -> B : m ; x3  x2 = A -> B : n ; x4  " +
			"x3 = C -> B : o ; x5  x4 = end  x5 = end in x0",
	} {
		err := parse(t, text).WellFormed(t.Context(), 0)
		require.ErrorIs(t, err, ErrIllFormed)
		assert.ErrorContains(t, err, why)
	}
}

// generator writes the equations of a random type over the roles A, B and C, which it counts round from 0.
type generator struct {
	random    *rand.Rand
	text      string
	variables int
}

func (g *generator) fresh() string {
	g.variables++
	return fmt.Sprint("x", g.variables)
}

func (g *generator) message(at string, from, to int) (next string) {
	next = g.fresh()
	g.text += fmt.Sprintf(" %s = %c -> %c : m%d ; %s\n", at, 'A'+from%3, 'A'+to%3, g.variables, next)
	return next
}

// announce passes a role's choice on to both others.
func (g *generator) announce(at string, from int) (next string) {
	return g.message(g.message(at, from, from+1), from+1, from+2)
}

// block writes a message, a sequence, parallel threads, a choice or a loop from one variable to the one it returns.
func (g *generator) block(at string, depth int) (next string) {
	kind := g.random.IntN(5)
	from := g.random.IntN(3)
	x, y, joined := g.fresh(), g.fresh(), g.fresh()
	switch {
	case depth == 0 || kind == 0:
		return g.message(at, from, from+1+g.random.IntN(2))
	case kind == 1:
		return g.block(g.block(at, depth-1), depth-1)
	case kind == 2:
		left := g.block(x, depth-1)
		right := g.block(y, depth-1)
		g.text += fmt.Sprintf(" %s = %s | %s\n %s | %s = %s\n", at, x, y, left, right, joined)
		return joined
	case kind == 3:
		left := g.block(g.announce(x, from), depth-1)
		right := g.announce(y, from)
		g.text += fmt.Sprintf(" %s = %s + %s\n %s + %s = %s\n", at, x, y, left, right, joined)
		return joined
	}
	back := g.block(g.announce(x, from), depth-1)
	next = g.announce(y, from)
	g.text += fmt.Sprintf(" %s + %s = %s\n %s = %s + %s\n", at, back, joined, joined, x, y)
	return next
}

func randomGlobal(t *testing.T, seed uint64) *Global {
	t.Helper()
	g := &generator{random: rand.New(rand.NewPCG(seed, 0))}
	end := g.block("x0", 2)
	return parse(t, "def"+g.text+" "+end+" = end in x0")
}

func printed(t *testing.T) func(*cfsm.Traces, error) string {
	t.Helper()
	return func(traces *cfsm.Traces, err error) string {
		require.NoError(t, err)
		return fmt.Sprint(traces.Actions, traces.Automaton)
	}
}

func TestTheoremsOfGeneralisedTypes(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	traces := printed(t)
	wellFormed := 0
	for seed := range uint64(80) {
		g := randomGlobal(t, seed)
		if g.WellFormed(ctx, 0) != nil {
			continue
		}
		wellFormed++
		locals, system := projections(t, g)
		expected := traces(system.Traces(ctx, 1, 0))
		require.Equal(t, expected, traces(g.Traces(ctx, 1, 0)), "a type has the traces of its machines\n%s", g)
		require.Equal(t, expected, traces(LocalTraces(ctx, locals, 1, 0)), "and of its projections\n%s", g)

		a, err := cfsm.NewAnalysis(system, cfsm.Options{Plain: true, Bound: 2})
		require.NoError(t, err)
		require.Equal(t, cfsm.Safe, a.Safety(ctx).Verdict, g)

		_, again := projections(t, synthesise(t, system))
		require.Equal(t, expected, traces(again.Traces(ctx, 1, 0)), "synthesis undoes projection\n%s", g)
		for _, m := range system.Machines {
			l, err := LocalOf(ctx, m, 0)
			require.NoError(t, err)
			back, err := l.Machine(ctx, 0)
			require.NoError(t, err)
			require.Equal(t, m, back, "types and machines round-trip\n%s", l)
		}
	}
	assert.Greater(t, wellFormed, 40)
}

func TestSyntaxErrorsHaveLineAndColumn(t *testing.T) {
	for text, expected := range map[string]string{
		"def x0 = A -> B : m ; x1\nin x0":          "1:23:",
		"def x0 = end\n    x0 = end in x0":         "2:5:",
		"def x0 = A -> A : m ; x1  x1 = end in x0": "1:",
		"def x0 = A -> B ; m ; x1  x1 = end in x0": "1:17:",
	} {
		_, err := ParseGlobal(text)
		assert.ErrorContains(t, err, expected)
	}
}

func FuzzParseGlobal(f *testing.F) {
	f.Add(dataTransfer)
	f.Add(`def x0 = "A b" -> end : "in" ; x1, x1 = end in x0`)
	f.Fuzz(func(t *testing.T, text string) {
		if g, err := ParseGlobal(text); err != nil {
			require.ErrorAs(t, err, new(*cfsm.SyntaxError))
		} else {
			require.Equal(t, g.String(), parse(t, g.String()).String())
		}
	})
}

func FuzzParseLocals(f *testing.F) {
	f.Add("A: def x0 = x1 (+) x2  x1 = B!a.x3  x2 = x4  x3 + x4 = x5  x5 = end in x0\n" +
		"B: def x0 = x1 & x2  x1 = A?a.x3 x2 = end x3 = end in x0")
	spelt := func(locals []*Local) (text string) {
		for _, l := range locals {
			text += l.String()
		}
		return text
	}
	f.Fuzz(func(t *testing.T, text string) {
		locals, err := ParseLocals(text)
		if err != nil {
			require.ErrorAs(t, err, new(*cfsm.SyntaxError))
			return
		}
		again, err := ParseLocals(spelt(locals))
		require.NoError(t, err)
		require.Equal(t, spelt(locals), spelt(again))
	})
}

func TestChoosersAreTheFirstSendersThatASearchFinds(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		net := &petri.Net{Places: 6}
		place := func() petri.Place { return petri.Place(random.IntN(net.Places)) }
		for range 9 {
			in := slices.Compact([]petri.Place{place(), place()}[:1+random.IntN(5)/4])
			label := []lts.Label{lts.Tau, lts.Tau, 0, 1, 2}[random.IntN(5)]
			step := petri.Transition{Label: label, In: in, Out: []petri.Place{place()}}
			net.Transitions = append(net.Transitions, step)
		}
		for p := range petri.Place(net.Places) {
			net.Transitions = append(net.Transitions, petri.Transition{Label: lts.Tau, In: []petri.Place{p}})
		}
		g := FromNet(net, []cfsm.Interaction{{From: "A", To: "B"}, {From: "B", To: "C"}, {From: "C", To: "A"}})
		choosers := g.choosers()
		for _, e := range g.Equations {
			if e.Op != Choice {
				continue
			}
			want, got := activeSenders(g.successors(), e), choosers(e)
			require.Subset(t, want, got, "seed %d", seed)
			require.Equal(t, min(len(want), 2), min(len(got), 2), "seed %d", seed)
		}
	}
}
