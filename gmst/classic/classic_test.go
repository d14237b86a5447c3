package classic

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

const (
	commit = "rec t . A -> B : { act . B -> C : sig . A -> C : commit . t, " +
		"quit . B -> C : save . A -> C : finish . end }"
	commitTypes = `A: rec t . { B!act; C!commit; t, B!quit; C!finish; end }
		B: rec t . { A?act; C!sig; t, A?quit; C!save; end }
		C: rec t . { B?sig; A?commit; t, B?save; A?finish; end }`
	remarkOthers = " B: { A!a; end, A!b; end }  C: { A!c; end, A!d; end }"
)

func global(t *testing.T, text string) *Global {
	t.Helper()
	g, err := ParseGlobal(text)
	require.NoError(t, err, text)
	return g
}

func locals(t *testing.T, text string) ([]*Local, *cfsm.System) {
	t.Helper()
	types, err := ParseLocals(text)
	require.NoError(t, err, text)
	system := &cfsm.System{}
	for _, l := range types {
		system.Machines = append(system.Machines, l.Machine())
	}
	return types, system
}

// spelling ignores layout and the names of variables.
func spelling(text fmt.Stringer) string {
	return strings.NewReplacer("t0", "t", "t1", "t").Replace(strings.Join(strings.Fields(text.String()), " "))
}

func TestCommitProtocol(t *testing.T) {
	types, system := locals(t, commitTypes)
	g, err := Synthesise(t.Context(), system, 0)
	require.NoError(t, err)
	assert.Equal(t, commit, spelling(g))
	carol, err := g.Project(t.Context(), "C")
	require.NoError(t, err)
	assert.Equal(t, "C: rec t . { B?save; A?finish; end, B?sig; A?commit; t }", spelling(carol))
	assert.True(t, carol.Subtype(types[2]) && types[2].Subtype(carol))
	assert.Contains(t, g.Scribble("commit"), "choice at A {")
}

func TestRemark(t *testing.T) {
	_, system := locals(t, "A: { B?a; C?c; end, B?b; C?d; end }"+remarkOthers)
	_, err := Synthesise(t.Context(), system, 0)
	require.ErrorIs(t, err, ErrNoType)
	_, system = locals(t, "A: { B?a; { C?c; end, C?d; end }, B?b; { C?c; end, C?d; end } }"+remarkOthers)
	g, err := Synthesise(t.Context(), system, 0)
	require.NoError(t, err)
	assert.Equal(t, "B -> A : { a . C -> A : { c . end, d . end }, b . C -> A : { c . end, d . end } }", spelling(g))
}

func TestBuyerAndSeller(t *testing.T) {
	_, system := locals(t, `
		Buyer: rec t . Seller!title; Seller?quote;
			{ Seller!ok; Seller!addrs; Seller?date; end, Seller!retry; t }
		Seller: rec t . Buyer?title; Buyer!quote;
			{ Buyer?ok; Buyer?addrs; Buyer!date; end, Buyer?retry; t }`)
	g, err := Synthesise(t.Context(), system, 0)
	require.NoError(t, err)
	assert.Equal(t, "rec t . Buyer -> Seller : title . Seller -> Buyer : quote . Buyer -> Seller : "+
		"{ ok . Buyer -> Seller : addrs . Seller -> Buyer : date . end, retry . t }", spelling(g))
}

// traces lists the traces of a global type up to a length.
func traces(g *Global, length int) []string {
	var all []string
	for _, step := range g.Steps() {
		all = append(all, step.Action.String())
		if length > 1 {
			for _, rest := range traces(step.Next, length-1) {
				all = append(all, step.Action.String()+"; "+rest)
			}
		}
	}
	slices.Sort(all)
	return all
}

// machineTraces lists the traces of machines from a state, as traces does.
func machineTraces(t *cfsm.Traces, state, length int) (all []string) {
	for _, e := range t.Edges[state] {
		all = append(all, t.Actions[e.Label].String())
		if length > 1 {
			for _, rest := range machineTraces(t, e.To, length-1) {
				all = append(all, t.Actions[e.Label].String()+"; "+rest)
			}
		}
	}
	slices.Sort(all)
	return all
}

func TestASecondMessageMayOvertakeTheFirstReceive(t *testing.T) {
	all := traces(global(t, "A -> B : a . A -> C : b . end"), 9)
	complete := slices.DeleteFunc(all, func(trace string) bool { return strings.Count(trace, ";") < 3 })
	assert.Equal(t, []string{
		"A B!a; A B?a; A C!b; A C?b",
		"A B!a; A C!b; A B?a; A C?b",
		"A B!a; A C!b; A C?b; A B?a",
	}, complete)
}

func TestProjectionMergesReceivesOnly(t *testing.T) {
	merged, err := global(t, "A -> B : { x . B -> C : p . end, y . B -> C : q . end }").Project(t.Context(), "C")
	require.NoError(t, err)
	assert.Equal(t, "C: { B?p; end, B?q; end }", spelling(merged))
	for _, text := range []string{
		"A -> B : { x . C -> B : p . end, y . C -> B : q . end }",
		"A -> B : { x . B -> C : p . end, y . end }",
	} {
		assert.ErrorIs(t, global(t, text).WellFormed(t.Context()), ErrNoType)
	}
}

