package svg

import (
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

func documentOf(nodes ...*bpmn.Node) *bpmn.Document {
	return &bpmn.Document{Processes: []*bpmn.Process{{Graph: bpmn.Graph{Nodes: nodes}}}}
}

// groups parses a picture, and returns what is drawn for each element, from the back to the front.
func groups(t *testing.T, doc *bpmn.Document, d *bpmn.Diagram) []*etree.Element {
	t.Helper()
	parsed := etree.NewDocument()
	require.NoError(t, parsed.ReadFromBytes(SVG(doc, d)))
	return parsed.Root().SelectElements("g")
}

// parts describes a group, such as "circle(dashed) rect(filled) text(Order)".
func parts(group *etree.Element) string {
	var words []string
	for _, e := range group.ChildElements() {
		word := e.Tag
		switch {
		case e.Tag == "text":
			word += "(" + e.Text() + ")"
		case e.SelectAttr("stroke-dasharray") != nil:
			word += "(dashed)"
		case e.SelectAttrValue("fill", "") == hex(ink):
			word += "(filled)"
		case e.SelectAttrValue("fill", "") == hex(shade):
			word += "(shaded)"
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

func TestEachKindOfNodeHasItsNotation(t *testing.T) {
	message, signal := bpmn.Trigger{Kind: bpmn.OnMessage}, bpmn.Trigger{Kind: bpmn.OnSignal}
	for _, c := range []struct {
		node bpmn.Node
		want string
	}{
		{bpmn.Node{Kind: bpmn.StartEvent}, "circle"},
		{bpmn.Node{Kind: bpmn.CatchEvent, Triggers: []bpmn.Trigger{message}}, "circle circle rect path"},
		{bpmn.Node{Kind: bpmn.ThrowEvent, Triggers: []bpmn.Trigger{message}}, "circle circle rect(filled) path"},
		{bpmn.Node{Kind: bpmn.EndEvent, Triggers: []bpmn.Trigger{signal}}, "circle path(filled)"},
		{bpmn.Node{Kind: bpmn.StartEvent, Triggers: []bpmn.Trigger{message, signal}}, "circle path"},
		{bpmn.Node{Kind: bpmn.BoundaryEvent, Continues: true}, "circle(dashed) circle(dashed)"},
		{bpmn.Node{Kind: bpmn.Exclusive}, "path path path"},
		{bpmn.Node{Kind: bpmn.Complex}, "path path path path path"},
		{bpmn.Node{Kind: bpmn.Inclusive}, "path circle"},
		{bpmn.Node{Kind: bpmn.EventBased}, "path circle circle path"},
		{bpmn.Node{Kind: bpmn.Task, Element: bpmn.Element{Name: "Pay"}}, "rect rect text(Pay)"},
		{bpmn.Node{Kind: bpmn.Task, Loop: bpmn.MultiParallel}, "rect rect path path path"},
		{bpmn.Node{Kind: bpmn.SendTask}, "rect rect rect(filled) path"},
		{bpmn.Node{Kind: bpmn.SubProcess, Handler: true}, "rect rect(dashed) path path"},
		{bpmn.Node{Kind: bpmn.Transaction}, "rect rect rect path path"},
	} {
		d := &bpmn.Diagram{Shapes: []bpmn.Shape{{Bounds: bpmn.Rect{Width: 80, Height: 80}}}}
		assert.Equal(t, c.want, parts(groups(t, documentOf(&c.node), d)[0]), c.node.Kind)
	}
}

func TestBandsShowWhoInitiatesAndWhatIsSent(t *testing.T) {
	task := &bpmn.Node{
		Element: bpmn.Element{ID: "t"}, Kind: bpmn.ChoreographyTask, Initiator: "a", MessageFlows: []string{"f"},
	}
	doc := &bpmn.Document{
		Messages: []*bpmn.Element{{ID: "m", Name: "Bill"}},
		Choreographies: []*bpmn.Collaboration{{
			Graph: bpmn.Graph{Nodes: []*bpmn.Node{task}},
			Participants: []*bpmn.Participant{
				{Element: bpmn.Element{ID: "a", Name: "Buyer"}},
				{Element: bpmn.Element{ID: "b", Name: "Seller of many fine things"}},
			},
			MessageFlows: []*bpmn.Flow{{Element: bpmn.Element{ID: "f"}, Source: "b", Message: "m"}},
		}},
	}
	d := &bpmn.Diagram{Shapes: []bpmn.Shape{
		{Element: "t", Bounds: bpmn.Rect{Width: 100, Height: 80}},
		{Element: "a", Activity: "t", Bounds: bpmn.Rect{Width: 100, Height: 20}},
		{Element: "b", Activity: "t", Bounds: bpmn.Rect{Y: 60, Width: 100, Height: 20}, Envelope: true},
	}}
	assert.Equal(t,
		"rect path text(Buyer) path(shaded) text(Seller of…) path(dashed) rect(shaded) path text(Bill) rect",
		parts(groups(t, doc, d)[0]))
}

func TestNothingHidesWhatLiesInItOrOnIt(t *testing.T) {
	task := &bpmn.Node{Element: bpmn.Element{ID: "task"}, Kind: bpmn.Task}
	event := &bpmn.Node{Element: bpmn.Element{ID: "event"}, Kind: bpmn.BoundaryEvent}
	doc := documentOf(&bpmn.Node{
		Element: bpmn.Element{ID: "outer"}, Kind: bpmn.SubProcess, Graph: bpmn.Graph{Nodes: []*bpmn.Node{task, event}},
	})
	d := &bpmn.Diagram{Shapes: []bpmn.Shape{{Element: "event"}, {Element: "task"}, {Element: "outer"}}}
	var order []string
	for _, group := range groups(t, doc, d) {
		order = append(order, group.SelectAttrValue("data-id", ""))
	}
	assert.Equal(t, []string{"outer", "task", "event"}, order)
}

func TestAnExpandedCallLiesBehindWhatItCalls(t *testing.T) {
	task := &bpmn.Node{Element: bpmn.Element{ID: "task"}, Kind: bpmn.Task}
	call := &bpmn.Node{Element: bpmn.Element{ID: "call", Name: "Pay"}, Kind: bpmn.CallActivity, Calls: "process"}
	box := bpmn.Rect{Width: 300, Height: 200}
	d := &bpmn.Diagram{Shapes: []bpmn.Shape{{Element: "task"}, {Element: "call", Bounds: box, Expanded: true}}}
	back := groups(t, documentOf(task, call), d)[0]
	assert.Equal(t, "call", back.SelectAttrValue("data-id", ""))
	assert.Equal(t, "rect rect text(Pay)", parts(back), "it has no marker of a collapsed activity")
}

func TestAMessageFlowDiffersFromASequenceFlow(t *testing.T) {
	doc := &bpmn.Document{Collaborations: []*bpmn.Collaboration{{
		Graph:        bpmn.Graph{Flows: []*bpmn.Flow{{Element: bpmn.Element{ID: "s", Name: "yes"}}}},
		MessageFlows: []*bpmn.Flow{{Element: bpmn.Element{ID: "m"}}},
	}}}
	line := []bpmn.Point{{}, {X: 50}}
	edges := []bpmn.Edge{{Element: "s", Points: line}, {Element: "m", Points: line}}
	drawn := groups(t, doc, &bpmn.Diagram{Edges: edges})
	assert.Equal(t, "path path(filled) text(yes)", parts(drawn[0]))
	assert.Equal(t, "path(dashed) circle path", parts(drawn[1]))
	assert.Equal(t, []bpmn.Point{{X: 49}, {X: 40, Y: 4}, {X: 40, Y: -4}}, arrowhead(line[0], line[1]))
}
