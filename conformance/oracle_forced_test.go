package conformance_test

import (
	"fmt"
	"testing"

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
		outcome, err := m.execute(xml)
		if err != nil || outcome.Verdict == executor.Beyond {
			return
		}
		diagram, result := conformance.Convert(ctx, m.options(), conformance.BPMN, inMemory("model.bpmn", xml))
		if isUndecided(result) {
			return
		}
		want := &oracleAnswer{Outcome: outcome, order: outcome.Order()}
		if problem := want.against(diagram, result); problem != "" {
			m.fail(t, "", xml, fmt.Sprint("with serial blocks forced: ", problem))
		}
	})
}
