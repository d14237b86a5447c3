package bpmn

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/beevik/etree"
)

const (
	modelSpace   = "http://www.omg.org/spec/BPMN/20100524/MODEL"
	diagramSpace = "http://www.omg.org/spec/BPMN/20100524/DI"
	boundsSpace  = "http://www.omg.org/spec/DD/20100524/DC"
	pointsSpace  = "http://www.omg.org/spec/DD/20100524/DI"
	ownSpace     = "urn:bpmnchor:1"
)

const (
	maxDepth    = 200
	maxElements = 1_000_000
)

// withoutDeclaration blanks the XML declaration, which no longer describes decoded text, and keeps the lines.
func withoutDeclaration(text []byte) io.Reader {
	if start := bytes.TrimLeft(text, " \t\n"); bytes.HasPrefix(start, []byte("<?xml")) {
		if _, rest, closed := bytes.Cut(start, []byte("?>")); closed {
			lines := bytes.Count(text[:len(text)-len(rest)], []byte("\n"))
			return io.MultiReader(strings.NewReader(strings.Repeat("\n", lines)), bytes.NewReader(rest))
		}
	}
	return bytes.NewReader(text)
}

// treeBuilder builds the etree document from encoding/xml's tokens, because only those have positions.
// The decoder knows no entity but XML's own five and opens nothing.
type treeBuilder struct {
	root, open *etree.Element
	depth      int
	lines      map[*etree.Element]int
}

func parseXML(file string, text []byte) (*etree.Element, map[*etree.Element]int, error) {
	decoder := xml.NewDecoder(withoutDeclaration(text))
	b := &treeBuilder{lines: make(map[*etree.Element]int, min(len(text)/100, maxElements))}
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.RawToken()
		var syntax *xml.SyntaxError
		switch {
		case errors.Is(err, io.EOF) && b.open == nil && b.root != nil:
			return b.root, b.lines, nil
		case errors.Is(err, io.EOF) && b.root == nil:
			return nil, nil, &Error{file, 1, "the file is empty: it holds no XML element"}
		case errors.Is(err, io.EOF), errors.As(err, &syntax) && strings.Contains(syntax.Msg, "unexpected EOF"):
			line, _ = decoder.InputPos()
			err = errors.New("the file is cut off")
			if b.open != nil {
				err = fmt.Errorf("the file is cut off: <%s> from line %d is never closed", b.open.FullTag(), b.lines[b.open])
			}
		case syntax != nil && strings.Contains(syntax.Msg, "entity"):
			line, err = syntax.Line, fmt.Errorf("%s; entities are never expanded, and & is written &amp;", syntax.Msg)
		case syntax != nil:
			line, err = syntax.Line, fmt.Errorf("this is not well-formed XML: %s", syntax.Msg)
		case err == nil:
			err = b.add(token, line)
		}
		if err != nil {
			return nil, nil, &Error{file, line, err.Error()}
		}
	}
}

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
			return fmt.Errorf("this is not well-formed XML: </%s> does not close the element that is open", fullName(t.Name))
		}
		b.open = b.open.Parent()
		b.depth--
	case xml.CharData:
		switch blank := len(bytes.TrimSpace(t)) == 0; {
		case b.open == nil && !blank:
			return errors.New("this is not XML: there is text outside the root element")
		case !blank:
			b.open.CreateText(string(t))
		}
	case xml.Comment:
		if b.open != nil {
			b.open.CreateComment(string(t))
		}
	}
	return nil
}

func (b *treeBuilder) start(t xml.StartElement, line int) error {
	switch b.depth++; {
	case b.open == nil && b.root != nil:
		return errors.New("this is not well-formed XML: there is a second root element")
	case b.depth > maxDepth:
		return fmt.Errorf("elements are nested more than %d deep", maxDepth)
	case len(b.lines) == maxElements:
		return fmt.Errorf("the file has more than %d elements", maxElements)
	}
	e := etree.NewElement(t.Name.Local)
	e.Space, e.Attr = t.Name.Space, make([]etree.Attr, len(t.Attr))
	seen := make(map[xml.Name]bool, 8)
	for i, a := range t.Attr {
		if seen[a.Name] {
			return fmt.Errorf("this is not well-formed XML: the attribute %s appears twice", fullName(a.Name))
		}
		seen[a.Name], e.Attr[i] = true, etree.Attr{Space: a.Name.Space, Key: a.Name.Local, Value: a.Value}
	}
	if b.open == nil {
		b.root = e
	} else {
		b.open.AddChild(e)
	}
	b.open, b.lines[e] = e, line
	return nil
}

// attr is the value of an attribute without a prefix. etree's own lookup would also match a vendor's.
func attr(e *etree.Element, key string) string {
	for _, a := range e.Attr {
		if a.Key == key && a.Space == "" {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

func isTrue(value string) bool { return strings.EqualFold(value, "true") || value == "1" }

func isFalse(value string) bool { return strings.EqualFold(value, "false") || value == "0" }

// namespace resolves a prefix as seen from an element.
func namespace(e *etree.Element, prefix string) string {
	for ; e != nil; e = e.Parent() {
		for _, a := range e.Attr {
			if prefix == "" && a.Space == "" && a.Key == "xmlns" || prefix != "" && a.Space == "xmlns" && a.Key == prefix {
				return a.Value
			}
		}
	}
	return ""
}

// in tells whether an element belongs to a namespace. Some tools write the standard's with https or a last slash.
func in(e *etree.Element, space string) bool {
	found := namespace(e, e.Space)
	return found == space || strings.Replace(strings.TrimSuffix(strings.TrimSpace(found), "/"), "https:", "http:", 1) == space
}

// children yields the child elements of one namespace.
func children(e *etree.Element, space string) func(func(*etree.Element) bool) {
	return func(yield func(*etree.Element) bool) {
		for _, token := range e.Child {
			if child, is := token.(*etree.Element); is && in(child, space) && !yield(child) {
				return
			}
		}
	}
}

// textOf joins the text at every depth.
func textOf(e *etree.Element) string {
	var text strings.Builder
	for _, token := range e.Child {
		switch t := token.(type) {
		case *etree.CharData:
			text.WriteString(t.Data)
		case *etree.Element:
			text.WriteString(textOf(t))
		}
	}
	return text.String()
}

func collapse(text string) string { return strings.Join(strings.Fields(text), " ") }
