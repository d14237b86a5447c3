package bpmn

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// shop is untidy on purpose, and has something of everything that an edit must keep right.
const shop = `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE definitions [ <!-- it's > 1 --> <!ELEMENT x ANY> ]>
<definitions xmlns="` + modelSpace + `" xmlns:v="urn:vendor" targetNamespace="urn:shop"
    xmlns:bpmndi="` + diagramSpace + `" xmlns:dc="` + boundsSpace + `" xmlns:di="` + pointsSpace + `">
  <message id="order" name='Order &amp; &#x70;ay'/>
  <signal id="alarm" name="Fire"/>
  <collaboration id="c">
    <participant id="shop" processRef="p"/>
    <participant id="buyer"/>
    <messageFlow id="m" name="order" sourceRef="buyer" targetRef="take" messageRef="order"/>
    <group id="group"/>
  </collaboration>
  <process id="p">
    <laneSet>
      <lane id="upper">
        <flowNodeRef>take</flowNodeRef>
        <flowNodeRef>choose</flowNodeRef>
      </lane>
      <lane id="lower">
        <flowNodeRef>end</flowNodeRef>
      </lane>
    </laneSet>
    <receiveTask id="take" name="Take&#10;order" implementation="##unspecified" messageRef="order" v:x = 'a>b'>
      <documentation><![CDATA[<b>1 < 2</b>]]></documentation>
      <outgoing>f1</outgoing>
    </receiveTask>
    <!-- the choice -->
    <exclusiveGateway id="choose" gatewayDirection="Diverging" default="f3">
      <incoming>f1</incoming>
      <outgoing>f2</outgoing>
      <outgoing>f3</outgoing>
    </exclusiveGateway >
    <endEvent id="end">
      <incoming>f2</incoming>
      <terminateEventDefinition/>
    </endEvent>
    <task name="Idle"/>
    <sequenceFlow id="f1" sourceRef="take" targetRef="choose"/>
    <sequenceFlow id="f2" name="yes" sourceRef="choose" targetRef="end">
      <extensionElements><v:x id="theirs"/></extensionElements>
      <conditionExpression>ok</conditionExpression>
    </sequenceFlow>
    <sequenceFlow id="f3" sourceRef="choose"/> <!-- loose -->
    <textAnnotation id="note"><text>Why?</text></textAnnotation>
    <association id="a" sourceRef="choose" targetRef="note"/>
  </process>
  <bpmndi:BPMNDiagram>
    <bpmndi:BPMNPlane bpmnElement="c">
      <bpmndi:BPMNShape id="s1" bpmnElement="upper"><dc:Bounds x="0" y="0" width="900" height="200"/></bpmndi:BPMNShape>
      <bpmndi:BPMNShape id="s2" bpmnElement="lower"><dc:Bounds x="0" y="200" width="90" height="99"/></bpmndi:BPMNShape>
      <bpmndi:BPMNShape id="s3" bpmnElement="take">
        <dc:Bounds x="100.0" y="1e2" width="100" height="80"/>
      </bpmndi:BPMNShape>
      <bpmndi:BPMNShape id="s4" bpmnElement="choose" isMarkerVisible="true">
        <dc:Bounds x="250" y="115" width="50" height="50"/>
        <bpmndi:BPMNLabel>
          <dc:Bounds x="1" y="2" width="3" height="4"/>
        </bpmndi:BPMNLabel>
      </bpmndi:BPMNShape>
      <bpmndi:BPMNShape id="s5" bpmnElement="note">
        <dc:Bounds x="100" y="10" width="100" height="30"/>
      </bpmndi:BPMNShape>
      <bpmndi:BPMNEdge id="e1" bpmnElement="f1" sourceElement="s3" targetElement="s4">
        <di:waypoint x="200" y="140"/>
        <di:waypoint x="250" y="140"/>
      </bpmndi:BPMNEdge>
      <bpmndi:BPMNEdge id="e2" bpmnElement="a">
        <di:waypoint x="275" y="115"/>
        <di:waypoint x="150" y="40"/>
      </bpmndi:BPMNEdge>
    </bpmndi:BPMNPlane>
  </bpmndi:BPMNDiagram>
</definitions>
<!-- end -->
`

