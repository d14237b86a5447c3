package conformance_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// The verdicts and diagrams of models with instances are in testdata/sketches/instances.txt.

const (
	losersWait = `pool Buyer
start -> send multi !Supplier:invitation -> receive multi ?Supplier:offer -> !Supplier:award -> end
pool Supplier 2..20
start/message ?Buyer:invitation -> !Buyer:offer -> ?Buyer:award -> end`

	callForOffers = `pool Buyer
start -> send multi !Supplier:invitation -> receive multi ?Supplier:offer -> !Archive:report -> end
pool Supplier 2..20
start/message ?Buyer:invitation -> !Buyer:offer -> end
pool Archive
start/message ?Buyer:report -> end`
)

func TestRunsNameTheInstance(t *testing.T) {
	t.Parallel()
	results := conformance.Check(t.Context(), conformance.Options{Illustrate: true}, sketched(losersWait))
	require.Equal(t, conformance.Deadlock, results[0].Findings[0].Rule)
	var senders []int
	for _, step := range results[0].Findings[0].Trace {
		if step.Participant == "Buyer" {
			assert.Zero(t, step.Instance)
		} else if step.Action == conformance.Send {
			senders = append(senders, step.Instance)
		}
	}
	assert.ElementsMatch(t, []int{1, 2}, senders)

	written, err := json.Marshal(results[0].Findings[0].Trace)
	require.NoError(t, err)
	assert.Contains(t, string(written), `"participant":"Supplier","instance":2`)
	assert.Contains(t, string(written), `The second Supplier sends \"offer\" to Buyer`)
	page := string(conformance.Page(results...))
	assert.Contains(t, page, `"instance":"The second Supplier","number":2`)
	assert.Contains(t, page, `"stuck":["The second Supplier"]`)
}

func TestNumbersThatDiffer(t *testing.T) {
	t.Parallel()
	const model = "pool A\nstart -> %s -> end\npool B\nstart/message ?A:ask -> !A:answer -> end"
	const ask, answer = " !B:ask -> ", " ?B:answer"
	for steps, want := range map[string]string{
		"send multi x3" + ask + "receive loop max:2" + answer:                       "unsafe orphan-message",
		"send multi x3" + ask + "receive loop max:3" + answer:                       "safe",
		"send multi x10" + ask + "receive multi x9" + answer:                        "unsafe orphan-message",
		"send multi x10" + ask + "receive multi x3" + answer:                        "unsafe orphan-message",
		"send multi x3" + ask + "receive multi x10" + answer:                        "unsafe deadlock",
		"send multi x10" + ask + "receive multi x10" + answer:                       "bounded",
		"send multi x2" + ask + "receive multi x3" + answer:                         "unsafe deadlock",
		"send multi x2" + ask + "send multi x2" + ask + "receive multi x4" + answer: "safe",
		"send multi x2" + ask + "send" + ask + "receive multi x3" + answer:          "safe",
	} {
		result := conformance.Check(t.Context(), conformance.Options{}, sketched(fmt.Sprintf(model, steps)))[0]
		got := string(result.Verdict)
		for _, f := range result.Findings {
			if f.Severity == conformance.Error {
				got += " " + string(f.Rule)
			}
		}
		assert.Equal(t, want, got, steps)
	}
}

func TestProjectionKeepsTheMarkers(t *testing.T) {
	t.Parallel()
	for _, model := range []string{callForOffers, strings.Replace(callForOffers, " 2..20", "", 1)} {
		var options conformance.Options
		diagram, _ := conformance.Convert(t.Context(), options, conformance.BPMN, sketched(model))
		pools, result := conformance.Project(t.Context(), options, conformance.BPMN, inMemory("c", diagram))
		require.NotNil(t, pools, result.Findings)
		assert.Equal(t, 2, strings.Count(string(pools), ":multiInstanceLoopCharacteristics "), "both of the buyer's")
		assert.Equal(t, strings.Contains(model, "2..20"), strings.Contains(string(pools), `minimum="2" maximum="20"`))

		again := conformance.Conform(t.Context(), conformance.Options{}, inMemory("p", pools), inMemory("c", diagram))
		assert.Equal(t, conformance.Yes, again.Conforms, again.Findings)
		assert.Equal(t, conformance.Bounded, again.Verdict)
	}
}

func TestConformComparesTheMarkers(t *testing.T) {
	t.Parallel()
	diagram, _ := conformance.Convert(t.Context(), conformance.Options{}, conformance.BPMN, sketched(callForOffers))
	unmarked := strings.ReplaceAll(callForOffers, " multi", "")
	for _, c := range []struct{ model, participant, says string }{
		{model: unmarked},
		{
			model: strings.Replace(unmarked, " 2..20", "", 1),
			says:  "Supplier is multi-instance in the choreography, but not in the collaboration.",
		},
		{
			model: strings.Replace(callForOffers, "!Archive", "send multi !Archive", 1),
			says:  "is multi-instance in the collaboration, but not in the choreography.",
		},
		{
			model: strings.Replace(callForOffers, "receive multi", "receive", 1), participant: "Buyer",
			says: `"offer" from Supplier to Buyer is multi-instance in the choreography`,
		},
	} {
		options := conformance.Options{Participant: c.participant}
		result := conformance.Conform(t.Context(), options, sketched(c.model), inMemory("c", diagram))
		if c.says == "" {
			assert.Equal(t, conformance.Yes, result.Conforms, result.Findings)
			continue
		}
		assert.Equal(t, conformance.No, result.Conforms, c.model)
		assert.EqualValues(t, "marker-mismatch", result.Findings[0].Rule)
		assert.Contains(t, result.Findings[0].Message, c.says)
	}
}

func TestInstancesInTheOrderOfTheSends(t *testing.T) {
	t.Parallel()
	const twoOrders = `pool Customer
start -> !Shop:order -> !Shop:order -> ?Shop:offer -> ?Shop:offer -> end
pool Shop
start/message ?Customer:order -> !Customer:offer -> end`
	options := conformance.Options{Order: conformance.OrderSent}
	for model, runs := range map[string]string{
		twoOrders:     "order offer order offer | order order offer offer",
		callForOffers: "invitation offer report",
	} {
		diagram, result := conformance.Convert(t.Context(), options, conformance.BPMN, sketched(model))
		require.NotNil(t, diagram, result.Findings)
		assert.Equal(t, runs, completeRuns(parsed(t, diagram), 8))
	}
}

func TestMachinesCannotShowInstancesSideBySide(t *testing.T) {
	t.Parallel()
	twoOrders := sketched(`pool Customer
start -> !Shop:order -> !Shop:order -> ?Shop:offer -> ?Shop:offer -> end
pool Shop
start/message ?Customer:order -> !Customer:offer -> end`)
	_, result := conformance.Convert(t.Context(), conformance.Options{}, conformance.FSM, twoOrders)
	assert.Contains(t, fmt.Sprint(result.Findings), "[approximation]: This format has one machine for each party")
}

func TestAPoolTooWideForInstancesIsOnlyBounded(t *testing.T) {
	t.Parallel()
	model := "pool Client\nstart -> !Service:ask -> !Service:ask -> end\nbox Z\n" +
		"pool Service\nstart/message ?Client:ask -> fork=and\njoin=and -> end\n"
	for branch := range 20 {
		model += "fork -> !Z:" + string(rune('a'+branch)) + " -> join\n"
	}
	result := conformance.Check(t.Context(), conformance.Options{}, sketched(model))[0]
	assert.Equal(t, conformance.Bounded, result.Verdict)
	assert.Contains(t, result.Findings[0].Message, "too many states to play instances side by side")
}
