package conformance_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/forced"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/executor"
)

// Generated pools are mostly too narrow to be cut into threads, unless that is forced.
func TestGeneratedModelsAgreeUnderForcedReductions(t *testing.T) {
	t.Parallel()
	eachOracleModel(t, seeds(200), func(m oracleModel) {
		xml := m.XML()
		outcomes, err := m.execute(xml)
		isBeyond := func(outcome *executor.Outcome) bool { return outcome.Verdict == executor.Beyond }
		if err != nil {
			m.fail(t, "", xml, err.Error())
			return
		}
		if slices.ContainsFunc(outcomes, isBeyond) {
			return
		}
		ctx, _ := forced.Threads(t.Context(), forcedMarkings(m.seed))
		diagram, result := conformance.Convert(ctx, m.options(), conformance.BPMN, inMemory("model.bpmn", xml))
		if isUndecided(result) {
			return
		}
		if problem := againstAny(answersOf(outcomes), diagram, result); problem != "" {
			m.fail(t, "", xml, fmt.Sprint("with threads forced: ", problem))
		}
	})
}
