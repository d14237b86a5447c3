package conformance_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// conformToPrepayment compares a shop, beside a customer who pays first, with the agreement to do so.
func conformToPrepayment(t *testing.T, options conformance.Options, shop string) *conformance.Result {
	t.Helper()
	const (
		customer = "pool C\nstart -> !S:order -> !S:pay -> ?S:goods -> end\n"
		agreed   = "choreography Plan\nstart -> C>S:order -> C>S:pay -> S>C:goods -> end"
	)
	actual := sketched(customer + "pool S\n" + shop)
	return conformance.Conform(t.Context(), options, actual, inMemory("agreed.bpmn", sketch.BPMN(agreed)))
}

func TestAParticipantsOwnSignalKeepsItsStepsInOrder(t *testing.T) {
	t.Parallel()
	const waits = "start/message ?C:order -> f=and -> catch/signal code:Go -> !C:goods -> end\n"
	for branch, exitCode := range map[string]int{
		"f -> ?C:pay -> end/signal code:Go":          conformance.ExitPassed,
		"f -> throw/signal code:Go -> ?C:pay -> end": conformance.ExitErrors,
	} {
		for _, relation := range []conformance.Relation{conformance.Equal, conformance.Bisimilar} {
			result := conformToPrepayment(t, conformance.Options{Participant: "S", Relation: relation}, waits+branch)
			assert.Equal(t, exitCode, result.ExitCode(), "%s, %s", branch, relation)
		}
	}
}

func TestAPaymentToTheBorderDoesNotHoldBackTheGoods(t *testing.T) {
	t.Parallel()
	result := conformToPrepayment(t, conformance.Options{}, "start/message ?C:order -> !C:goods -> end")
	assert.Contains(t, rulesOf(result), string(conformance.UnenforceableOrder))
	result = conformToPrepayment(t, conformance.Options{}, "start/message ?C:order -> ?C:pay -> !C:goods -> end")
	assert.Empty(t, result.Findings)
}
