package exhibit

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/page"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

func TestAModelWithoutALayoutIsStillDrawnAndPlayed(t *testing.T) {
	pools := sketch.BPMN("pool A\nstart -> ask=send \"Ask\" !B:hello -> end\nbox B")
	inputs, err := input.ParseAll(t.Context(), []input.File{{Name: "pools", Content: strings.NewReader(pools)}})
	require.NoError(t, err)
	selection, err := input.One(inputs, "")
	require.NoError(t, err)
	system, err := model.ReadSystem(t.Context(), work.Settings{}, selection, nil)
	require.NoError(t, err)

	document, err := bpmn.Read("agreed", []byte(sketch.BPMN("choreography C\nstart -> greet=A>B:hello -> end")))
	require.NoError(t, err)
	diagram, err := layout.Diagram(t.Context(), document, document.Choreographies[0], 0)
	require.NoError(t, err)
	c := &Choreography{
		Document: document, Element: document.Choreographies[0], Diagram: diagram, Counterparts: system.Messages,
	}

	e := Gather(t.Context(), work.Settings{}, system, c)
	require.Len(t, e.Collaborations, 1)
	assert.Contains(t, string(e.Collaborations[0].SVG), "Ask")
	ask := page.Ref{File: "pools", ID: "ask"}
	assert.Equal(t, []page.Stand{{Role: "A", At: []page.Ref{ask}, Words: `the send task "Ask"`}}, e.Starts)
	assert.Equal(t, []page.Cue{{Task: "greet", From: "A", To: "B", Message: "hello"}}, e.Choreography.Cues)
	assert.Contains(t, e.Choreography.Sources["greet"], ask)
}

func TestAMachineInATextStandsAtALine(t *testing.T) {
	assert.Equal(t, "line 3", Stand("A", []*cfsm.Origin{{Line: 3}}).Words)
}

func TestAPictureKnowsWhatItDoesNotDraw(t *testing.T) {
	document, err := bpmn.Read("f", []byte(`<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">
<collaboration id="c"><participant id="pool" processRef="p"/></collaboration>
<process id="p">
  <subProcess id="outer"><task id="inner"/></subProcess>
  <boundaryEvent id="late" attachedToRef="outer"><timerEventDefinition/></boundaryEvent>
  <intermediateThrowEvent id="leave"><linkEventDefinition name="L"/></intermediateThrowEvent>
  <intermediateCatchEvent id="arrive"><linkEventDefinition name="L"/></intermediateCatchEvent>
</process></definitions>`))
	require.NoError(t, err)
	assert.Equal(t, map[string]string{"p": "pool", "inner": "outer"}, ownersIn(document))
	assert.Equal(t, []page.Link{{Source: "outer", Target: "late"}, {Source: "leave", Target: "arrive"}},
		jumpsIn(document))
}

func TestARunGetsStuckOnlyAfterTheTasksThatLeadToAStuckEnd(t *testing.T) {
	document, err := bpmn.Read("f", []byte(sketch.BPMN(`choreography C
start -> ask=A>B:ask -> g=xor -> answer=B>A:answer -> h=xor -> end
g -> unanswered=end
h -> unthanked=end`)))
	require.NoError(t, err)
	graph := &document.Choreographies[0].Graph
	assert.Empty(t, endingsOf(graph))
	for node := range graph.AllNodes {
		node.Stuck = strings.HasPrefix(node.ID, "un")
	}
	assert.Equal(t, map[string]page.Ending{
		"ask":    {Stuck: []string{"unanswered"}},
		"answer": {Stuck: []string{"unthanked"}, CanComplete: true},
	}, endingsOf(graph))
}
