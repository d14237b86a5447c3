package generate

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/captions"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/choreo"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/fixture"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

const (
	threeMessages = "def x0 = A -> B : a ; x1\nx1 = B -> A : b ; x2\nx2 = A -> B : c ; x3\nx3 = end\nin x0"
	offer         = "choreography C\nstart -> A>B:ask -> x=xor \"Ok?\" -y-> B>A:yes -> end\nx -n-> B>A:no -> end"
)

// tasks lists each task of the choreography of threeMessages, with the number of its messages.
func tasks(t *testing.T, source *sourcemap.Map, style Style) []string {
	t.Helper()
	s := skeleton.FromGlobal(nil, fixture.Global(t, threeMessages))
	doc := Choreography(nil, s, source, captions.NewIndex(), style)
	var found []string
	for _, n := range doc.Choreographies[0].Nodes {
		if n.Kind == bpmn.ChoreographyTask {
			found = append(found, fmt.Sprint(n.Name, " ", len(n.MessageFlows)))
		}
	}
	return found
}

func TestAReplyJoinsItsRequest(t *testing.T) {
	assert.Equal(t, []string{"a 2", "c 1"}, tasks(t, &sourcemap.Map{}, Style{}))
	assert.Equal(t, []string{"a 1", "b 1", "c 1"}, tasks(t, &sourcemap.Map{}, Style{OneWay: true}))

	node := []*cfsm.Origin{{ID: "sendsAndReceives"}}
	source := &sourcemap.Map{Messages: map[cfsm.Interaction]*sourcemap.Message{
		{From: "B", To: "A", Label: "b"}: {Senders: node, Task: "Ask back"},
		{From: "A", To: "B", Label: "c"}: {Receivers: node},
	}}
	assert.Equal(t, []string{"a 1", "Ask back 2"}, tasks(t, source, Style{}), "the source shows that c answers b")
}

func TestParticipantsKeepTheirIDsWhereLegal(t *testing.T) {
	source := &sourcemap.Map{Participants: []*sourcemap.Participant{
		{Role: "A", Origin: &cfsm.Origin{ID: "buyer"}},
		{Role: "B", Origin: &cfsm.Origin{ID: "1 seller"}},
	}}
	c, ids := newCollaboration(source, []cfsm.Role{"A", "B"}, newIDs())
	assert.Equal(t, "buyer", ids["A"])
	assert.Empty(t, c.Participants[0].Sources)
	assert.Equal(t, []string{"1 seller"}, c.Participants[1].Sources)
}

func project(t *testing.T, text string, only cfsm.Role, plain ...cfsm.Role) *bpmn.Document {
	t.Helper()
	drawn := fixture.Read(t, text)
	c, err := choreo.Load(nil, drawn, drawn.Choreographies[0])
	require.NoError(t, err)
	b, err := c.Play(t.Context(), cfsm.Options{})
	require.NoError(t, err)
	doc, err := Collaboration(lts.Budget{}, &Projection{
		Source: c.SourceMap, Index: captions.IndexChoreography(nil, b.Net),
		Runs: b.Runs, Interactions: c.Interactions, Only: only, Plain: plain,
	})
	require.NoError(t, err)
	return doc
}

func TestOnePoolDecidesAndTheOtherWaits(t *testing.T) {
	doc := project(t, offer, "")
	assert.ElementsMatch(t, []string{
		"startEvent", "sendTask ask", "eventBasedGateway",
		"intermediateCatchEvent yes", "intermediateCatchEvent no", "endEvent", "endEvent",
	}, fixture.Shapes(doc.Processes[0].Graph))
	assert.ElementsMatch(t, []string{
		"startEvent ask", "exclusiveGateway Ok?", "sendTask yes", "sendTask no", "endEvent", "endEvent",
	}, fixture.Shapes(doc.Processes[1].Graph))
	assert.Len(t, doc.Collaborations[0].MessageFlows, 3)
}

func TestTheOtherPoolsCanBeBlackBoxes(t *testing.T) {
	doc := project(t, offer, "B")
	require.Len(t, doc.Processes, 1)
	for _, f := range doc.Collaborations[0].MessageFlows {
		assert.Contains(t, []string{f.Source, f.Target}, "A")
	}
}

func TestAPlainPoolHasNoParallelGateway(t *testing.T) {
	const parallel = "choreography C\nstart -> f=and -> A>B:a\nf -> A>D:b"
	assert.Contains(t, fixture.Shapes(project(t, parallel, "A").Processes[0].Graph), "parallelGateway")
	assert.NotContains(t, fixture.Shapes(project(t, parallel, "A", "A").Processes[0].Graph), "parallelGateway")
}

func TestAParticipantThatIsNamedAfterItsIDKeepsThatName(t *testing.T) {
	const id = "Process_0x7ab12"
	p := newParticipant(id, &sourcemap.Participant{Origin: &cfsm.Origin{ID: id}}, newIDs())
	assert.Equal(t, id, names.Of(&p.Element))
	assert.Equal(t, []string{id}, p.Sources)
}
