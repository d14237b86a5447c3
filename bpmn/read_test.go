package bpmn

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const opening = `<definitions xmlns="` + modelSpace + `">` + "\n"

// read reads a file with the given content under its root.
func read(t *testing.T, content string) *Document {
	t.Helper()
	doc, err := Read("f", []byte(opening+content+"</definitions>"))
	require.NoError(t, err)
	return doc
}

func TestUnusableFilesGetLineAndCause(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"", "f:1: the file is empty"},
		{"<definitions", "f:1: the file is cut off"},
		{"words", "f:1: this is not XML"},
		{"<html>\n</html>", "f:1: this is not a BPMN 2.0 file"},
		{opening + "<process>", "f:2: the file is cut off: <process> from line 2"},
		{opening + "</process>", "f:2: this is not well-formed XML"},
		{opening + "<process id=a/>", "f:2: this is not well-formed XML"},
		{opening + "</definitions>\n<x/>", "f:3: this is not well-formed XML: there is a second root"},
		{opening + `<process id="a" id="b"/>`, "f:2: this is not well-formed XML: the attribute id appears twice"},
		{opening + strings.Repeat("<a>", 300), "f:2: elements are nested more than 200 deep"},
		{
			opening + "<process id='a'>\n<task id='a'/></process></definitions>",
			`f:3: two elements have the id "a": this one and the one on line 2`,
		},
		{
			`<!DOCTYPE d [<!ENTITY e SYSTEM "entity.txt">]>` + opening + "<a>&e;</a>",
			"entities are never expanded",
		},
	} {
		_, err := Read("f", []byte(c.text))
		require.ErrorAs(t, err, new(*Error))
		assert.ErrorContains(t, err, c.want)
	}
}

func TestLimitsOnSize(t *testing.T) {
	_, err := Read("f", make([]byte, MaxSize+1))
	require.ErrorContains(t, err, "larger than 64 MB")
	_, err = Read("f", []byte(opening+strings.Repeat("<a/>", maxElements)))
	require.ErrorContains(t, err, "more than 1000000 elements")
}

func TestElementsKeepTheirLines(t *testing.T) {
	const declaration = "<?xml version=\"1.1\"\r\n?>\r"
	const process = "<process id='p'>\r\n<!-- a\nb --><task\n id='t'/></process>"
	doc, err := Read("f", []byte(declaration+opening+process+"</definitions>"))
	require.NoError(t, err)
	assert.Equal(t, 4, doc.Processes[0].Line)
	assert.Equal(t, 6, doc.Processes[0].Nodes[0].Line)
}

func TestNodesAreReadWithWhatChangesTheirRuns(t *testing.T) {
	for text, want := range map[string]Node{
		`<userTask default="tns:f"/>`:                                {Kind: "userTask", Default: "f"},
		`<task><standardLoopCharacteristics testBefore="1"/></task>`: {Kind: Task, Loop: While},
		`<task><multiInstanceLoopCharacteristics/></task>`:           {Kind: Task, Loop: MultiParallel},
		`<callActivity calledElement="other.bpmn#q"/>`:               {Kind: CallActivity, Calls: "q"},
		`<eventBasedGateway eventGatewayType="Parallel"/>`:           {Kind: EventBased, AwaitsAll: true},
		`<choreographyTask loopType="Standard" participantRefs="a b"/>`: {
			Kind: ChoreographyTask, Loop: Repeat, Participants: []string{"a", "b"},
		},
		`<boundaryEvent attachedToRef="t" cancelActivity="false">
			<timerEventDefinition><timeCycle>R/PT1H</timeCycle></timerEventDefinition></boundaryEvent>`: {
			Kind: BoundaryEvent, Host: "t", Continues: true, Triggers: []Trigger{
				{Kind: OnTimer, Repeats: true, Expression: "R/PT1H", tag: "timeCycle"},
			},
		},
		`<endEvent><errorEventDefinition errorRef="e"/></endEvent>`: {
			Kind: EndEvent, Triggers: []Trigger{{Kind: OnError, Code: "404"}},
		},
		`<startEvent><eventDefinitionRef>d</eventDefinitionRef></startEvent>`: {
			Kind: StartEvent, Message: "m", Triggers: []Trigger{{Kind: OnMessage}},
		},
	} {
		const declarations = `<error id="e" errorCode="404"/><messageEventDefinition id="d" messageRef="m"/>`
		got := *read(t, declarations+`<process id="p">`+text+`</process>`).Processes[0].Nodes[0]
		got.Element = Element{}
		assert.Equal(t, want, got, text)
	}
}

func TestNamesAreNormalisedAndListsSorted(t *testing.T) {
	doc := read(t, `<message id="b" name=" cafe&#x301;&#10;order "/><message id="a"/>`)
	assert.Equal(t, "a", doc.Messages[0].ID)
	assert.Equal(t, "caf\u00e9 order", doc.Messages[1].Name)
}

func TestOneInstanceIsNotMultiple(t *testing.T) {
	pools := read(t, `<collaboration id="c">
		<participant id="a"><participantMultiplicity maximum="1"/></participant>
		<participant id="b"><participantMultiplicity/></participant></collaboration>`).Collaborations[0].Participants
	assert.False(t, pools[0].Multiple)
	assert.True(t, pools[1].Multiple)
}

func TestABandNamesItsActivityAndHasSaneBounds(t *testing.T) {
	doc := read(t, `<BPMNDiagram xmlns="`+diagramSpace+`"><BPMNPlane bpmnElement="c">
		<BPMNShape bpmnElement="a" choreographyActivityShape="s"><Bounds x="NaN" y="1e99" width="2.5"/></BPMNShape>
		<BPMNShape id="s" bpmnElement="t"/></BPMNPlane></BPMNDiagram>`)
	want := Shape{Element: "a", Activity: "t", Bounds: Rect{Y: farthest, Width: 2.5}}
	assert.Equal(t, want, doc.Diagrams[0].Shapes[0])
}

func TestKindsInWords(t *testing.T) {
	assert.Equal(t, "event-based gateway", EventBased.Words())
	assert.Equal(t, "ad-hoc sub-process", AdHocSubProcess.Words())
	assert.Equal(t, "catch event", CatchEvent.Words())
}
