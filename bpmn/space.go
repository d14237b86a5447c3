package bpmn

import (
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// White space is either indentation, which the reader may drop and the writer sets anew, or text, which both keep. In
// <b>within</b> <i>30</i> it is text.

// isProse tells whether an element holds text for people, in which any markup may stand.
func isProse(e *etree.Element) bool { return e.Tag == "documentation" || e.Tag == "text" }

func isBlank(token etree.Token) bool {
	text, isText := token.(*etree.CharData)
	return isText && strings.TrimSpace(text.Data) == ""
}

func hasText(e *etree.Element) bool {
	return slices.ContainsFunc(e.Child, func(token etree.Token) bool {
		_, isText := token.(*etree.CharData)
		return isText && !isBlank(token)
	})
}

func hasElements(e *etree.Element) bool {
	return slices.ContainsFunc(e.Child, func(token etree.Token) bool {
		_, isElement := token.(*etree.Element)
		return isElement
	})
}

// preservesSpace follows the nearest xml:space.
func preservesSpace(e *etree.Element) bool {
	for ; e != nil; e = e.Parent() {
		if a := e.SelectAttr("xml:space"); a != nil {
			return a.Value == "preserve"
		}
	}
	return false
}

// isStructure tells whether the schema says that white space in an element means nothing.
func isStructure(e *etree.Element) bool {
	isIn := func(space string) bool { return in(e, space) }
	known := slices.ContainsFunc([]string{modelSpace, diagramSpace, boundsSpace, pointsSpace, ownSpace}, isIn)
	return known && !isProse(e) && !hasText(e) && (hasElements(e) || !preservesSpace(e))
}

// looksIndented tells whether a vendor's element has only elements in it, which begin on a new line.
func looksIndented(e *etree.Element) bool {
	if isProse(e) || hasText(e) || !hasElements(e) || !isBlank(e.Child[0]) || preservesSpace(e) {
		return false
	}
	return !slices.ContainsFunc(e.Child, func(token etree.Token) bool {
		text, isText := token.(*etree.CharData)
		return isText && !strings.Contains(text.Data, "\n")
	})
}

// dropIndentation removes the white space between the children of an element of the schema.
func dropIndentation(e *etree.Element) {
	if slices.ContainsFunc(e.Child, isBlank) && isStructure(e) {
		e.Child = slices.DeleteFunc(e.Child, isBlank)
		e.ReindexChildren()
	}
}

// indent puts each child on a line of its own, at every depth, wherever that changes no text. The margin is the line
// break and the spaces before the element itself.
func indent(e *etree.Element, margin string) {
	if len(e.Child) == 0 || !isStructure(e) && !looksIndented(e) {
		return
	}
	inner := margin + "  "
	var lines []etree.Token
	for _, token := range e.Child {
		if child, isElement := token.(*etree.Element); isElement {
			indent(child, inner)
		}
		if !isBlank(token) {
			lines = append(lines, etree.NewText(inner), token)
		}
	}
	if len(lines) > 0 {
		lines = append(lines, etree.NewText(margin))
	}
	e.Child = lines
	e.ReindexChildren()
}
