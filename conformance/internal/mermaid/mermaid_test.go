package mermaid_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/mermaid"
)

// choreography builds one from paths of node ids. The first letter of an id gives its kind: S starts, E ends, X is
// an exclusive gateway and P a parallel one. Any other id is a task in which A sends that message to B. "X:yes"
// labels the flow that leaves X.
func choreography(paths ...string) *bpmn.Document {
	kinds := map[byte]bpmn.Kind{'S': bpmn.StartEvent, 'E': bpmn.EndEvent, 'X': bpmn.Exclusive, 'P': bpmn.Parallel}
	c := &bpmn.Collaboration{Participants: []*bpmn.Participant{
		{Element: bpmn.Element{ID: "B", Name: "B"}},
		{Element: bpmn.Element{ID: "A", Name: "A"}},
	}}
	doc := &bpmn.Document{Choreographies: []*bpmn.Collaboration{c}}
	for _, path := range paths {
		var flow *bpmn.Flow
		for word := range strings.FieldsSeq(path) {
			id, label, _ := strings.Cut(word, ":")
			if nodeOf(doc, id) == nil {
				node := &bpmn.Node{Element: bpmn.Element{ID: id}, Kind: kinds[id[0]]}
				c.Nodes = append(c.Nodes, node)
				if node.Kind == "" {
					node.Kind = bpmn.ChoreographyTask
					addMessage(doc, node, "A", "B", id)
				}
			}
			if flow != nil {
				flow.Target = id
				c.Flows = append(c.Flows, flow)
			}
			flow = &bpmn.Flow{Element: bpmn.Element{Name: label}, Source: id}
		}
	}
	return doc
}

func nodeOf(doc *bpmn.Document, id string) *bpmn.Node {
	for _, node := range doc.Choreographies[0].Nodes {
		if node.ID == id {
			return node
		}
	}
	return nil
}

func addMessage(doc *bpmn.Document, task *bpmn.Node, from, to, name string) {
	message := &bpmn.Element{ID: "message " + name, Name: name}
	flow := &bpmn.Flow{Element: bpmn.Element{ID: "flow " + name}, Source: from, Target: to, Message: message.ID}
	doc.Messages = append(doc.Messages, message)
	doc.Choreographies[0].MessageFlows = append(doc.Choreographies[0].MessageFlows, flow)
	task.MessageFlows = append(task.MessageFlows, flow.ID)
}

func sequence(t *testing.T, doc *bpmn.Document) string {
	t.Helper()
	text, err := mermaid.Sequence(doc)
	require.NoError(t, err)
	return string(text)
}

// outline is the diagram's body on one line, without the arrows.
func outline(diagram string) string {
	var statements []string
	for line := range strings.Lines(diagram) {
		statements = append(statements, strings.TrimPrefix(strings.TrimSpace(line), "P1->>P2: "))
	}
	const headerLines = 3
	return strings.Join(statements[headerLines:], " / ")
}

func TestBlocks(t *testing.T) {
	for _, c := range []struct {
		name  string
		paths []string
		want  string
	}{
		{"sequence", []string{"S a b E"}, "a / b"},
		{"choice", []string{"S X1:yes a X2 c E", "X1:no b X2"}, "alt yes / a / else no / b / end / c"},
		{"branches that end apart", []string{"S X a E1", "X b E2"}, "alt / a / else / b / end"},
		{"one branch with messages", []string{"S X1:yes a X2 E", "X1:no X2"}, "opt yes / a / end"},
		{
			"an empty branch of three", []string{"S X1 a X2 E", "X1 b X2", "X1 X2"},
			"alt / a / else / b / else / Note over P1,P2: no message / end",
		},
		{"parallel", []string{"S P1 a P2 c E", "P1 b P2"}, "par / a / and / b / end / c"},
		{
			"nested", []string{"S X1 P1 a P2 X2 E", "P1 b P2", "X1 c X2"},
			"alt / par / a / and / b / end / else / c / end",
		},
		{"repeat", []string{"S X1 a X2 b E", "X2 X1"}, "loop at least once / a / end / b"},
		{"repeat if", []string{"S X1 a X2 E", "X2:more X1"}, "loop at least once#59; again if more / a / end"},
		{"while", []string{"S X1 X2 b E", "X2 a X1"}, "loop any number of times / a / end / b"},
		{"exit in the middle", []string{"S X1 a X2 E", "X2:retry b X1"}, "a / loop retry / b / a / end"},
		{"no exit", []string{"S a X b X"}, "a / loop for ever / b / end"},
		{
			"an early end", []string{"S X1 a X2 b X3 d E1", "X1 c X3", "X2:fail e E2"},
			"alt / a / break fail / e / end / b / else / c / end / d",
		},
	} {
		assert.Equal(t, c.want, outline(sequence(t, choreography(c.paths...))), c.name)
	}
}

func TestBlocksThatOverlapAreRefused(t *testing.T) {
	for name, paths := range map[string][]string{
		"a bridge between branches":       {"S P1 a P2 b P4 E", "P1 c P3 d P4", "P2 P3"},
		"a fork that a merge closes":      {"S P a X c E", "P b X"},
		"a jump into the middle of loops": {"S X1 X2 a X3 b X4 E", "X1 X3", "X4 X2"},
	} {
		text, err := mermaid.Sequence(choreography(paths...))
		require.ErrorContains(t, err, "not block-structured", name)
		assert.Nil(t, text, name)
	}
}

func TestRepliesNotesAndQuestions(t *testing.T) {
	doc := choreography("S ask X:yes buy E1", "X:no E2")
	addMessage(doc, nodeOf(doc, "ask"), "B", "A", "quote")
	nodeOf(doc, "X").Name = "Cheap?"
	nodeOf(doc, "E2").Name = "Given up"
	doc.Choreographies[0].Notes = []*bpmn.Element{{Name: "A caption."}}
	assert.Equal(t, `sequenceDiagram
    participant P1 as A
    participant P2 as B
    Note over P1,P2: A caption.
    P1->>P2: ask
    P2-->>P1: quote
    alt Cheap? yes
        P1->>P2: buy
    else Cheap? no
        Note over P1,P2: Given up
    end
`, sequence(t, doc))
}

func TestWithoutMessagesTheDiagramIsEmpty(t *testing.T) {
	doc := choreography("S E")
	doc.Choreographies[0].Notes = []*bpmn.Element{{Name: "A caption."}}
	assert.Equal(t, "sequenceDiagram\n", sequence(t, doc))
}

func TestUsersTextIsEscapedWhereverItStands(t *testing.T) {
	const (
		name    = "<all>;#1\n%%{x}: 注文\u202e"
		escaped = "#60;all#62;#59;#35;1#10;#37;#37;#123;x#125;#58; 注文#8238;"
	)
	doc := choreography("S X:yes a E1", "X E2")
	doc.Choreographies[0].Participants[0].Name = name
	doc.Choreographies[0].Notes = []*bpmn.Element{{Name: name}}
	doc.Messages[0].Name = name
	nodeOf(doc, "X").Name = name
	nodeOf(doc, "E1").Name = name
	assert.Equal(t, strings.ReplaceAll(`sequenceDiagram
    participant P1 as A
    participant P2 as NAME
    Note over P1,P2: NAME
    opt NAME yes
        P1->>P2: NAME
        Note over P1,P2: NAME
    end
`, "NAME", escaped), sequence(t, doc))
}
