package verbatim

import (
	"strings"

	"github.com/beevik/etree"
)

// Element is an element of a [File].
type Element struct {
	// Space is the canonical namespace, and Tag the name without a prefix.
	Space, Tag string
	// Parsed is the element as it was before any edit. It is nil for a new one.
	Parsed *etree.Element

	file   *File
	prefix string
	// The children are a linked list, so that an edit takes no longer in a large process.
	parent, first, last, previous, next *Element

	// An element is spelled lead<name attributes startSlack>children tail</name endSlack>. The lead and the tail hold
	// text, comments and white space.
	lead, name, startSlack, tail, endSlack string
	attributes                             []attribute
	closesItself                           bool
	// newContent says that the element is new or has lost a child. If it is empty, it is closed as is the file's habit.
	newContent bool
}

// Parent is nil for the root, and for an element that has been removed.
func (e *Element) Parent() *Element { return e.parent }

// Previous is the sibling before the element, or nil.
func (e *Element) Previous() *Element { return e.previous }

// Children yields the child elements. The one that is yielded may be removed.
func (e *Element) Children(yield func(*Element) bool) {
	for child := e.first; child != nil; {
		next := child.next
		if !yield(child) {
			return
		}
		child = next
	}
}

// Last is the last child that passes a test, or nil.
func (e *Element) Last(passes func(*Element) bool) *Element {
	child := e.last
	for child != nil && !passes(child) {
		child = child.previous
	}
	return child
}

// All yields the element and all inside it, in the order of the file.
func (e *Element) All(yield func(*Element) bool) { e.walk(yield) }

func (e *Element) walk(yield func(*Element) bool) bool {
	e.file.halt.Check()
	if !yield(e) {
		return false
	}
	for child := range e.Children {
		if !child.walk(yield) {
			return false
		}
	}
	return true
}

// Rename gives the element another tag of its namespace.
func (e *Element) Rename(tag string) {
	e.Tag = tag
	e.name = e.file.spellName(Qualified(e.prefix, tag))
}

// SetText replaces the content of the element.
func (e *Element) SetText(text string) {
	e.first, e.last = nil, nil
	e.tail = e.file.coding.spell(text, "")
}

// Name is the name of a new element. Its Prefix is declared if the file has none for the namespace.
type Name struct{ Space, Prefix, Tag string }

// Add adds an empty child after another, or as the first if that is nil.
func (e *Element) Add(name Name, after *Element) *Element {
	e.file.halt.Check()
	child := &Element{Space: name.Space, file: e.file, newContent: true}
	e.insert(child, after)
	prefix, declared := e.PrefixOf(name.Space)
	if !declared {
		prefix = name.Prefix
		if usual, used := e.file.habits.prefixes[name.Space]; used {
			prefix = usual
		}
		child.Declare(prefix, name.Space)
	}
	child.prefix = prefix
	child.Rename(name.Tag)
	return child
}

// Adopt moves an element of another parent here, after a child, or to the front if that is nil.
func (e *Element) Adopt(child, after *Element) {
	former, formerMargin := child.parent, child.margin()
	child.Remove()
	e.insert(child, after)
	child.keepScope(former)
	if !breaksLine(formerMargin) || !breaksLine(child.margin()) {
		return
	}
	// Deeper levels stay as they are, since white space in them may be text.
	shift := func(space *string) {
		if rest, indented := strings.CutPrefix(*space, formerMargin); indented && isBlank(rest) {
			*space = child.margin() + rest
		}
	}
	for inner := range child.Children {
		shift(&inner.lead)
	}
	shift(&child.tail)
}

// Remove takes the element out with its line. Comments around it stay. A second call does nothing.
func (e *Element) Remove() {
	parent := e.parent
	if parent == nil {
		return
	}
	following := parent.textAfter(e)
	kept := strings.TrimSuffix(e.lead, e.margin())
	if e.next != nil && *following == "" { // the next element takes its place on the line
		kept = e.lead
	}
	*following = kept + *following
	*parent.forward(e.previous) = e.next
	*parent.backward(e.next) = e.previous
	parent.newContent = true
	e.parent, e.previous, e.next = nil, nil, nil
}

// insert links a child, and gives it the margin of its siblings.
func (e *Element) insert(child, after *Element) {
	following := e.textAfter(after)
	switch {
	case after != nil:
		child.lead = after.margin()
		// A comment at the end of a line stays on that line.
		end := strings.IndexAny(*following, "\r\n")
		if end > 0 && breaksLine(child.lead) && isAside((*following)[:end]) {
			child.lead = (*following)[:end] + child.lead
			*following = (*following)[end:]
		}
	case e.first != nil:
		child.lead = e.first.margin()
	case breaksLine(e.margin()):
		child.lead = e.margin() + e.file.habits.step
		if !breaksLine(e.tail) {
			e.tail += e.margin()
		}
	default:
		child.lead = ""
	}
	e.link(child, after)
}

// isAside tells whether the rest of a line is blank, or one whole comment.
func isAside(text string) bool {
	text = strings.Trim(text, whiteSpace)
	_, rest, closed := strings.Cut(text, "-->")
	return text == "" || strings.HasPrefix(text, "<!--") && closed && rest == ""
}

func (e *Element) link(child, after *Element) {
	child.parent, child.previous, child.next = e, after, *e.forward(after)
	*e.forward(after) = child
	*e.backward(child.next) = child
}

// forward is the link to the child that follows another, or to the first.
func (e *Element) forward(child *Element) **Element {
	if child == nil {
		return &e.first
	}
	return &child.next
}

// backward is the link to the child that precedes another, or to the last.
func (e *Element) backward(child *Element) **Element {
	if child == nil {
		return &e.last
	}
	return &child.previous
}

// textAfter is the piece that follows a child, or the start tag if that is nil.
func (e *Element) textAfter(child *Element) *string {
	if next := *e.forward(child); next != nil {
		return &next.lead
	}
	return &e.tail
}
