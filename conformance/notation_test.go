package conformance_test

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
	"github.com/bpmnchor/bpmnchor/testdata/standard"
)

// lawful asserts that an output keeps the rules of the standard. It may be called from any goroutine.
func lawful(t *testing.T, xml []byte, context string) {
	t.Helper()
	breaches, err := standard.Breaches(xml)
	if assert.NoError(t, err, context) {
		assert.Empty(t, breaches, context)
	}
}

// lawfulPools asserts that of a projection too, and that our own check finds nothing against the standard in it.
func lawfulPools(t *testing.T, xml []byte, context string) {
	t.Helper()
	lawful(t, xml, context)
	result := conformance.Check(t.Context(), conformance.Options{}, inMemory("pools.bpmn", xml))[0]
	assert.NotContains(t, rulesOf(result), "non-standard", context)
}

func lawfulDiagram(t *testing.T, file conformance.File) string {
	t.Helper()
	xml, result := conformance.Convert(t.Context(), conformance.Options{}, conformance.BPMN, file)
	require.NotNil(t, xml, result.Findings)
	lawful(t, xml, file.Name)
	wellDrawn(t, xml, file.Name)
	return string(xml)
}

// lawfulProjection also asserts that the pools conform.
func lawfulProjection(t *testing.T, agreed string) string {
	t.Helper()
	var none conformance.Options
	xml, result := conformance.Project(t.Context(), none, conformance.BPMN, inMemory("agreed", agreed))
	require.NotNil(t, xml, result.Findings)
	lawfulPools(t, xml, agreed)
	wellDrawn(t, xml, agreed)
	result = conformance.Conform(t.Context(), none, inMemory("pools.bpmn", xml), inMemory("agreed", agreed))
	assert.Equal(t, conformance.ExitPassed, result.ExitCode(), result.Findings)
	return string(xml)
}

func countOf(xml string, kind bpmn.Kind) int { return strings.Count(xml, "<bpmn:"+string(kind)+" ") }

// offerUnless is a shop that withdraws its offer if an event comes before the answer.
func offerUnless(trigger, definition string) conformance.File {
	xml := sketch.BPMN("pool S\nstart -> !C:offer -> g=wait -> ?C:accept -> end\n" +
		"g -> catch/" + trigger + " -> !C:withdraw -> end\nbox C")
	empty := "<" + trigger + "EventDefinition/>"
	return inMemory("offer.bpmn", strings.Replace(xml, empty, definition, 1))
}

func TestGeneratedOutputsKeepTheStandardsRules(t *testing.T) {
	t.Parallel()
	var races, projections atomic.Int64
	all := eachOracleModel(t, seeds(150), func(m oracleModel) {
		options, context := m.unreducedOptions(), fmt.Sprint("BPMNCHOR_SEED=", m.seed)
		options.Unreduced = false
		xml, _ := conformance.Convert(t.Context(), options, conformance.BPMN, inMemory("model.bpmn", m.XML()))
		if xml == nil {
			return
		}
		lawful(t, xml, context)
		races.Add(int64(countOf(string(xml), bpmn.EventBased)))
		options.Shared = nil
		pools, _ := conformance.Project(t.Context(), options, conformance.BPMN, inMemory("agreed", xml))
		if pools != nil {
			lawfulPools(t, pools, context)
			projections.Add(1)
		}
	})
	if all {
		assert.Positive(t, races.Load())
		assert.Positive(t, projections.Load())
	}
}

func TestAStepBehindAMergeIsRepeated(t *testing.T) {
	t.Parallel()
	xml, result := conformance.Project(t.Context(), conformance.Options{}, conformance.BPMN,
		formatCase("ebg-merge.classic"))
	require.NotNil(t, xml, result.Findings)
	lawfulPools(t, xml, "")
	assert.Equal(t, 2, strings.Count(string(xml), `name="yes">`), "only the receiver has it twice")

	diagram := lawfulDiagram(t, sketched("pool A\nstart -> g=wait -> ?B:early -> r=?C:go -> !B:done -> end\n"+
		"g -> r\nbox B\nbox C"))
	assert.Equal(t, 1, countOf(diagram, bpmn.EventBased))
	assert.Equal(t, 4, countOf(diagram, bpmn.ChoreographyTask), "only go is repeated")
}

func TestTasksThatShareNeitherSenderNorReceiverFollowAnExclusiveGateway(t *testing.T) {
	t.Parallel()
	diagram := lawfulDiagram(t, formatCase("interrupted-sends.bpmn"))
	assert.Zero(t, countOf(diagram, bpmn.EventBased))
	assert.Equal(t, 3, countOf(diagram, bpmn.ChoreographyTask))
}

func TestDurationsAndMultiplicitiesAreKept(t *testing.T) {
	t.Parallel()
	diagram := lawfulDiagram(t, formatCase("timer.bpmn"))
	assert.Contains(t, diagram, ">P3D</bpmn:timeDuration>")
	assert.Contains(t, diagram, `minimum="3" maximum="10"`)
}

