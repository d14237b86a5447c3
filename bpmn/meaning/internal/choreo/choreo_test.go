package choreo

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/fixture"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

func play(t *testing.T, text string) (*Choreography, *Behaviour) {
	t.Helper()
	doc := fixture.Read(t, "choreography Plan\n"+strings.ReplaceAll(text, ";", "\n"))
	c, err := Load(nil, doc, Select(doc)[0])
	require.NoError(t, err)
	b, err := c.Play(t.Context(), cfsm.Options{})
	require.NoError(t, err)
	return c, b
}

func runs(t *testing.T, c *Choreography, nested *lts.Nested) string {
	t.Helper()
	flat, err := nested.Flatten(lts.Budget{})
	require.NoError(t, err)
	label := func(l lts.Label) string { return string(c.Interactions[l].Label) }
	return strings.Join(fixture.Runs(t, flat, 4, label), " | ")
}

func TestRuns(t *testing.T) {
	for text, want := range map[string]string{
		"start -> A>B:ask B>A:answer -> end":              "ask answer",
		"start -> x=xor -> A>B:a; x -> A>B:b":             "a | b",
		"start -> f=and -> A>B:a B>A:b; f -> A>C:c":       "a b c | a c b | c a b",
		"start -> A>B:Pay -> A>B:pay":                     "Pay Pay",
		`start -> A>B:_ "Order" -> A>B:_ -> A>B:_ -> end`: "Order Unnamed message Unnamed message 2",
	} {
		c, b := play(t, text)
		assert.Equal(t, want, runs(t, c, b.Runs), text)
		assert.Empty(t, b.Stuck, text)
	}
}

func TestAStuckTokenComesWithItsRun(t *testing.T) {
	_, b := play(t, "start -> x=xor -> A>B:a -> j=and -> end; x -> A>B:b -> A>B:c -> j")
	require.Len(t, b.Stuck, 1)
	assert.Equal(t, "j", b.Stuck[0].ID)
	assert.Equal(t, []cfsm.Interaction{{From: "A", To: "B", Label: "a"}}, b.StuckRun)
}

func TestOnlyItsOwnEndlessBranchExcusesAJoin(t *testing.T) {
	const (
		stuck   = "x=xor -> A>B:a -> j=and -> end; x -> A>B:b -> j"
		reminds = "m=xor -> catch/timer -> A>B:remind -> m"
	)
	for text, isStuck := range map[string]bool{
		"start -> f=and -> " + stuck + "; f -> " + reminds:                          true,
		"start -> y=xor -> f=and -> " + stuck + "; y -> end; f -> " + reminds:       true,
		"start -> f=and -> A>B:a -> j=and -> end; f -> x=xor -> j; x -> " + reminds: false,
		"start -> f=and -> A>B:a -> j=and -> end; f -> A>B:b -> j; f -> " + reminds: false,
	} {
		_, b := play(t, text)
		assert.Equal(t, isStuck, len(b.Stuck) > 0, text)
	}
}

func TestUnenforceable(t *testing.T) {
	for text, want := range map[string]string{
		"start -> A>B:a -> B>C:b":                "",
		"start -> A>B:a -> C>D:b":                "C cannot know when to start the task",
		"start -> A>B:a -> catch/timer -> C>D:b": "",
		"start -> x=xor -> A>B:a; x -> A>C:b":    "",
		"start -> x=xor -> A>C:a; x -> B>C:b":    `"A" and "B" each start a branch`,
		"start -> x=wait -> A>C:a; x -> B>C:b":   "",
		"start -> x=wait -> A>B:a; x -> C>D:b":   "neither a sender nor a receiver",
	} {
		_, b := play(t, text)
		log := Unenforceable(nil, b.Net)
		if want == "" {
			assert.Empty(t, log, text)
			continue
		}
		require.Len(t, log, 1, text)
		assert.Contains(t, log[0].Text, want)
	}
}

func TestAPartHidesTheMessagesOfOthers(t *testing.T) {
	c, b := play(t, "start -> A>B:a -> x=xor -> B>C:b -> C>A:c; x -> B>A:d")
	part, err := Part(lts.Budget{}, b.Runs, c.Interactions, "C")
	require.NoError(t, err)
	assert.Equal(t, " | b c", runs(t, c, part))
}

func TestOneInstanceIsOneRoundOfALoop(t *testing.T) {
	c, b := play(t, "start -> A>B:ask B>A:answer loop -> end")
	instance, err := OneInstance(lts.Budget{}, b.Runs.Automaton)
	require.NoError(t, err)
	assert.Equal(t, "ask answer", runs(t, c, lts.Flat(instance)))
}

func TestSelectLeavesOutWhatIsCalledOrEmpty(t *testing.T) {
	task := []*bpmn.Node{{Kind: bpmn.ChoreographyTask}}
	call := []*bpmn.Node{{Kind: bpmn.CallChoreography, Calls: "inner"}}
	doc := &bpmn.Document{Choreographies: []*bpmn.Collaboration{
		{Element: bpmn.Element{ID: "empty"}},
		{Element: bpmn.Element{ID: "inner"}, Graph: bpmn.Graph{Nodes: task}},
		{Element: bpmn.Element{ID: "outer"}, Graph: bpmn.Graph{Nodes: call}},
	}}
	assert.Equal(t, doc.Choreographies[2:], Select(doc))
}
