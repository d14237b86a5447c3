package bpmn

import (
	"iter"
	"strings"

	"github.com/beevik/etree"
)

// The XML namespaces.
const (
	modelSpace    = "http://www.omg.org/spec/BPMN/20100524/MODEL"
	diagramSpace  = "http://www.omg.org/spec/BPMN/20100524/DI"
	boundsSpace   = "http://www.omg.org/spec/DD/20100524/DC"
	pointsSpace   = "http://www.omg.org/spec/DD/20100524/DI"
	instanceSpace = "http://www.w3.org/2001/XMLSchema-instance"
	colourSpace   = "http://bpmn.io/schema/bpmn/biocolor/1.0"
	ownSpace      = "urn:bpmnchor:1"
)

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

// setAttr sets an attribute, unless the value is empty.
func setAttr(e *etree.Element, key, value string) {
	if value != "" {
		e.CreateAttr(key, value)
	}
}

// namespace resolves a prefix as seen from an element. It is empty for a prefix that is not declared.
func namespace(e *etree.Element, prefix string) string {
	// xmlns:p="..." declares the prefix p, and xmlns="..." the empty one.
	space, key := "xmlns", prefix
	if prefix == "" {
		space, key = "", "xmlns"
	}
	for ; e != nil; e = e.Parent() {
		for _, a := range e.Attr {
			if a.Space == space && a.Key == key {
				return a.Value
			}
		}
	}
	return ""
}

// in tells whether an element belongs to a namespace.
func in(e *etree.Element, space string) bool {
	found := namespace(e, e.Space)
	return found == space || canonicalSpace(found) == space
}

// canonicalSpace spells a namespace as the standard does. Some tools write https or a last slash.
func canonicalSpace(space string) string {
	return strings.Replace(strings.TrimSuffix(strings.TrimSpace(space), "/"), "https:", "http:", 1)
}

// children yields the child elements of one namespace.
func children(e *etree.Element, space string) iter.Seq[*etree.Element] {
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

// collapse trims text, and turns each run of white space in it into one space.
func collapse(text string) string { return strings.Join(strings.Fields(text), " ") }

// ownAttr returns an attribute in our namespace, or "".
func ownAttr(e *etree.Element, key string) string {
	for _, a := range e.Attr {
		if a.Key == key && a.Space != "" && namespace(e, a.Space) == ownSpace {
			return a.Value
		}
	}
	return ""
}
