package conformance_test

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/executor"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

const orderOfReceipt = "order-of-receipt"

var asSent = conformance.Options{Order: conformance.OrderSent}

// breaksSequenceRule tells whether a check of the diagram finds a task whose initiator cannot know when to start.
func breaksSequenceRule(t *testing.T, options conformance.Options, diagram []byte) bool {
	t.Helper()
	result := conformance.Check(t.Context(), options, inMemory("diagram.bpmn", diagram))[0]
	return strings.Contains(fmt.Sprint(result.Findings), "cannot know when to start")
}

func TestTheOrderOfReceiptGetsANote(t *testing.T) {
	t.Parallel()
	strict := conformance.Options{Strict: true}
	for _, format := range []conformance.Format{conformance.BPMN, conformance.SVG, conformance.Global} {
		_, result := conformance.Convert(t.Context(), strict, format, formatCase("relay.bpmn"))
		require.Equal(t, []string{orderOfReceipt}, rulesOf(result))
		assert.Regexp(t, `"Notice".* before "Result".*Use --order sent`, result.Findings[0].Message)
		assert.Equal(t, conformance.ExitPassed, result.ExitCode())
	}
}

func TestTheOrderOfTheSendsIsEnforcedAndConforms(t *testing.T) {
	t.Parallel()
	relay := formatCase("relay.bpmn")
	sent, result := conformance.Convert(t.Context(), asSent, conformance.BPMN, relay)
	assert.Empty(t, result.Findings)
	assert.Equal(t, conformance.SendOrder, result.Fidelity)
	assert.Equal(t, "Delay Notice Result | Delay Result Notice", completeRuns(parsed(t, sent), depth))
	strict := conformance.Options{Strict: true}
	assert.Empty(t, conformance.Check(t.Context(), strict, inMemory("sent.bpmn", sent))[0].Findings)
	for _, relation := range []conformance.Relation{conformance.Equal, conformance.Subset, conformance.Bisimilar} {
		strict.Relation = relation
		result = conformance.Conform(t.Context(), strict, relay, inMemory("sent.bpmn", sent))
		assert.Equal(t, conformance.ExitPassed, result.ExitCode(), "%s: %v", relation, result.Findings)
	}
}

func TestAnOrderBetweenTheTwoDoesNotConform(t *testing.T) {
	t.Parallel()
	const (
		pools = "pool A\nstart -> !Z:a -> end\npool B\nstart -> !Z:b -> end\npool C\nstart -> !Z:c -> end\n" +
			"pool Z\nstart -> ?A:a -> ?B:b -> ?C:c -> end"
		fork = "choreography Plan\nstart -> f=and -> A>Z:a -> end\n"
	)
	for agreed, conforms := range map[string]conformance.Answer{
		"choreography Plan\nstart -> A>Z:a -> B>Z:b -> C>Z:c -> end": conformance.Yes,
		fork + "f -> B>Z:b -> end\nf -> C>Z:c -> end":                conformance.Yes,
		fork + "f -> B>Z:b -> C>Z:c -> end":                          conformance.No,
	} {
		file := inMemory("agreed.bpmn", sketch.BPMN(agreed))
		result := conformance.Conform(t.Context(), conformance.Options{}, sketched(pools), file)
		assert.Equal(t, conforms, result.Conforms, agreed)
	}
}

func TestABlackBoxKeepsTheOrderOfReceipt(t *testing.T) {
	t.Parallel()
	model := sketched("pool A\nstart -> !B:a -> ?C:b -> end\nbox B\nbox C")
	_, result := conformance.Convert(t.Context(), asSent, conformance.BPMN, model)
	require.Equal(t, []string{orderOfReceipt}, rulesOf(result))
	assert.Contains(t, result.Findings[0].Message, "black box")
}

func TestInstancesOverlapInTheOrderOfTheSends(t *testing.T) {
	t.Parallel()
	const text = "pool C\nstart -> !S:ask -> !S:ask -> ?S:answer -> ?S:answer -> end\n" +
		"pool S\nstart/message ?C:ask -> !Z:log -> !C:answer -> end\nbox Z"
	xml, result := conformance.Convert(t.Context(), asSent, conformance.BPMN, sketched(text))
	require.NotNil(t, xml, result.Findings)
	assert.Contains(t, completeRuns(parsed(t, xml), depth), "ask ask log log answer answer")
	result = conformance.Conform(t.Context(), conformance.Options{}, sketched(text), inMemory("sent.bpmn", xml))
	assert.Equal(t, conformance.Yes, result.Conforms, result.Findings)
}

