package bpmn

import (
	"os"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func write(t *testing.T, doc *Document) string {
	t.Helper()
	text, err := doc.Write()
	require.NoError(t, err)
	return string(text)
}

func reread(t *testing.T, doc *Document) *Document {
	t.Helper()
	again, err := Read("f", []byte(write(t, doc)))
	require.NoError(t, err)
	return again
}

// childTags lists the tags of an element's children, with spaces between.
func childTags(e *etree.Element) string {
	var tags []string
	for _, child := range e.ChildElements() {
		tags = append(tags, child.Tag)
	}
	return strings.Join(tags, " ")
}

func TestAModelBuiltInCodeReadsBack(t *testing.T) {
	task := &Node{
		Element: Element{ID: "t", Name: `<"Order">`, Documentation: "two\nlines", Sources: []string{"x", "y"}},
		Kind:    ChoreographyTask, Loop: MultiSequential, Initiator: "a", Participants: []string{"a", "b"},
	}
	c := &Collaboration{
		Element:      Element{ID: "c"},
		Graph:        Graph{Nodes: []*Node{task}},
		Participants: []*Participant{{Element: Element{ID: "a"}, Multiple: true}, {Element: Element{ID: "b"}}},
	}
	box := Rect{X: 1, Y: 2.5, Width: 3, Height: 4}
	diagram := &Diagram{
		Element: "c",
		Shapes: []Shape{
			{Element: "t", Bounds: box},
			{Element: "a", Bounds: box, Activity: "t", Band: TopInitiating, Envelope: true},
		},
		Edges: []Edge{{Element: "f", Points: []Point{{X: 1, Y: 2}, {X: 3, Y: 4}}, Label: box}},
	}
	doc := reread(t, &Document{Choreographies: []*Collaboration{c}, Diagrams: []*Diagram{diagram}})

	got := doc.Choreographies[0].Nodes[0]
	got.Line = 0
	got.xml = nil
	assert.Equal(t, task, got)
	assert.True(t, doc.Choreographies[0].Participants[0].Multiple)
	assert.Equal(t, diagram.Shapes, doc.Diagrams[0].Shapes)
	assert.Equal(t, diagram.Edges, doc.Diagrams[0].Edges)
}

func TestAMendedFileKeepsItsCollaborationAndWritesTheSameAgain(t *testing.T) {
	text, err := os.ReadFile("../testdata/combined.bpmn")
	require.NoError(t, err)
	doc, err := Read("f", text)
	require.NoError(t, err)
	require.NoError(t, doc.Mend(doc.Choreographies[0]))
	doc = reread(t, doc)
	assert.Equal(t, []string{"c2", "c3"}, doc.Choreographies[0].Nodes[3].MessageFlows)
	assert.Len(t, doc.Collaborations[0].MessageFlows, 8)
	assert.Equal(t, write(t, doc), write(t, reread(t, doc)))
}

func TestWriteCarriesOverWhatTheModelLeavesOutInTheSchemasOrder(t *testing.T) {
	doc := reread(t, read(t, `<relationship/><process id="p"/><documentation>about</documentation><import/>
		<choreography id="c" xmlns:v="urn:vendor"><sequenceFlow id="f" sourceRef="s" targetRef="s"/>
		<startEvent id="s" name="a&#10;b" v:colour="red"><timerEventDefinition/><v:hint/><documentation/></startEvent>
		</choreography>`))
	assert.Equal(t, "import choreography process relationship", childTags(doc.root))
	c := doc.Choreographies[0]
	assert.Equal(t, "about", c.Documentation)
	start := c.Nodes[0].xml
	assert.Equal(t, "documentation extensionElements incoming outgoing timerEventDefinition", childTags(start))
	assert.Equal(t, "hint", childTags(start.SelectElement("extensionElements")))
	assert.Equal(t, "red", start.SelectAttrValue("v:colour", ""))
	assert.Equal(t, "a\nb", attr(start, "name"))
}

func TestWriteReplacesIllegalIDsWhereverTheyAreUsed(t *testing.T) {
	text := write(t, read(t, `<process id="p"><task id="1 a"><outgoing>tns:f</outgoing></task><task id="id_1_a"/>
		<sequenceFlow id="f" sourceRef="1 a" targetRef="other.bpmn#id_1_a"/></process>`))
	assert.Contains(t, text, `<task id="id_1_a_2">`)
	assert.Contains(t, text, `<outgoing>f</outgoing>`)
	assert.Contains(t, text, `sourceRef="id_1_a_2" targetRef="id_1_a"`)
}

func TestWriteSetsAsideWhatTheSchemaRefuses(t *testing.T) {
	doc, err := Read("f", []byte(`<definitions xmlns="`+modelSpace+`" xmlns:xsi="`+instanceSpace+`" build="7">
		<itemDefinition id="i" structureRef="nowhere:Type"/>
		<message id="m" itemRef="gone"/><message id="n" itemRef="i"/>
		<choreography id="c"><parallelGateway id="g" gatewayDirection="left"/>
		<sequenceFlow id="f"><conditionExpression xsi:type="nowhere:tFormalExpression"/></sequenceFlow>
		</choreography></definitions>`))
	require.NoError(t, err)
	text := write(t, doc)
	for _, want := range []string{
		`:kept.build="7"`, `:kept.structureRef="nowhere:Type"`, `:kept.itemRef="gone"`, ` itemRef="i"`,
		`:kept.gatewayDirection="left"`, `xsi:type="tFormalExpression"`,
	} {
		assert.Contains(t, text, want)
	}
}

func TestWriteAvoidsAPrefixThatIsTaken(t *testing.T) {
	doc, err := Read("f", []byte(`<definitions xmlns="`+modelSpace+`/" xmlns:dc="urn:other"/>`))
	require.NoError(t, err)
	doc.Diagrams = []*Diagram{{Element: "c", Shapes: []Shape{{Element: "t"}}}}
	text := write(t, doc)
	assert.Contains(t, text, `xmlns="`+modelSpace+`"`)
	assert.Contains(t, text, `xmlns:dcx="`+boundsSpace+`"`)
	assert.Contains(t, text, `<dcx:Bounds`)
}