// draft is a copy of a document, to be edited.
type draft struct{ *inventory }

func draftOf(d *Document) draft { return draft{inventoryOf(copyDocument(d))} }

func (d draft) addNode(id string, n Node) *Node {
	n.ID = id
	d.Processes[0].Nodes = append(d.Processes[0].Nodes, &n)
	return &n
}

func (d draft) addFlow(id, source, target string) {
	d.Processes[0].Flows = append(d.Processes[0].Flows, link(id, source, target))
}

func (d draft) addMessageFlow(f *Flow) {
	d.Collaborations[0].MessageFlows = append(d.Collaborations[0].MessageFlows, f)
}

func link(id, source, target string) *Flow {
	return &Flow{Element: Element{ID: id}, Source: source, Target: target}
}

func (d draft) remove(ids ...string) {
	isListed := func(f *Flow) bool { return slices.Contains(ids, f.ID) }
	for _, g := range d.graphs {
		g.Nodes = slices.DeleteFunc(g.Nodes, func(n *Node) bool { return slices.Contains(ids, n.ID) })
		g.Flows = slices.DeleteFunc(g.Flows, isListed)
	}
	for _, c := range d.Collaborations {
		c.MessageFlows = slices.DeleteFunc(c.MessageFlows, isListed)
	}
}

func tryRewrite(t *testing.T, original string, edit func(draft)) (string, error) {
	t.Helper()
	before, err := Read("f", []byte(original))
	require.NoError(t, err)
	after := draftOf(before)
	edit(after)
	result, err := Rewrite(t.Context(), []byte(original), before, after.Document)
	return string(result), err
}

func mustRewrite(t *testing.T, original string, edit func(draft)) string {
	t.Helper()
	result, err := tryRewrite(t, original, edit)
	require.NoError(t, err)
	return result
}

// patched replaces texts that stand once. The list has each before its replacement.
func patched(t *testing.T, text string, replacements []string) string {
	t.Helper()
	for pair := range slices.Chunk(replacements, 2) {
		require.Equal(t, 1, strings.Count(text, pair[0]), pair[0])
		text = strings.Replace(text, pair[0], pair[1], 1)
	}
	return text
}

// afterLoose adds flow elements to the shop.
func afterLoose(xml string) []string { return []string{"<!-- loose -->", "<!-- loose -->\n    " + xml} }

var onMessage = []Trigger{{Kind: OnMessage}}

