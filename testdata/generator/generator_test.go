package generator_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/testdata/executor"
	"github.com/bpmnchor/bpmnchor/testdata/generator"
)

const seeds = 200

func play(t *testing.T, xml []byte) *executor.Outcome {
	t.Helper()
	outcome, err := executor.Collaboration(xml, executor.Options{})
	require.NoError(t, err)
	return outcome
}

func TestASeedGivesOneModelWhichChangesLeaveAlone(t *testing.T) {
	t.Parallel()
	for seed := range uint64(seeds) {
		m := generator.Generate(seed)
		m.Slip(seed)
		m.WithIdleHandler(seed)
		m.WithSilentTask(seed)
		assert.Equal(t, generator.Generate(seed).XML(), m.XML(), seed)
	}
}

func TestMostModelsAreSafeAndEachSlipCanBreakOne(t *testing.T) {
	t.Parallel()
	safe := 0
	breaks := map[string]bool{}
	constructs := map[string]bool{}
	for seed := range uint64(2 * seeds) {
		m := generator.Generate(seed)
		for _, construct := range m.Constructs() {
			constructs[construct] = true
		}
		outcome := play(t, m.XML())
		assert.Empty(t, outcome.Broken, seed)
		if outcome.Verdict == executor.Safe {
			safe++
			slipped, name := m.Slip(seed)
			breaks[name] = breaks[name] || play(t, slipped.XML()).Verdict == executor.Unsafe
		}
	}
	assert.Greater(t, safe, seeds)
	assert.Len(t, constructs, len(generator.AllConstructs()))
	assert.Len(t, breaks, 9)
	for name, broke := range breaks {
		assert.True(t, broke, name)
	}
}

func TestIdleAdditionsMakeNoModelSafe(t *testing.T) {
	t.Parallel()
	for seed := range uint64(seeds) {
		m, _ := generator.Generate(seed).Slip(seed)
		if play(t, m.XML()).Verdict != executor.Unsafe {
			continue
		}
		additions := []*generator.Model{m.WithIdleHandler(seed), m.WithIdleTimer(seed), m.WithSilentTask(seed)}
		for _, changed := range additions {
			assert.Greater(t, len(changed.XML()), len(m.XML()), seed)
			assert.NotEqual(t, executor.Safe, play(t, changed.XML()).Verdict, seed)
		}
	}
}

func TestRenamingAndReorderingKeepTheRuns(t *testing.T) {
	t.Parallel()
	for seed := range uint64(seeds) {
		m := generator.Generate(seed)
		original := play(t, m.XML())
		want := original.SendOrderRuns()
		if want == nil {
			continue
		}
		for _, xml := range [][]byte{m.Renamed(seed), m.Reordered(seed)} {
			assert.NotEqual(t, m.XML(), xml, seed)
			changed := play(t, xml)
			assert.Equal(t, original.Verdict, changed.Verdict, seed)
			assert.Empty(t, changed.SendOrderRuns().Renamed(generator.OriginalNames).Difference(want), seed)
		}
	}
}
