package conformance_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/forced"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// forcedMarkings cuts every pool of some models into threads, and only the larger pools of others.
func forcedMarkings(seed uint64) int { return []int{0, 0, 12}[seed%3] }

// answers is all that an analysis says, but for its witnesses.
type answers struct {
	Verdict            cfsm.Verdict
	Endless            bool
	Dead               []cfsm.Interaction
	Broken, ObjectedTo []string
	Remarks            []string
	Crossing           bool
	Runs               *lts.Nested
}

// brokenConditions leaves out the receiver property, which only explains another violation.
func brokenConditions(violations []cfsm.Violation) (broken []string) {
	for _, v := range violations {
		if v.Condition != cfsm.Receiver {
			broken = append(broken, fmt.Sprint(v.Machine.Role, " ", v.Condition))
		}
	}
	slices.Sort(broken)
	return slices.Compact(broken)
}

func answersFor(
	ctx context.Context, source meaning.Source, options meaning.Options,
) (a answers, threads bool, err error) {
	model, err := meaning.Interpret(ctx, []meaning.Source{source}, options)
	if err != nil {
		return a, false, err
	}
	threads = slices.ContainsFunc(model.System.Machines, func(m *cfsm.Machine) bool { return m.Threads != nil })
	safety := model.Analysis.Safety(ctx)
	a = answers{Verdict: safety.Verdict}
	if safety.Verdict == cfsm.Safe {
		a.Endless = safety.Endless
		a.Dead = append(a.Dead, safety.Dead...) // which leaves an empty list nil
	}
	for _, remark := range model.Remarks {
		if safety.Verdict == cfsm.Safe || remark.Rule == meaning.LackOfSynchronisation {
			a.Remarks = append(a.Remarks, remark.Text)
		}
	}
	slices.Sort(a.Remarks)
	violations, err := model.Analysis.Compatibility(ctx)
	if err != nil {
		return a, threads, err
	}
	a.Broken = brokenConditions(violations)
	if violations, err = model.Analysis.Objections(ctx); err != nil {
		return a, threads, err
	}
	if safety.Verdict == cfsm.Safe {
		a.ObjectedTo = brokenConditions(violations)
	}
	c, err := model.Conversation(ctx)
	if err != nil {
		return a, threads, err
	}
	a.Crossing, a.Runs = c.Crossing, c.Runs
	return a, threads, nil
}

// holdThreadsAgainstLists tells whether the model got threads, and whether the sets answered everything.
func holdThreadsAgainstLists(
	t *testing.T, name string, xml []byte, options meaning.Options, markings int,
) (threads, decided bool) {
	t.Helper()
	doc := parsed(t, xml)
	source := meaning.Source{Document: doc, Collaboration: doc.Collaborations[0]}
	options.MaxStates = 100_000
	listing, _ := forced.Threads(t.Context(), 1<<30)
	want, _, err := answersFor(listing, source, options)
	if err != nil || want.Verdict == cfsm.Bounded {
		return false, false
	}
	ctx, products := forced.Threads(t.Context(), markings)
	got, threads, err := answersFor(ctx, source, options)
	if assert.NoError(t, err, name) {
		difference, err := lts.Compare(lts.NewBudget(t.Context(), options.MaxStates), want.Runs, got.Runs, lts.Equal)
		assert.NoError(t, err, name)
		assert.Nil(t, difference, name)
		assert.Equal(t, want.Runs.Len() == 0, got.Runs.Len() == 0, name)
		got.Runs = want.Runs // which may write the same runs with other blocks
		assert.Equal(t, want, got, name)
	}
	return threads, threads && products() == 0
}

func TestThreadsAnswerAsListedStatesDo(t *testing.T) {
	t.Parallel()
	var withThreads, onSets atomic.Int64
	all := eachOracleModel(t, seeds(300), func(m oracleModel) {
		options := meaning.Options{Options: cfsm.Options{Channels: m.channels}}
		for _, pair := range m.SharedDecisions() {
			options.Shared = append(options.Shared, meaning.SharedDecision{Gateways: pair})
		}
		name := fmt.Sprint("BPMNCHOR_SEED=", m.seed)
		threads, decided := holdThreadsAgainstLists(t, name, m.XML(), options, forcedMarkings(m.seed))
		if threads {
			withThreads.Add(1)
		}
		if decided {
			onSets.Add(1)
		}
	})
	t.Logf("%d models had threads, and the sets answered everything for %d", withThreads.Load(), onSets.Load())
	if all {
		assert.Greater(t, withThreads.Load(), int64(seeds(300)/4))
		assert.Greater(t, onSets.Load(), withThreads.Load()/2)
	}
}

