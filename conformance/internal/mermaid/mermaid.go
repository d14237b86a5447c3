// Package mermaid writes a block-structured choreography as a Mermaid sequence diagram.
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

// Sequence writes the choreography of a document that package meaning has drawn.
func Sequence(doc *bpmn.Document) ([]byte, error) {
	c := doc.Choreographies[0]
	blocks, structured := structure(&c.Graph)
	if !structured {
		return nil, errors.New("the choreography is not block-structured: its branches or loops overlap, which a sequence diagram cannot show; use --to svg")
	}
	w := &writer{flows: map[string]*bpmn.Flow{}, names: map[string]string{}}
	for _, f := range c.MessageFlows {
		w.flows[f.ID] = f
	}
	for _, m := range doc.Messages {
		w.names[m.ID] = m.Name
	}
	for _, p := range c.Participants {
		w.names[p.ID] = p.Name
	}
	w.blocks(blocks, "    ")
	text := []byte("sequenceDiagram\n")
	for i, id := range w.participants {
		text = fmt.Appendf(text, "    participant P%d as %s\n", i+1, escaped(w.names[id]))
	}
	if len(w.participants) == 0 {
		return text, nil
	}
	span := "P1,P" + fmt.Sprint(len(w.participants))
	for _, note := range c.Notes {
		text = fmt.Appendf(text, "    Note over %s: %s\n", span, escaped(note.Name))
	}
	return append(text, bytes.ReplaceAll(w.Bytes(), []byte(everyone), []byte(span))...), nil
}

// everyone stands for the span of all participants until their number is known. No escaped text has it.
const everyone = "<all>"

// escaped writes as an entity whatever Mermaid could take for syntax, markup or a directive.
func escaped(text string) string {
	var out strings.Builder
	for _, r := range text {
		if r > unicode.MaxASCII && unicode.IsGraphic(r) || unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune(" .,?!'()/-_+=", r) {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, "#%d;", r)
		}
	}
	return out.String()
}

type writer struct {
	bytes.Buffer
	flows map[string]*bpmn.Flow
	names map[string]string
	// participants lists ids in the order of their first message.
	participants []string
}

func (w *writer) alias(id string) string {
	if !slices.Contains(w.participants, id) {
		w.participants = append(w.participants, id)
	}
	return fmt.Sprint("P", slices.Index(w.participants, id)+1)
}

func (w *writer) blocks(blocks []block, indent string) {
	for _, b := range blocks {
		if b.node == nil {
			w.fragment(b, indent)
			continue
		}
		for i, id := range b.node.MessageFlows {
			f := w.flows[id]
			fmt.Fprintf(w, "%s%s%s%s: %s\n", indent, w.alias(f.Source), []string{"->>", "-->>"}[i], w.alias(f.Target), escaped(w.names[f.Message]))
		}
		if b.node.Kind.IsEvent() && b.node.Name != "" {
			fmt.Fprintf(w, "%sNote over %s: %s\n", indent, everyone, escaped(b.node.Name))
		}
	}
}

func (s section) empty() bool {
	return !slices.ContainsFunc(s.blocks, func(b block) bool {
		return b.node == nil || b.node.Kind == bpmn.ChoreographyTask || b.node.Name != ""
	})
}

func (w *writer) fragment(b block, indent string) {
	keyword := b.keyword
	if full := slices.DeleteFunc(slices.Clone(b.sections), section.empty); keyword == "alt" && len(full) == 1 {
		keyword, b.sections = "opt", full
	}
	for _, s := range b.sections {
		w.WriteString(strings.TrimRight(indent+keyword+" "+escaped(s.label), " ") + "\n")
		// Mermaid cannot size a section that has nothing in it.
		if w.blocks(s.blocks, indent+"    "); s.empty() {
			fmt.Fprintf(w, "%s    Note over %s: no message\n", indent, everyone)
		}
		keyword = map[string]string{"alt": "else", "par": "and"}[b.keyword]
	}
	w.WriteString(indent + "end\n")
}