func TestAnUnknownOrderIsRefused(t *testing.T) {
	t.Parallel()
	xml, result := conformance.Convert(t.Context(), conformance.Options{Order: "read"}, conformance.BPMN, order)
	assert.Nil(t, xml)
	assert.Equal(t, conformance.ExitUnusable, result.ExitCode())
}

// A hub asks its partners in parallel or in turn, and they answer when they like.
func TestWideModelsInTheOrderOfTheSends(t *testing.T) {
	t.Parallel()
	const partners = 16
	inTurn, others := "pool Hub\nstart", ""
	for i := range partners {
		inTurn += fmt.Sprintf(" -> !P%d:ask", i)
		others += fmt.Sprintf("pool P%d\nstart/message ?Hub:ask -> !Hub:answer -> end\n", i)
	}
	for i := range partners {
		inTurn += fmt.Sprintf(" -> ?P%d:answer", i)
	}
	texts := []string{inTurn + " -> end\n" + others}
	for _, family := range []string{"fanout", "rich", "shared", "hub", "optional"} {
		texts = append(texts, sketch.Family(family, partners).Sketch())
	}
	for _, text := range texts {
		xml, result := conformance.Convert(t.Context(), asSent, conformance.BPMN, sketched(text))
		require.NotNil(t, xml, result.Findings)
		assert.Less(t, countOf(string(xml), bpmn.ChoreographyTask), 10*partners)
		assert.NotContains(t, rulesOf(result), orderOfReceipt)
		result = conformance.Conform(t.Context(), conformance.Options{}, sketched(text), inMemory("sent.bpmn", xml))
		assert.Equal(t, conformance.Yes, result.Conforms, result.Findings)
	}
}

func TestGeneratedSendOrdersAgreeWithTheExecutor(t *testing.T) {
	t.Parallel()
	var compared, wider, noted atomic.Uint64
	count := seeds(120)
	all := eachOracleModel(t, count, func(m oracleModel) {
		xml := m.XML()
		options := m.options()
		options.MaxStates = executor.DefaultMaxStates
		usual, result := conformance.Convert(t.Context(), options, conformance.BPMN, inMemory("model.bpmn", xml))
		// A diagram with stuck ends has only the order of the sends, and a test of its own.
		if usual == nil || hasStuckEnd(usual) {
			return
		}
		hasNote := slices.Contains(rulesOf(result), orderOfReceipt)
		if hasNote != breaksSequenceRule(t, conformance.Options{MaxStates: options.MaxStates}, usual) {
			m.fail(t, "", xml, fmt.Sprint("the note and the check of the diagram disagree: ", result.Findings))
		}
		if hasNote {
			noted.Add(1)
		}
		options.Order = conformance.OrderSent
		diagram, result := conformance.Convert(t.Context(), options, conformance.BPMN, inMemory("model.bpmn", xml))
		if result.ExitCode() == conformance.ExitBug {
			m.fail(t, "", xml, fmt.Sprint(result.Findings))
		}
		outcomes, err := m.execute(xml)
		if diagram == nil || err != nil || isUndecided(result) || len(outcomes) > 1 ||
			outcomes[0].Verdict == executor.Beyond || outcomes[0].SendOrderRuns() == nil {
			return
		}
		lawful(t, diagram, fmt.Sprint("BPMNCHOR_SEED=", m.seed))
		drawn, err := executor.Choreography(diagram)
		if err != nil {
			m.fail(t, "", xml, err.Error())
			return
		}
		compared.Add(1)
		if difference := drawn.Difference(outcomes[0].SendOrderRuns()); difference != "" {
			m.fail(t, "", xml, "the order of the sends (+ only in the diagram, - only in the model): "+difference)
		}
		if synchronous := outcomes[0].SynchronousRuns(); synchronous != nil && drawn.Difference(synchronous) != "" {
			wider.Add(1)
		}
		result = conformance.Conform(t.Context(), options, inMemory("model.bpmn", xml), inMemory("sent.bpmn", diagram))
		if result.Conforms == conformance.No {
			m.fail(t, "", xml, fmt.Sprint("the order of the sends does not conform: ", result.Findings))
		}
	})
	if all {
		t.Logf("%d compared, %d wider than synchronous, %d notes", compared.Load(), wider.Load(), noted.Load())
		assert.Greater(t, compared.Load(), count/2)
		assert.Positive(t, wider.Load())
		assert.Positive(t, noted.Load())
	}
}
