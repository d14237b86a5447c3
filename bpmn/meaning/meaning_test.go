package meaning

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/fixture"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

const order = `
	pool Buyer
	start -> send "Place order" multi x2 !Seller:order -> receive multi ?Seller:invoice -> end
	pool Seller
	start/message ?Buyer:order -> !Buyer:invoice -> end
	box Bank`

func interpret(t *testing.T, text string, options cfsm.Options) (*Model, error) {
	t.Helper()
	doc := fixture.Read(t, text)
	sources := []Source{{Document: doc, Collaboration: Collaborations(doc)[0]}}
	return Interpret(t.Context(), sources, Options{Options: options})
}

func TestEachRuleIsPublished(t *testing.T) {
	for internal, public := range map[diag.Rule]Rule{
		diag.BrokenFlow:         BrokenFlow,
		diag.Approximation:      Approximation,
		diag.Assumption:         Assumption,
		diag.UnenforceableOrder: UnenforceableOrder,
	} {
		assert.Equal(t, []Remark{{Rule: public}}, remarksOf(diag.Log{{Rule: internal}}))
	}
}

func TestInterpret(t *testing.T) {
	m, err := interpret(t, order, cfsm.Options{})
	require.NoError(t, err)
	assert.Equal(t, cfsm.Safe, m.Analysis.Safety(t.Context()).Verdict)
	assert.True(t, m.Party("Seller").Passive)
	assert.True(t, m.Party("Bank").BlackBox)
	assert.Nil(t, m.Party("Nobody"))
	require.Len(t, m.Remarks, 1)
	assert.Equal(t, Assumption, m.Remarks[0].Rule)
	_, err = m.Alone(t.Context(), "Bank", false)
	assert.ErrorContains(t, err, "the pool Bank has no process")
}

func TestALimitLeavesTheCast(t *testing.T) {
	m, err := interpret(t, order, cfsm.Options{MaxStates: 1})
	require.ErrorIs(t, err, lts.ErrLimit)
	assert.Len(t, m.Parties, 3)
	assert.Len(t, m.Messages, 2)
	assert.Nil(t, m.System)

	doc := fixture.Read(t, "choreography C\nstart -> A>B:a -> end")
	p, err := Perform(t.Context(), doc, Choreographies(doc)[0], cfsm.Options{MaxStates: 1})
	require.ErrorIs(t, err, lts.ErrLimit)
	assert.Len(t, p.Parties, 2)
	assert.Nil(t, p.Runs)
}

func TestDrawSpeaksInTheWordsOfTheCast(t *testing.T) {
	m, err := interpret(t, order, cfsm.Options{})
	require.NoError(t, err)
	m.Origin.Name = "Renamed"
	g := fixture.Global(t, "def x0 = Buyer -> Seller : order ; x1\nx1 = end\nin x0")
	c := Draw(g, m, Style{}).Choreographies[0]
	assert.Equal(t, "Renamed", c.Name)
	assert.Equal(t, "Place order", c.Nodes[1].Name)
	assert.True(t, c.Nodes[1].Loop.Multiple())
	assert.Equal(t, "order", Draw(g, nil, Style{}).Choreographies[0].Nodes[1].Name)
}

func TestCuesTellApartTasksWithOneMessage(t *testing.T) {
	doc := fixture.Read(t, "choreography C\nstart -> first=A>B:a -> second=A>B:a -> end")
	p, err := Perform(t.Context(), doc, Choreographies(doc)[0], cfsm.Options{})
	require.NoError(t, err)
	assert.Len(t, p.Interactions, 1)
	_, cues, err := p.Cues(t.Context())
	require.NoError(t, err)
	require.Len(t, cues, 2)
	assert.Equal(t, []string{"first", "second"}, []string{cues[0].Task, cues[1].Task})
}

func TestProjectedPoolsHaveTheRunsOfTheirChoreography(t *testing.T) {
	doc := fixture.Read(t, `choreography C
		start -> A>B:ask -> x=xor -> B>A:no -> end
		x -> B>A:yes -> f=and -> A>B:pay -> end
		f -> B>D:ship -> end`)
	p, err := Perform(t.Context(), doc, Choreographies(doc)[0], cfsm.Options{})
	require.NoError(t, err)
	assert.Equal(t, []cfsm.Role{"A", "B", "D"}, p.Roles())
	pools, err := p.Project(t.Context(), "", nil)
	require.NoError(t, err)
	m, err := Interpret(t.Context(), []Source{{Document: pools, Collaboration: pools.Collaborations[0]}}, Options{})
	require.NoError(t, err)
	conversation, err := m.Conversation(t.Context())
	require.NoError(t, err)
	require.Equal(t, p.Interactions, conversation.Interactions)
	difference, err := lts.Compare(lts.Budget{}, p.Runs, conversation.Runs, lts.Equal)
	require.NoError(t, err)
	assert.Nil(t, difference)
}
