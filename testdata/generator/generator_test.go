package generator_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/testdata/executor"
	"github.com/bpmnchor/bpmnchor/testdata/generator"
)

const seeds = 200

func play(t *testing.T, m *generator.Model) *executor.Outcome {
	t.Helper()
	return playXML(t, m.XML(), m.SharedDecisions())
}

func playXML(t *testing.T, xml []byte, shared [][2]string) *executor.Outcome {
	t.Helper()
	// The few large models would take most of the time.
	outcomes, err := executor.Readings(xml, executor.Options{Shared: shared, MaxStates: 3000})
	require.NoError(t, err)
	return outcomes[0]
}

func TestASeedGivesOneModelWhichChangesLeaveAlone(t *testing.T) {
	t.Parallel()
	for seed := range uint64(seeds) {
		m := generator.Generate(seed)
		m.Slip(seed)
		m.WithIdleHandler(seed)
		m.WithSilentTask(seed)
		m.WithUnnoticedTasks(seed)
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
		outcome := play(t, m)
		assert.Empty(t, outcome.Broken, seed)
		if outcome.Verdict == executor.Safe {
			safe++
			slipped, name := m.Slip(seed)
			breaks[name] = breaks[name] || play(t, slipped).Verdict == executor.Unsafe
		}
	}
	assert.Greater(t, safe, seeds)
	assert.Len(t, constructs, len(generator.AllConstructs()))
	assert.Len(t, breaks, 10)
	for name, broke := range breaks {
		assert.True(t, broke, name)
	}
}

func TestIdleAdditionsMakeNoModelSafe(t *testing.T) {
	t.Parallel()
	for seed := range uint64(seeds) {
		m, _ := generator.Generate(seed).Slip(seed)
		if play(t, m).Verdict != executor.Unsafe {
			continue
		}
		additions := []*generator.Model{m.WithIdleHandler(seed), m.WithIdleTimer(seed), m.WithSilentTask(seed)}
		for _, changed := range additions {
			assert.Greater(t, len(changed.XML()), len(m.XML()), seed)
			assert.NotEqual(t, executor.Safe, play(t, changed).Verdict, seed)
		}
	}
}

func TestUnnoticedTasksKeepVerdictAndRuns(t *testing.T) {
	t.Parallel()
	for seed := range uint64(seeds) {
		m := generator.Generate(seed)
		if seed%2 == 1 {
			m, _ = m.Slip(seed)
		}
		original, changed := play(t, m), play(t, m.WithUnnoticedTasks(seed))
		want, got := original.SendOrderRuns(), changed.SendOrderRuns()
		// The runs are those of one instance, so they can be known where three instances have too many states.
		if want == nil || got == nil || changed.Verdict == executor.Beyond {
			continue
		}
		assert.Equal(t, original.Verdict, changed.Verdict, seed)
		assert.Empty(t, got.Difference(want), seed)
		assert.Empty(t, changed.SynchronousRuns().Difference(original.SynchronousRuns()), seed)
	}
}

func TestRenamingAndReorderingKeepTheRuns(t *testing.T) {
	t.Parallel()
	for seed := range uint64(seeds) {
		m := generator.Generate(seed)
		original := play(t, m)
		want := original.SendOrderRuns()
		if want == nil || original.Verdict != executor.Safe {
			continue
		}
		assert.NotEqual(t, m.XML(), m.Renamed(seed), seed)
		assert.NotEqual(t, m.XML(), m.Reordered(seed), seed)
		renamed := playXML(t, m.Renamed(seed), m.RenamedDecisions(seed))
		for _, changed := range []*executor.Outcome{renamed, playXML(t, m.Reordered(seed), m.SharedDecisions())} {
			assert.Equal(t, original.Verdict, changed.Verdict, seed)
			assert.Empty(t, changed.SendOrderRuns().Renamed(generator.OriginalNames).Difference(want), seed)
		}
	}
}