func TestParallelReceiptsAfterAnEventBasedGateway(t *testing.T) {
	t.Parallel()
	pools := lawfulProjection(t, sketch.BPMN("choreography C\nstart -> A>B:ask -> x=xor -> B>A:no -> end\n"+
		"x -> f=and -> B>A:goods -> j=and -> A>B:thanks -> end\nf -> B>A:bill -> j"))
	assert.Equal(t, 1, countOf(pools, bpmn.EventBased))
}

func TestAPoolThatParallelMessagesMayStart(t *testing.T) {
	t.Parallel()
	pools := lawfulProjection(t, sketch.BPMN("choreography C\nstart -> x=xor -> A>D:no -> end\n"+
		"x -> f=and -> A>B:goods -> j=and -> B>A:thanks -> A>D:yes -> end\nf -> A>B:bill -> j"))
	assert.Contains(t, pools, `instantiate="true" eventGatewayType="Parallel"`)
}

func TestEventsKeepWhatTheyWaitFor(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		trigger, tag, text string
		gateway            bpmn.Kind
	}{
		{"timer", "timeDuration", "P3D", bpmn.EventBased},
		{"timer", "timeDate", "2030-01-01T00:00:00Z", bpmn.EventBased},
		{"timer", "timeCycle", "R3/PT1H", bpmn.EventBased},
		{"conditional", "condition", "stock &lt; 1", bpmn.Exclusive},
	} {
		definition := fmt.Sprintf("<%[1]sEventDefinition><%[2]s>%[3]s</%[2]s></%[1]sEventDefinition>",
			c.trigger, c.tag, c.text)
		kept := fmt.Sprintf(">%s</bpmn:%s>", c.text, c.tag)
		diagram := lawfulDiagram(t, offerUnless(c.trigger, definition))
		assert.Contains(t, diagram, kept)
		assert.Equal(t, 1, countOf(diagram, c.gateway), c.tag)

		pools := lawfulProjection(t, sketchWith(definition, c.trigger,
			"start -> C>S:order -> g=wait -> S>C:goods -> end\ng -> catch/"+c.trigger+" -> S>C:sorry -> end"))
		assert.Equal(t, 1, strings.Count(pools, kept), "the sender waits for it")
	}
}

// sketchWith is a choreography whose first event with the trigger has the given definition.
func sketchWith(definition, trigger, flows string) string {
	return strings.Replace(sketch.BPMN("choreography Plan\n"+flows), "<"+trigger+"EventDefinition/>", definition, 1)
}

func TestASignalStaysASignal(t *testing.T) {
	t.Parallel()
	assert.Contains(t, lawfulDiagram(t, formatCase("ebg-signal.bpmn")), "<bpmn:signalEventDefinition/>")

	diagram := lawfulDiagram(t, offerUnless("signal code:Recall", ""))
	for n := range parsed(t, []byte(diagram)).Choreographies[0].AllNodes {
		if n.Kind == bpmn.CatchEvent {
			assert.Equal(t, "Recall", n.Name)
			assert.Equal(t, []bpmn.Trigger{{Kind: bpmn.OnSignal, Code: "Recall"}}, n.Triggers)
		}
	}
	assert.Equal(t, 1, countOf(diagram, bpmn.CatchEvent))
}

func TestProjectKeepsTimers(t *testing.T) {
	t.Parallel()
	const duration = "<timerEventDefinition><timeDuration>P3D</timeDuration></timerEventDefinition>"
	for name, flows := range map[string]string{
		"start":  "start/timer -> A>B:a -> end",
		"pause":  "start -> A>B:a -> catch/timer -> B>A:b -> end",
		"choice": "start -> A>B:a -> catch/timer -> x=xor -> B>A:b -> end\nx -> B>A:c -> end",
	} {
		assert.Contains(t, lawfulProjection(t, sketchWith(duration, "timer", flows)), ">P3D<", name)
	}
}

func TestProjectLetsTheFirstEventDecide(t *testing.T) {
	t.Parallel()
	// B's gateway is the one in question. A waits for either message in both cases.
	for gateway, eventBased := range map[string]int{"wait": 2, "xor": 1} {
		pools := lawfulProjection(t, sketch.BPMN("choreography C\nstart -> A>B:order -> g="+gateway+
			" -> catch/timer -> B>A:goods -> end\ng -> catch/signal -> B>A:sorry -> end"))
		assert.Equal(t, eventBased, countOf(pools, bpmn.EventBased), gateway)
	}
}

func TestAStartKeepsItsTimer(t *testing.T) {
	t.Parallel()
	diagram := lawfulDiagram(t, sketched("pool A\nstart/timer times:3 -> !B:report -> end\nbox B"))
	assert.Contains(t, diagram, "</bpmn:timeCycle>")
}

func TestProjectKeepsLoopMarkers(t *testing.T) {
	t.Parallel()
	pools := lawfulProjection(t, sketch.BPMN("choreography C\nstart -> A>B:open -> A>B:item loop -> A>B:done -> end"))
	assert.Equal(t, 1, strings.Count(pools, "<bpmn:standardLoopCharacteristics"))
	assert.Equal(t, 3, countOf(pools, bpmn.SendTask))
}
