package bpmn

import (
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// placedRoots are the top-level elements that Write gives a place of their own.
var placedRoots = []string{"import", "extension", "relationship", "message", "choreography", "globalChoreographyTask"}

// copyRoots copies the original's top-level elements whose tags are wanted. Diagrams never are.
func (w *writer) copyRoots(d *Document, wanted func(tag string) bool) {
	if d.root == nil {
		return
	}
	for _, e := range d.root.ChildElements() {
		if !in(e, diagramSpace) && wanted(e.Tag) {
			w.copyRoot(e)
		}
	}
}

// copyRoot copies a top-level element. The schema has no room there for documentation and extensions, so those move
// into the first choreography.
func (w *writer) copyRoot(e *etree.Element) {
	w.halt.Check()
	host := w.root.SelectElement("choreography")
	allowedAtTop := in(e, modelSpace) && e.Tag != "documentation" && e.Tag != "extensionElements"
	switch {
	case allowedAtTop || host == nil:
		w.root.AddChild(e.Copy())
	case e.Tag == "documentation":
		host.InsertChildAt(0, e.Copy())
	default:
		w.extend(host, e)
	}
}

// An attribute without a prefix that is in neither list is set aside.
var (
	// modelAttributes are written from the model, so the original's are dropped.
	modelAttributes = strings.Fields(`id name sourceRef targetRef messageRef processRef initiatingParticipantRef
		participantRefs participantRef messageFlowRef calledChoreographyRef loopType default attachedToRef`)
	// carriedAttributes are the standard's others, which are copied from the original.
	carriedAttributes = strings.Fields(`xmlns isClosed isImmediate gatewayDirection instantiate eventGatewayType
		itemRef textFormat isInterrupting cancelActivity parallelMultiple`)
)

// carryCommon copies what any element may have: further attributes, documentation and extensions.
func (w *writer) carryCommon(e *etree.Element, from *Element) {
	for _, a := range from.xml.Attr {
		if a.Space != "" || slices.Contains(carriedAttributes, a.Key) {
			e.CreateAttr(a.FullKey(), a.Value)
		} else if !slices.Contains(modelAttributes, a.Key) {
			w.setAside(e, a)
		}
	}
	w.carry(e, from, "documentation")
	for _, child := range from.xml.ChildElements() {
		if child.Tag == "extensionElements" || !in(child, modelSpace) {
			w.extend(e, child)
		}
	}
}

// extend puts a vendor's element, or the content of an extensionElements, into the extensions of e.
func (w *writer) extend(e, extension *etree.Element) {
	w.halt.Check()
	holder := e.SelectElement("extensionElements")
	if holder == nil {
		// The schema wants the extensions right after the documentation.
		holder = etree.NewElement(w.modelPrefix + "extensionElements")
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

// carry copies the original's children whose tags end in one of the given words, in the order of the words:
// "EventDefinition" copies those of every kind. An element that was built in code has no original, and gets nothing.
func (w *writer) carry(e *etree.Element, from *Element, suffixes ...string) {
	if from.xml == nil {
		return
	}
	for _, suffix := range suffixes {
		for child := range children(from.xml, modelSpace) {
			if !strings.HasSuffix(child.Tag, suffix) {
				continue
			}
			copied := child.Copy()
			if attr(child, "innerParticipantRef") == "" {
				e.AddChild(copied)
				continue
			}
			// bpmn-js writes an association's ends as attributes, which the schema forbids, and cannot read the
			// elements that the schema wants. As an extension, both accept it.
			copied.Space = strings.TrimSuffix(w.prefix(ownSpace), ":")
			w.extend(e, copied)
		}
	}
}
