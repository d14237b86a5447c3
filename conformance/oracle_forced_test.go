package conformance_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/forced"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/executor"
)

// Generated blocks are mostly too narrow to be taken branch by branch, unless that is forced.
func TestGeneratedModelsAgreeUnderForcedReductions(t *testing.T) {
	t.Parallel()
	ctx := forced.SerialBlocks(t.Context())
	eachOracleModel(t, seeds(200), func(m oracleModel) {
		xml := m.XML()
		outcomes, err := m.execute(xml)
		isBeyond := func(outcome *executor.Outcome) bool { return outcome.Verdict == executor.Beyond }
		if !assert.NoError(t, err, "seed %d", m.seed) || slices.ContainsFunc(outcomes, isBeyond) {
			return
		}
		diagram, result := conformance.Convert(ctx, m.options(), conformance.BPMN, inMemory("model.bpmn", xml))
		if isUndecided(result) {
			return
		}
		if problem := againstAny(answersOf(outcomes), diagram, result); problem != "" {
			m.fail(t, "", xml, fmt.Sprint("with serial blocks forced: ", problem))
		}
	})
}
