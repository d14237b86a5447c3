// Package mermaid writes a block-structured choreography as a Mermaid sequence diagram.
//
// A choreography is a graph, and a sequence diagram a tree of fragments. The tree is found by reducing the graph:
// each rule replaces a sequence, a set of branches, a loop or an early exit by one edge that holds it as blocks.
// If that leaves more than one edge from start to end, the choreography is refused and not approximated.
package mermaid

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

var errUnstructured = errors.New("the choreography is not block-structured: its branches or loops overlap, " +
	"which a sequence diagram cannot show; use --to svg")

const (
	indentStep = "    "
	// everyone stands for the span of all participants until their number is known. No escaped text has it.
	everyone = "<all>"
)

// Sequence writes the choreography of a document that package meaning has drawn.
func Sequence(doc *bpmn.Document) ([]byte, error) {
	choreography := doc.Choreographies[0]
	blocks, nests := structure(&choreography.Graph)
	if !nests {
		return nil, errUnstructured
	}
	// The body comes first, because it decides the order of the participants.
	body := newBodyWriter(doc, choreography)
	for _, note := range choreography.Notes {
		body.writeNote(note.Name, indentStep)
	}
	body.writeBlocks(blocks, indentStep)

	text := []byte("sequenceDiagram\n")
	if len(body.participants) == 0 { // a note needs somebody to stand over
		if !slices.ContainsFunc(choreography.Nodes, func(n *bpmn.Node) bool { return n.Stuck }) {
			return text, nil
		}
		body.introduce("")
		body.names[""] = "No message is sent"
	}
	for i, id := range body.participants {
		text = fmt.Appendf(text, "%sparticipant %s as %s\n", indentStep, alias(i), escaped(body.names[id]))
	}
	span := alias(0) + "," + alias(len(body.participants)-1)
	return append(text, strings.ReplaceAll(body.String(), everyone, span)...), nil
}

// alias stands for the participant with this index, whose name need not be an identifier.
func alias(index int) string { return fmt.Sprintf("P%d", index+1) }

// escaped writes as an entity whatever Mermaid could take for syntax, markup or a directive: ";" becomes "#59;".
func escaped(text string) string {
	var out strings.Builder
	for _, r := range text {
		if isPlain(r) {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, "#%d;", r)
		}
	}
	return out.String()
}

func isPlain(r rune) bool {
	if r > unicode.MaxASCII {
		return unicode.IsGraphic(r)
	}
	return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" .,?!'()/-_+=", r)
}

// bodyWriter writes what follows the list of participants.
type bodyWriter struct {
	bytes.Buffer
	// flows holds the message flows, and names those of messages and participants, by id.
	flows map[string]*bpmn.Flow
	names map[string]string
	// participants lists ids in the order of their first message.
	participants []string
}

func newBodyWriter(doc *bpmn.Document, choreography *bpmn.Collaboration) *bodyWriter {
	w := &bodyWriter{flows: map[string]*bpmn.Flow{}, names: map[string]string{}}
	for _, flow := range choreography.MessageFlows {
		w.flows[flow.ID] = flow
	}
	for _, message := range doc.Messages {
		w.names[message.ID] = message.Name
	}
	for _, participant := range choreography.Participants {
		w.names[participant.ID] = participant.Name
	}
	return w
}

// introduce adds a participant unless it is known, and returns its alias.
func (w *bodyWriter) introduce(id string) string {
	if !slices.Contains(w.participants, id) {
		w.participants = append(w.participants, id)
	}
	return alias(slices.Index(w.participants, id))
}

func (w *bodyWriter) writeBlocks(blocks []block, indent string) {
	for _, b := range blocks {
		if b.node == nil {
			w.writeFragment(b, indent)
		} else {
			w.writeNode(b.node, indent)
		}
	}
}

func (w *bodyWriter) writeNode(node *bpmn.Node, indent string) {
	for i, id := range node.MessageFlows {
		arrow := "->>"
		if i > 0 { // a task's second message is the reply, which is dashed
			arrow = "-->>"
		}
		flow := w.flows[id]
		sender := w.introduce(flow.Source)
		receiver := w.introduce(flow.Target)
		fmt.Fprintf(w, "%s%s%s%s: %s\n", indent, sender, arrow, receiver, escaped(w.names[flow.Message]))
	}
	if node.Stuck {
		w.WriteString(indent + "rect rgb(244, 160, 152)\n")
		w.writeNote(node.Name, indent+indentStep)
		w.WriteString(indent + "end\n")
	} else if node.Kind.IsEvent() && node.Name != "" {
		w.writeNote(node.Name, indent)
	}
}

func (w *bodyWriter) writeNote(text, indent string) {
	fmt.Fprintf(w, "%sNote over %s: %s\n", indent, everyone, escaped(text))
}

func (w *bodyWriter) writeFragment(fragment block, indent string) {
	fragment = asOptional(fragment)
	for i, s := range fragment.sections {
		heading := fragment.kind.keyword(i) + " " + escaped(s.label)
		w.WriteString(indent + strings.TrimRight(heading, " ") + "\n")
		w.writeBlocks(s.blocks, indent+indentStep)
		if s.isBlank() { // Mermaid cannot size a section that has nothing in it
			w.writeNote("no message", indent+indentStep)
		}
	}
	w.WriteString(indent + "end\n")
}

// keyword opens the section with the given index. Only alt and par have more than one.
func (k fragmentKind) keyword(index int) string {
	switch {
	case index == 0:
		return string(k)
	case k == parFragment:
		return "and"
	default:
		return "else"
	}
}

// asOptional turns an alt in which only one branch shows anything into an opt, and keeps any other fragment.
func asOptional(fragment block) block {
	shown := slices.DeleteFunc(slices.Clone(fragment.sections), section.isBlank)
	if fragment.kind == altFragment && len(shown) == 1 {
		return block{kind: optFragment, sections: shown}
	}
	return fragment
}

func (s section) isBlank() bool { return !slices.ContainsFunc(s.blocks, block.isVisible) }

// isVisible is false for an event without a name.
func (b block) isVisible() bool {
	return b.node == nil || b.node.Kind == bpmn.ChoreographyTask || b.node.Name != ""
}
