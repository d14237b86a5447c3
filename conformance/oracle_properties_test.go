package conformance_test

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/executor"
	"github.com/bpmnchor/bpmnchor/testdata/generator"
)

func TestIdleAdditionsNeverHideAnError(t *testing.T) {
	t.Parallel()
	additions := map[string]func(*generator.Model, uint64) *generator.Model{
		"handler": (*generator.Model).WithIdleHandler,
		"timer":   (*generator.Model).WithIdleTimer,
		"task":    (*generator.Model).WithSilentTask,
	}
	count := seeds(200)
	var unsafe atomic.Uint64
	all := eachOracleModel(t, count, func(m oracleModel) {
		verdictOf := func(xml []byte) conformance.Verdict {
			return conformance.Check(t.Context(), m.options(), inMemory("model.bpmn", xml))[0].Verdict
		}
		if verdictOf(m.XML()) != conformance.Unsafe {
			return
		}
		unsafe.Add(1)
		for name, add := range additions {
			xml := add(m.Model, m.seed).XML()
			if verdict := verdictOf(xml); verdict != conformance.Unsafe && verdict != conformance.Unknown {
				m.fail(t, "-"+name, xml, fmt.Sprintf("an idle %s turns unsafe into %s", name, verdict))
			}
		}
	})
	if all {
		assert.Greater(t, unsafe.Load(), count/5, "unsafe models")
	}
}

// oracleConversion is what a change without effect has to keep.
type oracleConversion struct {
	result *conformance.Result
	runs   *executor.Runs
}

func (m oracleModel) convert(t *testing.T, options conformance.Options, xml []byte) oracleConversion {
	t.Helper()
	diagram, result := conformance.Convert(t.Context(), options, conformance.BPMN, inMemory("model.bpmn", xml))
	conversion := oracleConversion{result: result, runs: &executor.Runs{}}
	if diagram != nil {
		runs, err := executor.Choreography(diagram)
		if errors.Is(err, executor.ErrBeyond) {
			conversion.runs = nil
		} else if assert.NoError(t, err, "seed %d", m.seed) {
			conversion.runs = runs.Renamed(generator.OriginalNames)
		}
	}
	return conversion
}

func (c oracleConversion) isUndecided() bool { return c.runs == nil || isUndecided(c.result) }

// difference says how the verdict or the runs of another conversion differ, or "".
func (c oracleConversion) difference(other oracleConversion) string {
	switch {
	case c.isUndecided() || other.isUndecided():
		return ""
	case c.result.Verdict != other.result.Verdict:
		return fmt.Sprintf("the verdict, from %s to %s", c.result.Verdict, other.result.Verdict)
	case other.runs.Difference(c.runs) != "":
		return "the runs: " + other.runs.Difference(c.runs)
	default:
		return ""
	}
}

// strictDifference also compares the rules that were found.
func (c oracleConversion) strictDifference(other oracleConversion) string {
	before, after := rulesOf(c.result), rulesOf(other.result)
	if c.isUndecided() || other.isUndecided() || slices.Equal(before, after) {
		return c.difference(other)
	}
	return fmt.Sprintf("the rules, from %v to %v", before, after)
}

func TestRenamingAndReorderingChangeNothing(t *testing.T) {
	t.Parallel()
	eachOracleModel(t, seeds(80), func(m oracleModel) {
		original := m.convert(t, m.options(), m.XML())
		verify := func(change string, options conformance.Options, xml []byte) {
			if difference := original.strictDifference(m.convert(t, options, xml)); difference != "" {
				m.fail(t, "", m.XML(), change+" changes "+difference)
				m.keep(t, "-"+change, xml)
			}
		}
		verify("reordering", m.options(), m.Reordered(m.seed))
		renamed := m.options()
		renamed.Shared = m.RenamedDecisions(m.seed)
		verify("renaming", renamed, m.Renamed(m.seed))
	})
}

func TestSilentTasksChangeNeitherVerdictNorRuns(t *testing.T) {
	t.Parallel()
	count := seeds(80)
	var compared atomic.Uint64
	all := eachOracleModel(t, count, func(m oracleModel) {
		xml := m.WithUnnoticedTasks(m.seed).XML()
		original, changed := m.convert(t, m.options(), m.XML()), m.convert(t, m.options(), xml)
		if len(xml) > len(m.XML()) && !original.isUndecided() && !changed.isUndecided() {
			compared.Add(1)
		}
		if difference := original.difference(changed); difference != "" {
			m.fail(t, "", m.XML(), "silent tasks change "+difference)
			m.keep(t, "-tasks", xml)
		}
	})
	if all {
		assert.Greater(t, compared.Load(), count*9/10, "models that got tasks and were decided")
	}
}
