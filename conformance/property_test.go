package conformance_test

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// depth is the length up to which runs are compared. Their number grows exponentially with it.
const depth = 7

var allChannels = []cfsm.Channels{cfsm.Mailbox, cfsm.FIFO, cfsm.Unordered}

// repeats tells whether some message is drawn twice.
func repeats(doc *bpmn.Document) bool {
	names := map[string]string{}
	for _, m := range doc.Messages {
		names[m.ID] = m.Name
	}
	seen := map[string]bool{}
	for _, f := range doc.Choreographies[0].MessageFlows {
		seen[f.Source+" "+f.Target+" "+names[f.Message]] = true
	}
	return len(seen) < len(doc.Choreographies[0].MessageFlows)
}

func TestVerdictsAndDiagramsAgreeWithANaiveExplorer(t *testing.T) {
	t.Parallel()
	count := map[string]int{}
	for seed := range seeds(240) {
		s := sketch.Random(seed)
		options := conformance.Options{Channels: allChannels[seed%3], MaxStates: 200_000}
		context := fmt.Sprintf("seed %d, %s\n%s", seed, options.Channels, s.Sketch())
		xml, result := conformance.Convert(t.Context(), options, conformance.BPMN, sketched(s.Sketch()))
		require.NotEqual(t, conformance.ExitBug, result.ExitCode(), "%v\n%s", result.Findings, context)
		all := explore(s, options.Channels)
		verdict := conformance.Unsafe
		if all.safe() {
			verdict = conformance.Safe
		}
		// The fault that the product found may lie beyond where the naive search was cut.
		mayHaveMissed := len(all.cut) > 0 && verdict == conformance.Safe && result.Verdict != conformance.Safe
		if mayHaveMissed || result.ExitCode() >= conformance.ExitUnusable {
			count["beyond the naive bounds"]++
			continue
		}
		count[string(result.Verdict)]++
		require.Equal(t, verdict, result.Verdict, context)
		if result.SessionCompatible == conformance.Yes && options.Channels == cfsm.FIFO {
			require.Equal(t, conformance.Exact, result.Fidelity, context)
		}
		if hasStuckEnd(xml) {
			count["stuck"]++
			require.Subset(t, []string{"."}, all.runs(depth), "a complete run has a message\n%s", context)
			wellDrawn(t, xml, context)
			lawful(t, xml, context)
			continue
		}
		// The diagram shows the synchronous runs, unless a note on it says otherwise.
		if xml != nil && !bytes.Contains(xml, []byte("Messages can cross")) {
			all = explore(s, synchronous)
		}
		if len(all.cut) > 0 || bytes.Contains(xml, []byte("It covers runs")) {
			continue
		}
		expected := all.runs(depth)
		if xml == nil {
			require.Empty(t, expected, context)
			continue
		}
		count[string(result.Fidelity)]++
		require.Equal(t, expected, played(parsed(t, xml)).runs(depth), context)
		wellDrawn(t, xml, context)
		lawful(t, xml, context)
	}
	t.Log(count)
	for _, kind := range []string{"safe", "unsafe", "exact", "send-order", "partial", "stuck"} {
		assert.Positive(t, count[kind], kind)
	}
}

func TestReductionsChangeNothing(t *testing.T) {
	t.Parallel()
	compared := uint64(0)
	for seed := range seeds(120) {
		text := sketch.Random(seed + 1<<20).Sketch() // other models than the naive explorer gets
		options := conformance.Options{Channels: allChannels[seed%3], MaxStates: 40_000}
		reduced, fast := conformance.Convert(t.Context(), options, conformance.Global, sketched(text))
		options.Unreduced = true
		plain, slow := conformance.Convert(t.Context(), options, conformance.Global, sketched(text))
		if slow.ExitCode() > conformance.ExitErrors || slices.Contains(rulesOf(slow), "bound-reached") {
			continue
		}
		compared++
		require.Equal(t, slow.Verdict, fast.Verdict, "seed %d\n%s", seed, text)
		// Only a search that closes can call a message dead, and after an error the plain one may not close.
		proved := func(r *conformance.Result) []string {
			return slices.DeleteFunc(rulesOf(r), func(rule string) bool {
				return rule == "dead-message" && r.Verdict == conformance.Unsafe
			})
		}
		require.Equal(t, proved(slow), proved(fast), "seed %d\n%s", seed, text)
		require.Equal(t, string(plain), string(reduced), "seed %d\n%s", seed, text)
	}
	assert.Greater(t, compared, seeds(120)/2)
}

// wideSystem is a buyer with parallel suppliers, two times in three with a mistake.
func wideSystem(seed uint64) sketch.System {
	s := sketch.Family("fanout", 5)
	if seed%2 == 1 {
		s = sketch.Family("rich", 3)
	}
	// The next bits of the seed pick suppliers that also act by themselves, mostly after their dealings with the buyer.
	for i, role := range []string{"S0", "S1", "S2"} {
		if seed>>(i+1)&1 == 0 {
			continue
		}
		at := len(s[role].Parts)
		if seed%7 == 0 {
			at = 0
		}
		note := &sketch.Term{Op: sketch.Send, Peer: sketch.Box, Label: "note"}
		s[role].Parts = slices.Insert(s[role].Parts, at, note)
		s[sketch.Box] = nil
	}
	if seed%3 > 0 {
		sketch.Mutate(s, seed)
	}
	return s
}

