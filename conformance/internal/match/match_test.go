package match

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// settled matches a sketched collaboration with a sketched choreography.
func settled(t *testing.T, pools, agreed string, synonyms Synonyms) (*Matching, *Comparison, []finding.Cause) {
	t.Helper()
	inputs, err := input.ParseAll(t.Context(), []input.File{
		{Name: "pools", Content: strings.NewReader(sketch.BPMN(pools))},
		{Name: "agreed", Content: strings.NewReader(sketch.BPMN("choreography C\n" + agreed))},
	})
	require.NoError(t, err)
	first, second, err := input.Pair(inputs, "")
	require.NoError(t, err)
	system, err := model.ReadSystem(t.Context(), work.Settings{}, first, nil)
	require.NoError(t, err)
	choreography, err := model.ReadChoreography(t.Context(), work.Settings{}, second, meaning.Style{})
	require.NoError(t, err)
	conversation, err := system.Conversation(t.Context())
	require.NoError(t, err)

	matching, assumptions, err := New(lts.Budget{}, system, conversation.Interactions, choreography, synonyms)
	require.NoError(t, err)
	compare := func(a *Alphabet) (*Comparison, error) {
		return a.Compare(lts.Budget{}, conversation.Runs, choreography.Runs, Equal)
	}
	comparison, guessed, err := matching.Settle(conversation.Runs, choreography.Runs, compare)
	require.NoError(t, err)
	return matching, comparison, append(assumptions, guessed...)
}

func TestNamesMatchWithoutCaseAndByASynonym(t *testing.T) {
	const pools, agreed = "pool Seller\nstart -> !BANK:PO -> end\nbox BANK", "start -> Shop>Bank:Order -> end"
	matching, comparison, _ := settled(t, pools, agreed, Synonyms{})
	assert.False(t, comparison.Agrees())
	assert.Contains(t, matching.Hint(comparison.Alphabet, Actual, comparison.Messages[Actual][0]),
		`The choreography has no participant "Seller"; did you mean "Shop"?`)

	synonyms := Synonyms{Participants: NamePairs{}, Messages: NamePairs{}}
	synonyms.Participants.Add("shop", "seller")
	synonyms.Messages.Add("PO", "Order")
	matching, comparison, assumptions := settled(t, pools, agreed, synonyms)
	assert.True(t, comparison.Agrees())
	assert.Empty(t, assumptions)
	assert.Equal(t, map[cfsm.Role]cfsm.Role{"Seller": "Shop", "BANK": "Bank"}, matching.Roles)
}

func TestUnnamedFlowsMatchByPositionUnlessTheirStepsSayOtherwise(t *testing.T) {
	const agreed = "start -> A>B:offer -> A>B:payment -> end"
	_, comparison, assumptions := settled(t, "pool A\nstart -> !B:_1 -> !B:_2 -> end\nbox B", agreed, Synonyms{})
	assert.True(t, comparison.Agrees())
	assert.Len(t, assumptions, 2)

	swapped := "pool A\nstart -> send \"Pay now\" !B:_1 -> send \"Make offer\" !B:_2 -> end\nbox B"
	_, comparison, _ = settled(t, swapped, agreed, Synonyms{})
	assert.False(t, comparison.Agrees())
}

func TestSharedStems(t *testing.T) {
	assert.Equal(t, 2, sharedStems(wordsOf("Pay to confirmed"), wordsOf("payment total confirmation contract")))
}

func TestAMatchByPositionIsDoubtfulUnlessANameBearsItOut(t *testing.T) {
	for step, expected := range map[string]rule.Name{
		"Send the confirmation": rule.Assumption,
		"Confirm order by mail": rule.Assumption,
		"Order rejected":        rule.DoubtfulAssumption,
		"Send":                  rule.DoubtfulAssumption,
		"":                      rule.DoubtfulAssumption,
	} {
		pools := fmt.Sprintf("pool A\nstart -> send %q !B:_1 -> end\nbox B", step)
		_, _, assumptions := settled(t, pools, "start -> A>B:order~confirmation -> end", Synonyms{})
		assert.Equal(t, expected, assumptions[0].Findings[0].Rule, step)
	}
}
