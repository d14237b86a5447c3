package captions

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/machines"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/fixture"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// yesOrNo is a choice between two messages, whose senders and receivers are left open.
const yesOrNo = "def x0 = x1 + x2\nx1 = %s : yes ; x3\nx2 = %s : no ; x4\nx3 = end\nx4 = end\nin x0"

// captioned describes the gateways, events and labelled flows of a choice after captioning it from the pools.
func captioned(t *testing.T, pools, yesRoute, noRoute string) []string {
	t.Helper()
	doc := fixture.Read(t, pools)
	c, err := collab.Resolve(nil, []collab.Source{{Document: doc, Collaboration: doc.Collaborations[0]}})
	require.NoError(t, err)
	in, err := machines.Interpret(t.Context(), c, nil, cfsm.Options{Channels: cfsm.Mailbox}, nil, nil)
	require.NoError(t, err)
	s := skeleton.FromGlobal(nil, fixture.Global(t, fmt.Sprintf(yesOrNo, yesRoute, noRoute)))
	Choreography(s, IndexCollaboration(nil, in))
	g := s.Graph(bpmn.IDs{}, "")
	shapes := collect.Remove(fixture.Shapes(g), "choreographyTask")
	for _, f := range g.Flows {
		if f.Name != "" {
			shapes = append(shapes, "flow "+f.Name)
		}
	}
	return shapes
}

func TestTheDecidingPoolGivesItsWords(t *testing.T) {
	assert.Equal(t, []string{
		"startEvent Request", "exclusiveGateway Approved?", "endEvent Granted", "endEvent Refused",
		"flow Yes", "flow No",
	}, captioned(t, `
		pool A
		start -> mirror=xor "Lucky?" -y-> ?B:yes -> end "Happy"
		mirror -n-> ?B:no -> end "Sad"
		pool B
		start "Request" -> x=xor "Approved?" -Yes-> !A:yes -> end "Granted"
		x -No-> !A:no -> end "Refused"`, "B -> A", "B -> A"))
}

func TestNestedDecisionsAreSpeltOut(t *testing.T) {
	assert.Subset(t, captioned(t, `
		box B
		pool A
		start -> x=xor "Valid?" -valid-> y=xor "In stock?" -yes-> !B:yes
		y -no-> end
		x -invalid-> !B:no`, "A -> B", "A -> B"),
		[]string{"exclusiveGateway Valid?", "flow valid; In stock? yes", "flow invalid"})
}

func TestTwoDecisionsThatFitEquallyGiveNoWords(t *testing.T) {
	assert.Equal(t, []string{"startEvent", "exclusiveGateway", "endEvent", "endEvent"}, captioned(t, `
		box B
		pool A
		start -> x=xor "First?" -a-> yes=send !B:yes
		x -b-> no=send !B:no
		start -> y=xor "Second?" -c-> yes
		y -d-> no`, "A -> B", "A -> B"))
}

func TestATimerStandsBeforeTheBranchThatItWins(t *testing.T) {
	assert.Equal(t, []string{
		"startEvent", "eventBasedGateway", "endEvent Done", "intermediateCatchEvent 3 days", "endEvent Late",
	}, captioned(t, `
		box B
		pool A
		start -> r=receive ?B:yes -> end "Done"
		boundary/timer "3 days" @r -> !B:no -> end "Late"`, "B -> A", "A -> B"))
}

func TestRivalSendersMakeAChoiceEventBased(t *testing.T) {
	for noRoute, want := range map[string]bpmn.Kind{"A -> C": bpmn.Exclusive, "C -> B": bpmn.EventBased} {
		s := skeleton.FromGlobal(nil, fixture.Global(t, fmt.Sprintf(yesOrNo, "A -> B", noRoute)))
		Choreography(s, NewIndex())
		assert.Equal(t, want, s.Start.Out[0].To.Node.Kind, noRoute)
	}
}
