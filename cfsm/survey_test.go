package cfsm_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

func TestASurveyShowsAFaultOnceForEachEnd(t *testing.T) {
	send := func(label cfsm.Label, to int) cfsm.Transition {
		return cfsm.Transition{Kind: cfsm.Send, Peer: "B", Label: label, To: to}
	}
	survey := func(states ...cfsm.State) (cfsm.Survey, cfsm.Safety) {
		system := &cfsm.System{Machines: []*cfsm.Machine{
			{Role: "A", States: states}, {Role: "B", States: []cfsm.State{{Rest: true}}},
		}}
		analysis, err := cfsm.NewAnalysis(system, cfsm.Options{})
		require.NoError(t, err)
		found, err := analysis.Survey(t.Context())
		require.NoError(t, err)
		return found, analysis.Safety(t.Context())
	}

	end := cfsm.State{Rest: true}
	found, safety := survey(cfsm.State{Out: []cfsm.Transition{send("a", 1), send("a", 2)}}, end, end)
	assert.Len(t, safety.Counterexamples, 1)
	assert.Len(t, found.Ends, 2)
	assert.True(t, found.Complete)

	found, _ = survey(cfsm.State{Out: []cfsm.Transition{send("a", 0), send("b", 0)}})
	assert.False(t, found.Complete)
	assert.Empty(t, found.Ends)
	assert.Len(t, found.Certain, 2)
}