func eachWideFamily(t *testing.T, n int, test func(t *testing.T, family string, variant sketch.Variant, text string)) {
	t.Helper()
	for _, family := range sketch.WideFamilies() {
		for _, variant := range sketch.Variants() {
			t.Run(family+"/"+string(variant), func(t *testing.T) {
				t.Parallel()
				test(t, family, variant, sketch.Wide(family, variant, n).Sketch())
			})
		}
	}
}

func TestSmallWideFamiliesAnswerAsListedStatesDo(t *testing.T) {
	t.Parallel()
	eachWideFamily(t, 2, func(t *testing.T, family string, _ sketch.Variant, text string) {
		t.Helper()
		for _, channels := range []cfsm.Channels{cfsm.Mailbox, cfsm.FIFO, cfsm.Unordered} {
			options := meaning.Options{Options: cfsm.Options{Channels: channels}}
			holdThreadsAgainstLists(t, fmt.Sprint(family, " ", channels), []byte(sketch.BPMN(text)), options, 0)
		}
	})
}

func TestWideFamiliesAreCheckedAndConverted(t *testing.T) {
	t.Parallel()
	const n = 20
	eachWideFamily(t, n, func(t *testing.T, family string, variant sketch.Variant, text string) {
		t.Helper()
		var none conformance.Options
		result := conformance.Check(t.Context(), none, sketched(text))[0]
		require.NotContains(t, rulesOf(result), "bound-reached")
		if variant == sketch.Faulty {
			require.Equal(t, conformance.Unsafe, result.Verdict)
			cause := fmt.Sprint(result.Findings[0])
			assert.Contains(t, cause, fmt.Sprint(n/2, `"`), "it names the faulty branch's message")
			return
		}
		require.Equal(t, conformance.Safe, result.Verdict)
		assert.Empty(t, rulesOf(result))
		if family == "deadline" {
			return // a choreography cannot show that any of its runs may be cut short, but state by state
		}
		diagram, converted := conformance.Convert(t.Context(), none, conformance.BPMN, sketched(text))
		require.Equal(t, conformance.Exact, converted.Fidelity, converted.Findings)
		conformed := conformance.Conform(t.Context(), none, sketched(text), inMemory("agreed.bpmn", diagram))
		assert.Equal(t, conformance.ExitPassed, conformed.ExitCode(), conformed.Findings)
	})
}

func TestEachParticipantOfAWideModelConforms(t *testing.T) {
	t.Parallel()
	for family, participants := range map[string][]string{
		"shared": {"Seller"}, "hub": {"Bank", "S3"}, "scatter": {"Head", "A3"}, "optional": {"Buyer", "S3"},
	} {
		text := sketch.Family(family, 20).Sketch()
		diagram, _ := conformance.Convert(t.Context(), conformance.Options{}, conformance.BPMN, sketched(text))
		for _, participant := range participants {
			options := conformance.Options{Participant: participant}
			result := conformance.Conform(t.Context(), options, sketched(text), inMemory("agreed.bpmn", diagram))
			assert.Equal(t, conformance.ExitPassed, result.ExitCode(), family, participant, result.Findings)
		}
	}
}

func TestAWideModelThatDeviatesInOneBranchIsToldSo(t *testing.T) {
	t.Parallel()
	for _, family := range []string{"shared", "hub", "scatter", "optional"} {
		text := sketch.Family(family, 20).Sketch()
		diagram, _ := conformance.Convert(t.Context(), conformance.Options{}, conformance.BPMN, sketched(text))
		renamed := strings.NewReplacer(":answer7\n", ":refusal\n").Replace(text)
		require.NotEqual(t, text, renamed)
		agreed := inMemory("agreed.bpmn", diagram)
		result := conformance.Conform(t.Context(), conformance.Options{}, sketched(renamed), agreed)
		assert.Contains(t, fmt.Sprint(result.Findings), "refusal", family)
		assert.NotContains(t, rulesOf(result), "bound-reached", family)
	}
}
