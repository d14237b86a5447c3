// Package verbatim edits an XML file and keeps every byte that an edit does not concern.
//
// A parser forgets how a file was spelled: its quotes, references, white space, line ends and encoding. So [Open] goes
// through the raw file once more, beside the parser's tree, and cuts it into pieces that give the file back when they
// are joined. Edits replace single pieces, and spell new ones as their neighbours are spelled.
package verbatim

import (
	"errors"
	"strings"

	"github.com/beevik/etree"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// File is an XML file under editing.
type File struct {
	Root *Element

	coding    Coding
	canonical func(namespace string) string
	// trailer is what follows the root, and oddBytes is padding that makes no whole unit of the encoding.
	trailer  string
	oddBytes []byte
	habits   habits
	halt     *halt.Point
}

// ErrOtherFile says that a tree was not parsed from the bytes that come with it.
var ErrOtherFile = errors.New("the model was not read from these bytes")

// Open cuts up a well-formed file, from which the tree was parsed. The function canonical maps all spellings of a
// namespace to one.
func Open(
	stop *halt.Point, raw []byte, coding Coding, tree *etree.Element, canonical func(string) string,
) (*File, error) {
	whole := len(raw) - len(raw)%coding.unitSize()
	f := &File{coding: coding, canonical: canonical, oddBytes: raw[whole:], halt: stop}
	s := &scanner{file: f, rest: coding.narrow(raw[:whole])}
	f.Root = s.element(nil, tree)
	if s.failed {
		return nil, ErrOtherFile
	}
	f.trailer = s.rest
	f.habits = habitsOf(f.Root)
	return f, nil
}

// Bytes returns the file with its edits.
func (f *File) Bytes() []byte {
	var text strings.Builder
	f.Root.write(&text)
	text.WriteString(f.trailer)
	return append(f.coding.widen(text.String()), f.oddBytes...)
}

func (e *Element) write(text *strings.Builder) {
	e.file.halt.Check()
	put := func(pieces ...string) {
		for _, piece := range pieces {
			text.WriteString(piece)
		}
	}
	put(e.lead, "<", e.name)
	for _, a := range e.attributes {
		put(a.space, a.opening, a.spelling, a.quote())
	}
	empty := e.first == nil && isBlank(e.tail)
	switch {
	case empty && e.newContent && e.file.habits.emptyEnd == "":
		put("></", e.name, ">")
	case empty && e.newContent:
		put(e.file.habits.emptyEnd)
	case empty && e.closesItself:
		put(e.startSlack, "/>")
	default:
		if !e.closesItself {
			put(e.startSlack)
		}
		put(">")
		for child := range e.Children {
			child.write(text)
		}
		put(e.tail, "</", e.name, e.endSlack, ">")
	}
}