var shopEdits = []struct {
	name string
	edit func(draft)
	want []string
}{
	{name: "nothing", edit: func(draft) {}},
	{
		name: "names",
		edit: func(d draft) {
			d.byID["order"].Name = `It's <"1">`
			d.byID["end"].Name = " Done\n& gone"
			d.byID["f2"].Name = ""
		},
		want: []string{
			`'Order &amp; &#x70;ay'`, `'It&apos;s &lt;"1"&gt;'`,
			`<endEvent id="end">`, `<endEvent id="end" name="Done &amp; gone">`, ` name="yes"`, ``,
		},
	},
	{
		name: "kind of gateway",
		edit: func(d draft) {
			d.node["choose"].Kind = EventBased
			d.flow["f2"].Conditional = false
		},
		want: []string{
			`<exclusiveGateway`, `<eventBasedGateway`, `</exclusiveGateway >`, `</eventBasedGateway >`,
			` default="f3"`, ``, ` isMarkerVisible="true"`, ``,
			"\n      <conditionExpression>ok</conditionExpression>", "",
		},
	},
	{
		name: "task to event",
		edit: func(d draft) {
			d.node["take"].Kind = CatchEvent
			d.node["take"].Triggers = onMessage
		},
		want: []string{
			`<receiveTask`, `<intermediateCatchEvent`, ` implementation="##unspecified" messageRef="order"`, ``,
			`</receiveTask>`, `  <messageEventDefinition id="take_message" messageRef="order"/>
    </intermediateCatchEvent>`,
		},
	},
	{
		name: "triggers and a new message",
		edit: func(d draft) {
			d.Messages = append(d.Messages, &Element{ID: "bye", Name: "Bye"})
			d.node["end"].Triggers = []Trigger{{Kind: OnMessage}, {Kind: OnSignal, Code: "Fire"}}
			d.node["end"].Message = "bye"
		},
		want: []string{
			`<signal `, "<message id=\"bye\" name=\"Bye\"/>\n  <signal ",
			`<terminateEventDefinition/>`, `<messageEventDefinition id="end_message" messageRef="bye"/>
      <signalEventDefinition id="end_signal" signalRef="alarm"/>`,
		},
	},
	{
		name: "loop, message, instantiation and default",
		edit: func(d draft) {
			n := d.node["take"]
			n.Loop, n.LoopMaximum, n.Message, n.Instantiates = While, new(3), "", true
			d.node["choose"].Default = "f2"
		},
		want: []string{
			` messageRef="order" v:x = 'a>b'`, ` v:x = 'a>b' instantiate='true'`, `default="f3"`, `default="f2"`,
			`</receiveTask>`, `  <standardLoopCharacteristics testBefore="true" loopMaximum="3"/>
    </receiveTask>`,
		},
	},
	{
		name: "a loose end meets a step without an id",
		edit: func(d draft) { d.flow["f3"].Target = d.Processes[0].Nodes[3].ID },
		want: []string{
			`sourceRef="choose"/>`, `sourceRef="choose" targetRef="task_9"/>`,
			`<task name="Idle"/>`, "<task name=\"Idle\" id=\"task_9\">\n      <incoming>f3</incoming>\n    </task>",
		},
	},
	{
		name: "a removed default flow",
		edit: func(d draft) { d.remove("f3") },
		want: []string{
			`"Diverging" default="f3"`, `"Unspecified"`, "\n      <outgoing>f3</outgoing>", "",
			"\n    " + `<sequenceFlow id="f3" sourceRef="choose"/>`, "",
		},
	},
	{
		name: "a step is put in, with ids that are taken",
		edit: func(d draft) {
			d.addNode("theirs", Node{Kind: SendTask, Message: "order"})
			d.addFlow("s1", "theirs", "choose")
			d.flow["f1"].Target = "theirs"
			d.addMessageFlow(link("1st", "theirs", "buyer"))
			diagram := d.Diagrams[0]
			diagram.Shapes = append(diagram.Shapes, Shape{Element: "theirs", Bounds: Rect{9, 210, 50, 80}})
			diagram.Edges = append(diagram.Edges, Edge{Element: "s1", Points: []Point{{1, 2}, {3, 4.5}}})
		},
		want: append(afterLoose(`<sendTask id="theirs_2" messageRef="order">
      <incoming>f1</incoming>
      <outgoing>s1_2</outgoing>
    </sendTask>
    <sequenceFlow id="s1_2" sourceRef="theirs_2" targetRef="choose"/>`),
			`sourceRef="take" targetRef="choose"`, `sourceRef="take" targetRef="theirs_2"`,
			"<incoming>f1</incoming>\n      <outgoing>f2", "<incoming>s1_2</incoming>\n      <outgoing>f2",
			`<group`, `<messageFlow id="id_1st" sourceRef="theirs_2" targetRef="buyer"/>`+"\n    <group",
			"end</flowNodeRef>", "end</flowNodeRef>\n        <flowNodeRef>theirs_2</flowNodeRef>",
			`targetElement="s4"`, `targetElement="theirs_2_di"`,
			`<bpmndi:BPMNEdge id="e1"`, `<bpmndi:BPMNShape id="theirs_2_di" bpmnElement="theirs_2">
        <dc:Bounds x="9" y="210" width="50" height="80"/>
      </bpmndi:BPMNShape>
      <bpmndi:BPMNEdge id="e1"`,
			`</bpmndi:BPMNPlane>`,
			`  <bpmndi:BPMNEdge id="s1_2_di" bpmnElement="s1_2" sourceElement="theirs_2_di" targetElement="s4">
        <di:waypoint x="1" y="2"/>
        <di:waypoint x="3" y="4.5"/>
      </bpmndi:BPMNEdge>
    </bpmndi:BPMNPlane>`),
	},
	{
		name: "a boundary event that is not drawn",
		edit: func(d draft) {
			d.addNode("b", Node{Kind: BoundaryEvent, Host: "take", Continues: true, Triggers: onMessage})
		},
		want: append(afterLoose(`<boundaryEvent id="b" attachedToRef="take" cancelActivity="false">
      <messageEventDefinition id="b_message"/>
    </boundaryEvent>`),
			"choose</flowNodeRef>", "choose</flowNodeRef>\n        <flowNodeRef>b</flowNodeRef>"),
	},
	{
		name: "an event sub-process",
		edit: func(d draft) {
			d.addNode("h", Node{Kind: SubProcess, Handler: true, Graph: Graph{
				Nodes: []*Node{
					{Element: Element{ID: "s"}, Kind: StartEvent, Continues: true, Triggers: onMessage},
					{Element: Element{ID: "e"}, Kind: EndEvent},
				},
				Flows: []*Flow{link("se", "s", "e")},
			}})
		},
		want: afterLoose(`<subProcess id="h" triggeredByEvent="true">
      <startEvent id="s" isInterrupting="false">
        <outgoing>se</outgoing>
        <messageEventDefinition id="s_message"/>
      </startEvent>
      <endEvent id="e">
        <incoming>se</incoming>
      </endEvent>
      <sequenceFlow id="se" sourceRef="s" targetRef="e"/>
    </subProcess>`),
	},
	{
		name: "flows change their kind",
		edit: func(d draft) {
			d.remove("m", "f2")
			d.flow["m"].Source = "choose"
			d.Processes[0].Flows = append(d.Processes[0].Flows, d.flow["m"].Flow)
			d.addMessageFlow(d.flow["f2"].Flow)
		},
		want: append(afterLoose(`<sequenceFlow id="m" name="order" sourceRef="choose" targetRef="take"/>`),
			`<messageFlow id="m" name="order" sourceRef="buyer" targetRef="take" messageRef="order"/>`,
			`<messageFlow id="f2" name="yes" sourceRef="choose" targetRef="end">
      <extensionElements><v:x id="theirs"/></extensionElements>
    </messageFlow>`,
			inShop("\n    <sequenceFlow id=\"f2\"", "</sequenceFlow>"), "",
			"<outgoing>f2<", "<outgoing>m<", "\n      <incoming>f2</incoming>", "",
			"</documentation>", "</documentation>\n      <incoming>m</incoming>"),
	},
	{
		name: "a removed gateway leaves its note to the step before",
		edit: func(d draft) {
			d.remove("choose", "f1", "f3")
			d.flow["f2"].Source = "take"
		},
		want: []string{
			inShop("\n    <exclusiveGateway", "</exclusiveGateway >"), "",
			inShop("\n    <sequenceFlow id=\"f1\"", "/>"), "",
			inShop("\n    <sequenceFlow id=\"f3\"", "/>"), "",
			inShop("\n      <bpmndi:BPMNShape id=\"s4\"", "</bpmndi:BPMNShape>"), "",
			inShop("\n      <bpmndi:BPMNEdge id=\"e1\"", "</bpmndi:BPMNEdge>"), "",
			"\n        <flowNodeRef>choose</flowNodeRef>", "", "<outgoing>f1<", "<outgoing>f2<",
			`"choose" targetRef="end"`, `"take" targetRef="end"`,
			`"choose" targetRef="note"`, `"take" targetRef="note"`,
			`x="275" y="115"`, `x="150" y="100"`,
			`bpmnElement="a"`, `bpmnElement="a" sourceElement="s3" targetElement="s5"`,
		},
	},
	{
		name: "the drawing",
		edit: func(d draft) {
			diagram := d.Diagrams[0]
			diagram.Shapes[2].Bounds.X = 120
			diagram.Shapes[3].Label = Rect{}
			diagram.Edges[0].Points = []Point{{220, 140}, {230, 150}, {250, 140}}
			diagram.Edges[0].Label = Rect{5, 6, 7, 8}
		},
		want: []string{
			`x="100.0"`, `x="120.0"`, inShop("\n        <bpmndi:BPMNLabel>", "</bpmndi:BPMNLabel>"), "",
			`x="200" y="140"/>`, `x="220" y="140"/>` + "\n        " + `<di:waypoint x="230" y="150"/>`,
			`x="250" y="140"/>`, `x="250" y="140"/>
        <bpmndi:BPMNLabel>
          <dc:Bounds x="5" y="6" width="7" height="8"/>
        </bpmndi:BPMNLabel>`,
		},
	},
}

