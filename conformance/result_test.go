package conformance_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
)

func TestAResultReadsItsOwnJSON(t *testing.T) {
	t.Parallel()
	var none conformance.Options
	const (
		pools  = "pool A\nstart -> !B:x -> end\npool B\nstart -> ?A:x -> end"
		stuck  = "pool A\nstart -> !B:x -> ?B:y -> end\npool B\nstart -> ?A:x -> g=xor -> !A:y -> end\ng -> end"
		agreed = "choreography C\nstart -> A>B:x -> end"
	)
	tight := conformance.Options{MaxStates: 1}
	codes := map[int]bool{}
	for _, result := range []*conformance.Result{
		conformance.Check(t.Context(), none, sketched(pools))[0],
		conformance.Check(t.Context(), none, sketched(stuck))[0],
		conformance.Check(t.Context(), none, sketched(agreed))[0],
		conformance.Check(t.Context(), none, inMemory("prose", "Dear reader,"))[0],
		conformance.Check(t.Context(), tight, sketched(pools))[0],
		conformance.Conform(t.Context(), none, sketched(stuck), sketched(agreed)),
		conformance.Conform(t.Context(), tight, sketched(pools), sketched(agreed)),
	} {
		stored, err := json.Marshal(result)
		require.NoError(t, err)
		var read conformance.Result
		require.NoError(t, json.Unmarshal(stored, &read))
		again, err := json.Marshal(read)
		require.NoError(t, err)
		assert.JSONEq(t, string(stored), string(again))
		assert.Equal(t, result.ExitCode(), read.ExitCode(), "%s", stored)
		assert.Equal(t, result.Summary(), read.Summary())
		codes[read.ExitCode()] = true
	}
	assert.Len(t, codes, 4)
}

func TestAnAnswerIsOnlyTrueFalseOrNull(t *testing.T) {
	t.Parallel()
	var result conformance.Result
	assert.Error(t, json.Unmarshal([]byte(`{"conforms": "yes"}`), &result))
}

func TestTheExportedNamesAreInTheTables(t *testing.T) {
	t.Parallel()
	for _, name := range []conformance.Rule{
		conformance.Deadlock, conformance.OrphanMessage, conformance.UnspecifiedReception, conformance.BrokenFlow,
		conformance.InvalidInput, conformance.UnexpectedInteraction, conformance.MissingInteraction,
		conformance.NotExpressible, conformance.InternalError, conformance.MultipartyCompatibility,
		conformance.MixedParallel, conformance.UniqueSender, conformance.Receiver, conformance.BlindChoice,
		conformance.CannotFinish, conformance.DeadMessage, conformance.UnenforceableOrder, conformance.BoundReached,
		conformance.Approximation, conformance.Assumption,
	} {
		_, known := name.Explain()
		assert.True(t, known, name)
	}
	assert.Subset(t, conformance.Formats(), []conformance.Format{
		conformance.BPMN, conformance.SVG, conformance.PNG, conformance.HTML, conformance.Mermaid, conformance.Global,
		conformance.Local, conformance.Classic, conformance.Scribble, conformance.FSM, conformance.PNML,
		conformance.DOT,
	})
}
