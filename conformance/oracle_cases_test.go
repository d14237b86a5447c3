package conformance_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/executor"
)

func TestExecutorKnowsTheAnswersOfTheCases(t *testing.T) {
	t.Parallel()
	const folder = "../testdata/verdicts"
	cases := map[string]struct {
		verdict      executor.Verdict
		fault        string
		mute, broken bool
		sendFirst    []string
	}{
		"timed-request":               {verdict: executor.Unsafe, fault: "Result is never", sendFirst: []string{"g1"}},
		"nobody-starts":               {verdict: executor.Safe, mute: true},
		"signal-deadlock":             {verdict: executor.Unsafe, fault: "is stuck", mute: true},
		"signal-or-message":           {verdict: executor.Safe},
		"cancel-before-start":         {verdict: executor.Unsafe, fault: "cancel is never"},
		"inclusive-join-twice":        {verdict: executor.Unsafe, fault: "out is never"},
		"timer-hides-join":            {verdict: executor.Unsafe, fault: "Shop is stuck"},
		"handler-hides-join":          {verdict: executor.Unsafe, fault: "Shop is stuck"},
		"link-without-catch":          {verdict: executor.Unsafe, fault: "Customer is stuck", broken: true},
		"call-start":                  {verdict: executor.Safe},
		"quantity":                    {verdict: executor.Unsafe, fault: "m is never"},
		"loop-maximum":                {verdict: executor.Safe},
		"gateway-after-event-gateway": {verdict: executor.Safe},
		"merge-without-join":          {verdict: executor.Safe},
		"throw-without-flow":          {verdict: executor.Safe},
	}
	for name, want := range cases {
		xml, err := os.ReadFile(filepath.Join(folder, name+".bpmn"))
		require.NoError(t, err)
		got, err := executor.Collaboration(xml, executor.Options{SendFirst: want.sendFirst})
		require.NoError(t, err, name)
		assert.Equal(t, want.verdict, got.Verdict, name)
		assert.Contains(t, got.Fault, want.fault, name)
		assert.Equal(t, want.mute, got.Mute, name)
		assert.Equal(t, want.broken, len(got.Broken) > 0, name)
	}
}

// These generated models are rare kinds, which a quick share of seeds does not meet.
func TestRareModelsAgreeWithTheExecutor(t *testing.T) {
	t.Parallel()
	names, err := filepath.Glob("../testdata/generated/*.bpmn")
	require.NoError(t, err)
	require.NotEmpty(t, names)
	for _, name := range names {
		xml, err := os.ReadFile(name)
		require.NoError(t, err)
		outcomes, err := executor.Readings(xml, executor.Options{})
		require.NoError(t, err, name)
		file := inMemory(name, xml)
		diagram, result := conformance.Convert(t.Context(), conformance.Options{}, conformance.BPMN, file)
		assert.Empty(t, againstAny(answersOf(outcomes), diagram, result), name)
	}
}
