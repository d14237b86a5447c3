package diag

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

func TestADiagnosticCanBeCompletedLater(t *testing.T) {
	task := &cfsm.Origin{Kind: "task", Name: "100% sure"}
	timer := &cfsm.Origin{Kind: "timer"}
	var log Log
	first := log.About(Assumption, task, "runs %d times.", 2)
	log.Add(Approximation, timer, "Time is not measured.")
	first.AlsoAt(timer)
	assert.Equal(t, Log{
		{Rule: Assumption, Text: `the task "100% sure" runs 2 times.`, At: []*cfsm.Origin{task, timer}},
		{Rule: Approximation, Text: "Time is not measured.", At: []*cfsm.Origin{timer}},
	}, log)
}

func TestOnlyBrokenFlowsSever(t *testing.T) {
	log := Log{{Rule: BrokenFlow, Severs: []string{"a"}}, {Rule: Assumption, Severs: []string{"b"}}}
	assert.True(t, log.Severed("a"))
	assert.False(t, log.Severed("b"))
}
