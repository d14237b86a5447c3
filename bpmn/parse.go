package bpmn

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/beevik/etree"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

const (
	// maxDepth bounds the recursion of every walk over the tree. A sub-process adds only one level.
	maxDepth = 200
	// maxElements bounds the memory, which MaxSize alone does not: <a/> takes 4 bytes in a file and far more in a tree.
	maxElements = 1_000_000
	// maxAttributes bounds the time to resolve a prefix, which goes through the attributes of the enclosing elements.
	// Tools write up to some dozens.
	maxAttributes = 1000
	// maxName bounds an id or a name, in bytes. Both are compared, repeated in findings and drawn many times over.
	maxName = 64 << 10
)

// parseXML returns the root of decoded text, and the line on which each element starts.
func parseXML(stop *halt.Point, file string, text []byte) (*etree.Element, map[*etree.Element]int, error) {
	const bytesPerElement = 100 // a guess, which only sizes the map
	decoder := xml.NewDecoder(stop.Reader(withoutDeclaration(text)))
	b := &treeBuilder{lines: make(map[*etree.Element]int, min(len(text)/bytesPerElement, maxElements))}
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) && b.root != nil && b.open == nil {
			return b.root, b.lines, nil
		}
		if err != nil {
			lastLine, _ := decoder.InputPos()
			return nil, nil, b.explain(err, file, line, lastLine)
		}
		if err := b.add(token, line); err != nil {
			return nil, nil, errorAt(file, line, "%v", err)
		}
	}
}

// withoutDeclaration blanks the XML declaration, which no longer describes decoded text, and keeps the lines.
func withoutDeclaration(text []byte) io.Reader {
	start := bytes.TrimLeft(text, " \t\n")
	if !bytes.HasPrefix(start, []byte("<?xml")) {
		return bytes.NewReader(text)
	}
	_, rest, closed := bytes.Cut(start, []byte("?>"))
	if !closed {
		return bytes.NewReader(text)
	}
	lines := bytes.Count(text[:len(text)-len(rest)], []byte("\n"))
	return io.MultiReader(strings.NewReader(strings.Repeat("\n", lines)), bytes.NewReader(rest))
}

// treeBuilder builds the etree document from encoding/xml's tokens, because only those have positions.
// The decoder knows no entity but XML's own five and opens nothing.
type treeBuilder struct {
	root *etree.Element
	// open is the innermost element whose end tag has not come yet.
	open  *etree.Element
	depth int
	// prose counts the open elements that hold text for people.
	prose int
	lines map[*etree.Element]int
}

// explain words an error of the decoder, which began a token on firstLine and gave up on lastLine.
func (b *treeBuilder) explain(err error, file string, firstLine, lastLine int) error {
	syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
	cutOff := errors.Is(err, io.EOF) || isSyntax && strings.Contains(syntax.Msg, "unexpected EOF")
	switch {
	case errors.Is(err, io.EOF) && b.root == nil:
		return errorAt(file, 1, "the file is empty: it holds no XML element")
	case cutOff && b.open != nil:
		return errorAt(file, lastLine,
			"the file is cut off: <%s> from line %d is never closed", b.open.FullTag(), b.lines[b.open])
	case cutOff:
		return errorAt(file, lastLine, "the file is cut off")
	case isSyntax && strings.Contains(syntax.Msg, "entity"):
		return errorAt(file, syntax.Line, "%s; entities are never expanded, and & is written &amp;", syntax.Msg)
	case isSyntax:
		return errorAt(file, syntax.Line, "%v", malformed(syntax.Msg))
	}
	return errorAt(file, firstLine, "%v", err)
}

func malformed(cause string) error { return errors.New("this is not well-formed XML: " + cause) }

func fullName(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}

func (b *treeBuilder) add(token xml.Token, line int) error {
	switch t := token.(type) {
	case xml.StartElement:
		return b.start(t, line)
	case xml.EndElement:
		if b.open == nil || b.open.Tag != t.Name.Local || b.open.Space != t.Name.Space {
			return malformed("</" + fullName(t.Name) + "> does not close the element that is open")
		}
		b.end()
	case xml.CharData:
		if b.open != nil && len(t) > 0 { // a CDATA section may be empty
			b.open.CreateText(string(t))
		} else if len(bytes.TrimSpace(t)) > 0 {
			return errors.New("this is not XML: there is text outside the root element")
		}
	case xml.ProcInst:
		if b.open != nil && !strings.EqualFold(t.Target, "xml") { // a declaration may only open a file
			b.open.CreateProcInst(t.Target, string(t.Inst))
		}
	case xml.Comment:
		if b.open != nil {
			b.open.CreateComment(string(t))
		}
	}
	return nil
}

func (b *treeBuilder) start(t xml.StartElement, line int) error {
	switch {
	case b.open == nil && b.root != nil:
		return malformed("there is a second root element")
	case b.depth == maxDepth:
		return fmt.Errorf("elements are nested more than %d deep", maxDepth)
	case len(b.lines) == maxElements:
		return fmt.Errorf("the file has more than %d elements", maxElements)
	case len(t.Attr) > maxAttributes:
		return fmt.Errorf("this element has more than %d attributes", maxAttributes)
	}
	e := etree.NewElement(t.Name.Local)
	e.Space = t.Name.Space
	e.Attr = make([]etree.Attr, len(t.Attr))
	seen := map[xml.Name]bool{}
	for i, a := range t.Attr {
		if seen[a.Name] {
			return malformed("the attribute " + fullName(a.Name) + " appears twice")
		}
		if len(a.Value) > maxName && (a.Name == xml.Name{Local: "id"} || a.Name == xml.Name{Local: "name"}) {
			return fmt.Errorf("the %s of this element is longer than %d KB", a.Name.Local, maxName>>10)
		}
		seen[a.Name] = true
		e.Attr[i] = etree.Attr{Space: a.Name.Space, Key: a.Name.Local, Value: a.Value}
	}
	if b.open == nil {
		b.root = e
	} else {
		b.open.AddChild(e)
	}
	b.lines[e] = line
	b.open = e
	b.depth++
	if isProse(e) {
		b.prose++
	}
	return nil
}

func (b *treeBuilder) end() {
	if b.prose == 0 {
		dropIndentation(b.open)
	}
	if isProse(b.open) {
		b.prose--
	}
	b.open = b.open.Parent()
	b.depth--
}
