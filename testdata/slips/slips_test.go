package slips_test

import (
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/testdata/executor"
	"github.com/bpmnchor/bpmnchor/testdata/rawbpmn"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
	"github.com/bpmnchor/bpmnchor/testdata/slips"
)

// loan has a place for each kind of slip.
var loan = []byte(sketch.BPMN(`
pool Customer
start -> !Bank:ask -> ?Bank:form -> !Bank:apply -> w=wait -> ?Bank:yes -> ?Bank:money -> m=xor -> !Bank:thanks -> end
w -> ?Bank:no -> m
pool Bank
start -> ?Customer:ask -> f=and -> task -> j=and -> !Customer:form -> receive ?Customer:apply -> g=xor
f -> task -> j
g -> !Customer:yes -> !Customer:money -> n=xor -> ?Customer:thanks -> end
g -> !Customer:no -> n
`))

func fails(t *testing.T, content []byte) bool {
	t.Helper()
	outcome, err := executor.Collaboration(content, executor.Options{})
	require.NoError(t, err)
	return outcome.Verdict == executor.Unsafe || len(outcome.Broken) > 0
}

func TestEachKindBreaksASafeModel(t *testing.T) {
	require.False(t, fails(t, loan))
	for _, kind := range slips.Kinds() {
		failures := 0
		for seed := range uint64(10) {
			broken, made, err := slips.Make(loan, seed, kind)
			require.NoError(t, err)
			require.Len(t, made, 1, kind)
			assert.Equal(t, kind, made[0].Kind)
			again, _, _ := slips.Make(loan, seed, kind)
			assert.Equal(t, broken, again, "one seed gives one result")
			if fails(t, broken) {
				failures++
			}
		}
		assert.GreaterOrEqual(t, failures, 8, kind)
	}
}

func TestAKindWithoutAPlaceIsLeftOut(t *testing.T) {
	plain := sketch.BPMN("pool A\nstart -> !B:x -> end\npool B\nstart -> ?A:x -> end")
	_, made, err := slips.Make([]byte(plain), 1, slips.Guess, slips.LooseMessageFlow)
	require.NoError(t, err)
	require.Len(t, made, 1)
	assert.Equal(t, slips.LooseMessageFlow, made[0].Kind)
}

func TestKindsAreChosenByTheirFrequency(t *testing.T) {
	byKind, byNumber := map[slips.Kind]int{}, map[int]int{}
	for seed := range uint64(2000) {
		kinds := slips.Choose(seed)
		byNumber[len(kinds)]++
		for _, kind := range kinds {
			byKind[kind]++
		}
	}
	assert.Len(t, byKind, len(slips.Kinds()))
	assert.Len(t, byNumber, 3)
	assert.InDelta(t, 172.0/88, float64(byKind[slips.Reminder])/float64(byKind[slips.TimerRace]), 0.3)
}

func TestTheDrawingStaysInStep(t *testing.T) {
	content, err := os.ReadFile("../order.bpmn")
	require.NoError(t, err)
	for seed := range uint64(60) {
		broken, made, err := slips.Make(content, seed, slips.Choose(seed)...)
		require.NoError(t, err)
		file, err := rawbpmn.Parse(broken)
		require.NoError(t, err)
		for _, drawn := range file.Tagged("BPMNShape", "BPMNEdge") {
			assert.NotNil(t, file.ByID(rawbpmn.Reference(drawn, "bpmnElement")), made)
		}
		for _, flow := range file.Tagged("sequenceFlow", "messageFlow") {
			for _, end := range rawbpmn.Ends {
				touched := file.Touched(flow, end, 1)
				if node := file.At(flow, end); node != nil {
					assert.True(t, slices.Contains(touched, node), "%s after %v", rawbpmn.Describe(flow), made)
				}
			}
		}
	}
}
