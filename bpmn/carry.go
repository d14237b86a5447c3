package bpmn

import (
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// copyRoots copies the top-level elements with the given tags; with none, all that are not written elsewhere.
func (w *writer) copyRoots(d *Document, tags ...string) {
	if d.root == nil {
		return
	}
	elsewhere := []string{"import", "extension", "relationship", "message", "choreography", "globalChoreographyTask"}
	for _, e := range d.root.ChildElements() {
		if !in(e, diagramSpace) && (slices.Contains(tags, e.Tag) || tags == nil && !slices.Contains(elsewhere, e.Tag)) {
			w.copyRoot(e)
		}
	}
}

// copyRoot copies a top-level element. The schema has no room there for documentation and extensions, so those move
// into the first choreography.
func (w *writer) copyRoot(e *etree.Element) {
	host := w.root.SelectElement("choreography")
	switch {
	case host == nil || in(e, modelSpace) && e.Tag != "documentation" && e.Tag != "extensionElements":
		w.root.AddChild(e.Copy())
	case e.Tag == "documentation":
		host.InsertChildAt(0, e.Copy())
	default:
		w.extend(host, e)
	}
}

// extend puts a vendor's element, or the content of an extensionElements, into the extensions of e.
func (w *writer) extend(e, extension *etree.Element) {
	holder := e.SelectElement("extensionElements")
	if holder == nil {
		holder = etree.NewElement(w.model + "extensionElements")
		e.InsertChildAt(len(e.SelectElements("documentation")), holder)
	}
	if extension.Tag != "extensionElements" || !in(extension, modelSpace) {
		holder.AddChild(extension.Copy())
		return
	}
	for _, a := range extension.Attr {
		holder.CreateAttr(a.FullKey(), a.Value)
	}
	for _, child := range extension.ChildElements() {
		holder.AddChild(child.Copy())
	}
}

// carry copies the original's children whose tags end in one of the given words, in the order of the words.
func (w *writer) carry(e *etree.Element, from *Element, tags ...string) {
	if from.xml == nil {
		return
	}
	for _, tag := range tags {
		for child := range children(from.xml, modelSpace) {
			if !strings.HasSuffix(child.Tag, tag) {
				continue
			}
			// bpmn-js writes an association's ends as attributes, which the schema forbids, and cannot read the
			// elements that the schema wants. As an extension, both accept it.
			copied := child.Copy()
			if attr(child, "innerParticipantRef") == "" {
				e.AddChild(copied)
				continue
			}
			copied.Space = strings.TrimSuffix(w.prefix(ownSpace), ":")
			w.extend(e, copied)
		}
	}
}
