package conformance_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/executor"
	"github.com/bpmnchor/bpmnchor/testdata/standard"
)

func hasStuckEnd(diagram []byte) bool { return bytes.Contains(diagram, []byte(`:stuck="true"`)) }

// againstStuckEnds says how a diagram's runs, and the pools and messages that its stuck ends name, differ from the
// executor's, or "". compared is false if a bound of the one or the other leaves nothing to compare.
func (a *oracleAnswer) againstStuckEnds(diagram []byte) (problem string, compared bool) {
	drawn, err := executor.ChoreographyWithEndings(diagram)
	if err != nil {
		return fmt.Sprint("the diagram cannot be played: ", err), true
	}
	says := func(text string) bool { return bytes.Contains(diagram, []byte(text)) }
	want, isWhole := a.AllRuns()
	switch {
	case a.Verdict != executor.Unsafe:
		return "the diagram of a safe model has stuck ends", true
	case !isWhole, says("Not drawn further"), says("So do "), says(" others."):
		return "", false
	case (says("It covers runs") || says(fewerInstances)) && drawn.IsWithin(want):
		return "", true
	case drawn.Difference(want) != "":
		return "runs (+ only in the diagram, - only in the model): " + drawn.Difference(want), true
	}
	return "", true
}

func TestStuckEndsOfGeneratedModelsAgreeWithTheExecutor(t *testing.T) {
	t.Parallel()
	var lock sync.Mutex
	counts := map[string]int{}
	count := func(what string) {
		lock.Lock()
		defer lock.Unlock()
		counts[what]++
	}
	all := eachOracleModel(t, seeds(300), func(m oracleModel) {
		if m.slip == "" {
			return
		}
		xml := m.XML()
		outcomes, err := m.execute(xml)
		if err != nil || outcomes[0].Verdict != executor.Unsafe {
			return
		}
		options := m.options()
		options.ShowStuck = true
		diagram, result := conformance.Convert(t.Context(), options, conformance.BPMN, inMemory("model.bpmn", xml))
		count("unsafe")
		if slices.Contains(rulesOf(result), string(conformance.InternalError)) {
			m.fail(t, "", xml, fmt.Sprint(result.Findings))
		}
		if !hasStuckEnd(diagram) {
			return
		}
		count("drawn")
		if breaches, err := standard.Breaches(diagram); err != nil || len(breaches) > 0 {
			m.fail(t, "", xml, fmt.Sprint(breaches, err))
		}
		var problems []string
		for _, outcome := range outcomes {
			problem, compared := (&oracleAnswer{Outcome: outcome}).againstStuckEnds(diagram)
			if problem == "" {
				if compared {
					count("compared")
				}
				return
			}
			problems = append(problems, problem)
		}
		m.fail(t, "", xml, strings.Join(problems, "; under another reading, "))
	})
	if all {
		t.Log(counts)
		assert.Greater(t, counts["drawn"], counts["unsafe"]*9/10)
		assert.Greater(t, counts["compared"], counts["unsafe"]*3/4)
	}
}
