package conformance_test

import (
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
	count := seeds(400)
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

// oracleConversion is what neither names nor the order of elements may change.
type oracleConversion struct {
	result *conformance.Result
	runs   *executor.Runs
}

func (m oracleModel) convert(t *testing.T, xml []byte) oracleConversion {
	t.Helper()
	diagram, result := conformance.Convert(t.Context(), m.options(), conformance.BPMN, inMemory("model.bpmn", xml))
	conversion := oracleConversion{result: result, runs: &executor.Runs{}}
	if diagram != nil {
		runs, err := executor.Choreography(diagram)
		if assert.NoError(t, err, "seed %d", m.seed) {
			conversion.runs = runs.Renamed(generator.OriginalNames)
		}
	}
	return conversion
}

// difference says how another conversion differs, or "".
func (c oracleConversion) difference(other oracleConversion) string {
	switch {
	case isUndecided(c.result) || isUndecided(other.result):
		return ""
	case c.result.Verdict != other.result.Verdict:
		return fmt.Sprintf("the verdict, from %s to %s", c.result.Verdict, other.result.Verdict)
	case !slices.Equal(rulesOf(c.result), rulesOf(other.result)):
		return fmt.Sprintf("the rules, from %v to %v", rulesOf(c.result), rulesOf(other.result))
	case other.runs.Difference(c.runs) != "":
		return "the runs: " + other.runs.Difference(c.runs)
	default:
		return ""
	}
}

func TestRenamingAndReorderingChangeNothing(t *testing.T) {
	t.Parallel()
	eachOracleModel(t, seeds(200), func(m oracleModel) {
		original := m.convert(t, m.XML())
		for name, xml := range map[string][]byte{"renaming": m.Renamed(m.seed), "reordering": m.Reordered(m.seed)} {
			if difference := original.difference(m.convert(t, xml)); difference != "" {
				m.fail(t, "", m.XML(), name+" changes "+difference)
				m.keep(t, "-"+name, xml)
			}
		}
	})
}
