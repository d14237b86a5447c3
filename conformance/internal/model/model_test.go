package model

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

var order = cfsm.Interaction{From: "A", To: "B", Label: "order"}

func selected(t *testing.T, text string) input.Selection {
	t.Helper()
	inputs, err := input.ParseAll(t.Context(), []input.File{{Name: "f", Content: strings.NewReader(text)}})
	require.NoError(t, err)
	selection, err := input.One(inputs, "")
	require.NoError(t, err)
	return selection
}

func TestEveryLanguageGivesTheSameSystem(t *testing.T) {
	for _, text := range []string{
		sketch.BPMN("pool A\nstart -> !B:order -> end\npool B\nstart -> ?A:order -> end"),
		"A: B!order; end\nB: A?order; end",
		"A: def x0 = B!order.x1 x1 = end in x0\nB: def x0 = A?order.x1 x1 = end in x0",
	} {
		system, err := ReadSystem(t.Context(), work.Settings{}, selected(t, text), nil)
		require.NoError(t, err)
		conversation, err := system.Conversation(t.Context())
		require.NoError(t, err)
		assert.Equal(t, []cfsm.Interaction{order}, conversation.Interactions)
		assert.Equal(t, 2, conversation.Runs.Len())

		party, err := Participant(system.Cast, " b")
		require.NoError(t, err)
		assert.Equal(t, order.To, Machine(system.Machines, party.Role).Role)
		_, err = Participant(system.Cast, "C")
		require.ErrorContains(t, err, `there is no participant "C", only "A" and "B"`)
	}
}

func TestEveryLanguageGivesTheSameChoreography(t *testing.T) {
	for _, text := range []string{
		sketch.BPMN("choreography C\nstart -> A>B:order -> end"),
		"A -> B : order . end",
		"def x0 = A -> B : order ; x1 x1 = end in x0",
	} {
		c, err := ReadChoreography(t.Context(), work.Settings{}, selected(t, text), meaning.Style{})
		require.NoError(t, err)
		assert.Equal(t, []cfsm.Interaction{order}, c.Interactions)
		assert.Equal(t, c.Global != nil, c.WellFormed(t.Context(), 0) == nil)

		projection, err := Project(t.Context(), work.Settings{}, c)
		require.NoError(t, err)
		assert.Equal(t, []cfsm.Interaction{order}, projection.System.Machines.Interactions())
	}
}

func TestAPoolThatCatchesASignalDoesNotActUnprompted(t *testing.T) {
	system, err := ReadSystem(t.Context(), work.Settings{}, selected(t, "A: B!order; end\nB: A?order; end"), nil)
	require.NoError(t, err)
	require.True(t, system.ActsUnprompted("A"))
	start := &Machine(system.Machines, "A").States[0]
	start.Out = append(start.Out, cfsm.Transition{Kind: cfsm.Catch, Label: "go"})
	assert.False(t, system.ActsUnprompted("A"))
	assert.True(t, system.ActsUnprompted("B"))
}