// A wide block is explored as threads. With or without mistakes, that must give what the whole machine gives.
func TestThreadsChangeNothingInWideBlocks(t *testing.T) {
	t.Parallel()
	type outcome struct {
		verdict cfsm.Verdict
		rules   map[string]bool
		runs    string
	}
	analyse := func(a *cfsm.Analysis, converse func(context.Context) (*cfsm.Conversation, error)) outcome {
		safety := a.Safety(t.Context())
		o := outcome{verdict: safety.Verdict, rules: map[string]bool{}}
		violations, err := a.Compatibility(t.Context())
		require.NoError(t, err)
		for _, v := range violations {
			o.rules[string(v.Condition)] = true
		}
		for _, example := range safety.Counterexamples {
			for _, f := range example.Faults {
				o.rules[string(f.Kind)] = true
			}
		}
		c, err := converse(t.Context())
		require.NoError(t, err)
		flat, err := c.Runs.Flatten(lts.Budget{})
		require.NoError(t, err)
		o.runs = flat.String()
		return o
	}
	for seed := range seeds(40) {
		s := wideSystem(seed)
		doc := parsed(t, []byte(sketch.BPMN(s.Sketch())))
		sources := []meaning.Source{{Document: doc, Collaboration: doc.Collaborations[0]}}
		options := cfsm.Options{Channels: cfsm.Mailbox, MaxStates: 400_000}
		model, err := meaning.Interpret(t.Context(), sources, meaning.Options{Options: options})
		require.NoError(t, err)
		system, err := model.Whole(t.Context())
		require.NoError(t, err)
		whole, err := cfsm.NewAnalysis(system, options)
		require.NoError(t, err)
		if _, err = whole.Conversation(t.Context()); err == nil {
			expected := analyse(whole, whole.Conversation)
			require.Equal(t, expected, analyse(model.Analysis, model.Conversation), "seed %d\n%s", seed, s.Sketch())
		}
	}
}

func TestConvertedAndProjectedModelsConform(t *testing.T) {
	t.Parallel()
	var none conformance.Options
	count := map[string]int{}
	for seed := range seeds(150) {
		text := sketch.Protocol(seed).Sketch()
		xml, converted := conformance.Convert(t.Context(), none, conformance.BPMN, sketched(text))
		require.Equal(t, conformance.ExitPassed, converted.ExitCode(),
			"seed %d: %v\n%s", seed, converted.Findings, text)
		count["diagrams"]++
		lawful(t, xml, text)
		if wellDrawn(t, xml, text) > 0 {
			count["with crossings"]++
		}
		if repeats(parsed(t, xml)) {
			count["with repeats"]++
		}
		result := conformance.Conform(t.Context(), none, sketched(text), inMemory("agreed.bpmn", xml))
		require.Equal(t, conformance.Yes, result.Conforms, "seed %d: %v", seed, result.Findings)
		pools, projected := conformance.Project(t.Context(), none, conformance.BPMN, inMemory("agreed.bpmn", xml))
		if converted.SessionCompatible == conformance.Yes && converted.Verdict == conformance.Safe {
			require.NotNil(t, pools, "seed %d: %v\n%s", seed, projected.Findings, text)
		} else if pools == nil {
			continue
		}
		count["projected"]++
		wellDrawn(t, pools, text)
		lawfulPools(t, pools, text)
		first := parsed(t, pools).Collaborations[0].Participants[0].Name
		for _, options := range []conformance.Options{none, {Participant: first}} {
			agreed := inMemory("agreed.bpmn", xml)
			result = conformance.Conform(t.Context(), options, inMemory("pools.bpmn", pools), agreed)
			require.Equal(t, conformance.Yes, result.Conforms, "seed %d: %v", seed, result.Findings)
			require.Equal(t, conformance.ExitPassed, result.ExitCode(), "seed %d: %v", seed, result.Findings)
		}
	}
	t.Log(count)
	// At most one diagram in 20 has a crossing, and one in 10 draws a message twice.
	assert.LessOrEqual(t, 20*count["with crossings"], count["diagrams"])
	assert.LessOrEqual(t, 10*count["with repeats"], count["diagrams"])
}

func TestMutantsFailWithARunThatTellsThemApart(t *testing.T) {
	t.Parallel()
	var none conformance.Options
	caught := uint64(0)
	for seed := range seeds(150) {
		s := sketch.Protocol(seed)
		agreed, _ := conformance.Convert(t.Context(), none, conformance.BPMN, sketched(s.Sketch()))
		sketch.Mutate(s, seed)
		result := conformance.Conform(t.Context(), none, sketched(s.Sketch()), inMemory("agreed.bpmn", agreed))
		mutant, _ := conformance.Convert(t.Context(), none, conformance.BPMN, sketched(s.Sketch()))
		if mutant == nil || hasStuckEnd(mutant) || result.Conforms == conformance.Undecided {
			require.NotEqual(t, conformance.ExitPassed, result.ExitCode(), "seed %d", seed)
			continue
		}
		before, after := played(parsed(t, agreed)), played(parsed(t, mutant))
		if result.Conforms == conformance.Yes {
			require.Equal(t, before.runs(depth), after.runs(depth), "seed %d: %v", seed, result.Findings)
			continue
		}
		caught++
		isDifference := func(f conformance.Finding) bool { return strings.HasSuffix(string(f.Rule), "-interaction") }
		f := result.Findings[slices.IndexFunc(result.Findings, isDifference)]
		var run []string
		for _, step := range f.Trace {
			run = append(run, step.From+">"+step.To+":"+step.Message)
		}
		agreedNext, mutantNext := before.after(run), after.after(run)
		require.NotEmpty(t, agreedNext, "seed %d: %v", seed, f)
		require.NotEmpty(t, mutantNext, "seed %d: %v", seed, f)
		require.NotEqual(t, agreedNext, mutantNext, "seed %d: %v", seed, f)
	}
	assert.Greater(t, caught, seeds(150)/4)
}
