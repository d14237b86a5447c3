package bpmn

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// choreography is one between a, b and c with the given content.
func choreography(content string) string {
	return `<choreography id="all"><participant id="a"/><participant id="b"/><participant id="c"/>` +
		content + `</choreography>`
}

const (
	ask    = `<messageFlow id="ask" name="Ask" sourceRef="a" targetRef="b"/>`
	answer = `<messageFlow id="answer" sourceRef="b" targetRef="a"/>`
)

func TestMendCompletesAnActivity(t *testing.T) {
	const bands = `<BPMNDiagram xmlns="` + diagramSpace + `"><BPMNPlane><BPMNShape id="s" bpmnElement="t"/>
		<BPMNShape bpmnElement="a" choreographyActivityShape="s" participantBandKind="top_non_initiating"/>
		<BPMNShape bpmnElement="c" choreographyActivityShape="s" participantBandKind="bottom_initiating"/>
		</BPMNPlane></BPMNDiagram>`
	for name, c := range map[string]struct {
		content, initiator  string
		participants, flows []string
	}{
		"from its flow": {
			choreography(answer + `<choreographyTask id="t" messageFlowRef="answer"/>`),
			"b", []string{"b", "a"}, []string{"answer"},
		},
		"from its bands": {
			choreography(`<choreographyTask id="t"/>`) + bands,
			"c", []string{"a", "c"}, []string{"t_flow"},
		},
		"with the request first": {
			choreography(ask + answer +
				`<choreographyTask id="t" initiatingParticipantRef="a" messageFlowRef="answer ask"/>`),
			"a", []string{"a", "b"}, []string{"ask", "answer"},
		},
		"with the unused flows between its participants": {
			choreography(ask + answer + `<choreographyTask id="t" participantRefs="a b"/>`),
			"a", []string{"a", "b"}, []string{"ask", "answer"},
		},
		"with the unused flow of its name": {
			choreography(ask + answer + `<choreographyTask id="t" name="ASK" participantRefs="a b"/>
				<choreographyTask id="u" name="Other" participantRefs="a b"/>`),
			"a", []string{"a", "b"}, []string{"ask"},
		},
		"from the tasks inside it": {
			choreography(`<subChoreography id="t"><choreographyTask id="u" participantRefs="b c"/>
				<choreographyTask id="v" participantRefs="c a"/></subChoreography>`),
			"b", []string{"b", "c", "a"}, nil,
		},
	} {
		doc := read(t, c.content)
		require.NoError(t, doc.Mend(doc.Choreographies[0]), name)
		n := doc.Choreographies[0].Nodes[0]
		assert.Equal(t, c.initiator, n.Initiator, name)
		assert.Equal(t, c.participants, n.Participants, name)
		assert.Equal(t, c.flows, n.MessageFlows, name)
	}
}

func TestMendGivesAFlowItsMessageOnce(t *testing.T) {
	doc := read(t, choreography(ask+`<choreographyTask id="t" messageFlowRef="ask"/>`))
	for range 2 {
		require.NoError(t, doc.Mend(doc.Choreographies[0]))
		assert.Equal(t, []*Element{{ID: "ask_message", Name: "Ask"}}, doc.Messages)
		assert.Equal(t, "ask_message", doc.Choreographies[0].MessageFlows[0].Message)
	}
}

func TestMendSaysWhatItCannotComplete(t *testing.T) {
	for _, c := range []struct{ content, want string }{
		{`<choreographyTask id="t" participantRefs="a nobody"/>`, `"t" needs two participants, but names 1`},
		{ask + `<choreographyTask id="t" participantRefs="a c" messageFlowRef="ask"/>`, `the flow "Ask" on line 2`},
	} {
		doc := read(t, choreography(c.content))
		assert.ErrorContains(t, doc.Mend(doc.Choreographies[0]), c.want)
	}
}