func TestSubtyping(t *testing.T) {
	of := func(text string) *Local {
		types, _ := locals(t, "A: "+text+" B: end")
		return types[0]
	}
	assert.True(t, of("B?x; end").Subtype(of("{ B?x; end, B?y; end }")))
	assert.False(t, of("{ B?x; end, B?y; end }").Subtype(of("B?x; end")))
	assert.False(t, of("B!x; end").Subtype(of("{ B!x; end, B!y; end }")))
	assert.True(t, of("rec t . B!x; t").Subtype(of("B!x; rec t . B!x; B!x; t")))
}

func TestOnlyBasicMachinesHaveAType(t *testing.T) {
	for text, why := range map[string]string{
		"{ B!x; end, B?y; end }": "both send and receive",
		"{ B!x; end, C!y; end }": "both B and C",
	} {
		_, system := locals(t, "A: "+text+" B: end C: end")
		_, err := LocalOf(t.Context(), system.Machines[0])
		require.ErrorIs(t, err, ErrNoType)
		assert.ErrorContains(t, err, why)
	}
}

// randomGlobal writes a body for "rec t" over three roles. One choice in three has two branches.
func randomGlobal(r *rand.Rand, depth int, guarded bool) string {
	if depth == 0 || guarded && r.IntN(5) == 0 {
		return []string{"end", "t"}[r.IntN(2)]
	}
	from := r.IntN(3)
	var branches []string
	for _, label := range r.Perm(3)[:1+r.IntN(3)/2] {
		branches = append(branches, fmt.Sprintf("m%d . %s", label, randomGlobal(r, depth-1, true)))
	}
	to := (from + 1 + r.IntN(2)) % 3
	return fmt.Sprintf("%c -> %c : { %s }", 'A'+from, 'A'+to, strings.Join(branches, ", "))
}

func project(t *testing.T, g *Global) *cfsm.System {
	t.Helper()
	system := &cfsm.System{}
	for _, role := range g.Roles() {
		l, err := g.Project(t.Context(), role)
		require.NoError(t, err)
		back, err := LocalOf(t.Context(), l.Machine())
		require.NoError(t, err)
		require.True(t, back.Subtype(l) && l.Subtype(back), "types and machines round-trip: %s", l)
		system.Machines = append(system.Machines, l.Machine())
	}
	return system
}

func TestTheoremsOfClassicalTypes(t *testing.T) {
	t.Parallel()
	const length = 6
	r := rand.New(rand.NewPCG(1, 1))
	wellFormed := 0
	for range 3000 {
		g := global(t, "rec t . "+randomGlobal(r, 4, false))
		if g.WellFormed(t.Context()) != nil {
			continue
		}
		wellFormed++
		system := project(t, g)
		actual, err := system.Traces(t.Context(), length, 0)
		require.NoError(t, err)
		ofType := traces(g, length)
		require.Equal(t, machineTraces(actual, 0, length), ofType, "a type has the traces of its projections\n%s", g)

		a, err := cfsm.NewAnalysis(system, cfsm.Options{Plain: true, Bound: 2})
		require.NoError(t, err)
		violations, err := a.Compatibility(t.Context())
		require.NoError(t, err)
		require.Empty(t, violations, g)
		require.Equal(t, cfsm.Safe, a.Safety(t.Context()).Verdict, g)

		again, err := Synthesise(t.Context(), system, 0)
		require.NoError(t, err, g)
		require.Equal(t, ofType, traces(again, length), "synthesis undoes projection\n%s\n%s", g, again)
	}
	assert.Greater(t, wellFormed, 300)
}

func TestBadTextIsLocated(t *testing.T) {
	for text, expected := range map[string]string{
		"A: B!x;\n   loop B: end": "2:4:",
		"A: rec t . t":            "1:12:",
		"A: B!x; end":             "1:4:",
		"A: " + strings.Repeat("{", 2*maxNesting) + "}": "nest",
	} {
		_, err := ParseLocals(text)
		assert.ErrorContains(t, err, expected)
	}
}

func FuzzParseGlobal(f *testing.F) {
	f.Add(commit)
	f.Fuzz(func(t *testing.T, text string) {
		if g, err := ParseGlobal(text); err != nil {
			require.ErrorAs(t, err, new(*cfsm.SyntaxError))
		} else {
			require.Equal(t, g.String(), global(t, g.String()).String())
		}
	})
}

func FuzzParseLocals(f *testing.F) {
	f.Add(commitTypes)
	f.Fuzz(func(t *testing.T, text string) {
		types, err := ParseLocals(text)
		if err != nil {
			require.ErrorAs(t, err, new(*cfsm.SyntaxError))
			return
		}
		printed := fmt.Sprint(types)
		again, _ := locals(t, printed[1:len(printed)-1])
		require.Equal(t, printed, fmt.Sprint(again))
	})
}