// inShop is the first part of the shop's file that has the given start and end.
func inShop(start, end string) string {
	_, rest, _ := strings.Cut(shop, start)
	middle, _, _ := strings.Cut(rest, end)
	return start + middle + end
}

func TestRewriteChangesOnlyWhatDiffers(t *testing.T) {
	for _, c := range shopEdits {
		t.Run(c.name, func(t *testing.T) {
			assert.Equal(t, patched(t, shop, c.want), mustRewrite(t, shop, c.edit))
		})
	}
}

func TestRewriteLeavesBothDocumentsAlone(t *testing.T) {
	for _, c := range shopEdits {
		before, err := Read("f", []byte(shop))
		require.NoError(t, err)
		after := draftOf(before)
		c.edit(after)
		state := func() []fact {
			return append(factsOf(nil, inventoryOf(before), nil), factsOf(nil, inventoryOf(after.Document), nil)...)
		}
		want := state()
		_, err = Rewrite(t.Context(), []byte(shop), before, after.Document)
		require.NoError(t, err)
		assert.Equal(t, want, state(), c.name)
	}
}

func TestRewriteRefusesWhatItCannotWrite(t *testing.T) {
	for want, edit := range map[string]func(draft){
		`f:9: the change to the participant "buyer" cannot be written`: func(d draft) {
			d.Collaborations[0].Participants[0].Multiple = true
		},
		`the end event "end"`: func(d draft) {
			d.remove("end")
			d.addNode("h", Node{Kind: SubProcess, Graph: Graph{Nodes: []*Node{d.node["end"].Node}}})
		},
		`the parallel gateway "choose"`: func(d draft) {
			d.node["choose"].Kind, d.node["choose"].Default = Parallel, "f2"
		},
		`the task "t"`:            func(d draft) { d.addNode("t", Node{Kind: Task, Message: "order"}) },
		`the receive task "take"`: func(d draft) { d.node["take"].Documentation = "other" },
		`the note "note"`:         func(d draft) { d.Processes[0].Notes = nil },
		`the process "q"`: func(d draft) {
			d.Processes = append(d.Processes, &Process{Element: Element{ID: "q"}, Graph: Graph{Flows: []*Flow{{}}}})
		},
		`the sequence flow "take"`:       func(d draft) { d.addFlow("take", "take", "end") },
		`would make the file unreadable`: func(d draft) { d.node["end"].Name = "\x01" },
	} {
		_, err := tryRewrite(t, shop, edit)
		assert.ErrorContains(t, err, want)
	}
}

func TestRewriteNeedsTheBytesThatWereRead(t *testing.T) {
	before, err := Read("f", []byte(shop))
	require.NoError(t, err)
	_, err = Rewrite(t.Context(), []byte(shop+" "), before, before)
	require.EqualError(t, err, "f: the model was not read from these bytes")
	_, err = Rewrite(t.Context(), nil, &Document{File: "f"}, before)
	require.EqualError(t, err, "f: the model was not read from these bytes")

	grown := draftOf(before)
	grown.addNode("new", Node{Kind: Task})
	_, err = Rewrite(t.Context(), []byte(shop), grown.Document, before)
	require.EqualError(t, err, "f: the model was not read from these bytes")

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Rewrite(ended, []byte(shop), before, before)
	assert.ErrorIs(t, err, context.Canceled)
}
