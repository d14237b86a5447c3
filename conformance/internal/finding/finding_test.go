package finding

import (
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
)

func TestAFindingIsShownAtItsFirstElementWithALine(t *testing.T) {
	task := &cfsm.Origin{ID: "task", Line: 4}
	flow := &cfsm.Origin{ID: "flow", File: "other", Line: 9}
	f := New(rule.Deadlock, "the task waits.", nil, &cfsm.Origin{ID: "pool"}, task, flow, task, flow)
	chief, related := f.Locate("main")
	assert.Equal(t, "The task waits.", f.Message)
	assert.Equal(t, []string{"pool", "task", "flow"}, f.Elements)
	assert.Equal(t, Location{File: "main", Line: 4, Element: "task"}, chief)
	assert.Equal(t, []Location{{File: "other", Line: 9, Element: "flow"}}, related)
}

func TestConsequencesGoUnderTheirCauseOnce(t *testing.T) {
	slip := Alone(New(rule.BrokenFlow, "Loose."))
	slip.Severs = []string{"task"}
	stuck := Under(New(rule.Deadlock, "Stuck. Mend it."), Severing([]string{"task"}))
	stuck.Brief = "Stuck."
	stuck.Roles = []cfsm.Role{"Shop"}
	dead := Under(New(rule.DeadMessage, "Dead."), On(""), Involving("Shop"))
	other := Under(New(rule.DeadMessage, "Other."), On(""), Involving("Bank"))

	var messages [][]string
	for _, group := range Group([]Cause{slip, stuck, other, dead, dead}) {
		var texts []string
		for _, f := range group.Findings {
			texts = append(texts, f.Message)
		}
		messages = append(messages, texts)
	}
	assert.Equal(t, [][]string{{"Loose.", "Stuck.", "Dead."}, {"Other."}}, messages)
}

func TestEachKindOfErrorHasItsRule(t *testing.T) {
	for err, expected := range map[error]rule.Name{
		&bpmn.Error{File: "f", Cause: "cut off"}:                  rule.InvalidInput,
		&SyntaxError{File: "f", SyntaxError: &cfsm.SyntaxError{}}: rule.InvalidInput,
		Inexpressible{Reason: errors.New("too large")}:            rule.NotExpressible,
		lts.ErrLimit: rule.BoundReached,
		io.EOF:       rule.InternalError,
	} {
		assert.Equal(t, expected, OfError(err, work.Settings{}).Rule, err)
	}
}

func TestAPanicBecomesAnErrorThatNamesItsPlace(t *testing.T) {
	err := Guard(func() error { panic("broken") })
	assert.ErrorContains(t, err, "broken, in finding.TestAPanic")
}

func TestAFindingTriesABoundedNumberOfCauses(t *testing.T) {
	const count = 3 * maxTried
	tries := 0
	never := When(func(*Cause) bool {
		tries++
		return false
	})
	groups := Group(slices.Repeat([]Cause{Under(New(rule.DeadMessage, "Dead."), never)}, count))
	assert.Len(t, groups, count)
	assert.LessOrEqual(t, tries, count*maxTried)
}
