package bpmn

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// repair makes what was copied from the original acceptable to the schema and to viewers.
func (w *writer) repair() {
	repairIDs(w.halt, w.root)
	w.ids = usedIDs(w.root, IDs{})
	w.repairValues(w.root)
}

// repairIDs replaces the ids that are illegal, and rewrites references as bare ids.
func repairIDs(stop *halt.Point, root *etree.Element) {
	ids := usedIDs(root, IDs{})
	elements := appendStandard(nil, root)
	renamed := map[string]string{}
	for _, e := range elements {
		stop.Check()
		if id := attr(e, "id"); id != "" && legalID(id) != id {
			renamed[id] = ids.Fresh(id)
		}
	}
	repaired := func(ref string) string {
		ref = strings.TrimSpace(ref)
		// "tns:a" keeps its prefix unless this file has an a. "other.bpmn#a" is never a legal reference.
		if bare := bareID(ref); !ids[ref] && (ids[bare] || strings.Contains(ref, "#")) {
			ref = bare
		}
		if id, is := renamed[ref]; is {
			return id
		}
		return ref
	}
	for _, e := range elements {
		stop.Check()
		for i, a := range e.Attr {
			if a.Space == "" && (a.Key == "id" || isReference(a.Key)) {
				e.Attr[i].Value = repaired(a.Value)
			}
		}
		if isReference(e.Tag) {
			e.SetText(repaired(e.Text()))
		}
	}
}

// appendStandard appends the elements of a tree that BPMN defines, which leaves out extensions and all inside them.
func appendStandard(list []*etree.Element, e *etree.Element) []*etree.Element {
	standard := in(e, modelSpace) || in(e, diagramSpace)
	if !standard || e.Tag == "extensionElements" {
		return list
	}
	list = append(list, e)
	for _, child := range e.ChildElements() {
		list = appendStandard(list, child)
	}
	return list
}

// isReference tells whether an attribute or an element of this name holds an id.
func isReference(name string) bool {
	switch name {
	case "default", "bpmnElement", "incoming", "outgoing":
		return true
	case "structureRef", "implementationRef": // these name a type or a service outside the model
		return false
	}
	return strings.HasSuffix(name, "Ref")
}

// repairValues repairs the attribute values that tools get wrong, at every depth.
func (w *writer) repairValues(e *etree.Element) {
	w.halt.Check()
	standard := in(e, modelSpace)
	for _, a := range slices.Clone(e.Attr) {
		isType := a.Key == "type" && a.Space != "" && namespace(e, a.Space) == instanceSpace // xsi:type
		switch {
		case isType && standard && strings.HasSuffix(a.Value, "Expression"):
			// tFormalExpression is the model's type, whichever prefix it came with.
			e.CreateAttr(a.FullKey(), w.modelPrefix+withoutPrefix(a.Value))
		case isType && hasUndeclaredPrefix(e, a.Value):
			w.setAside(e, a)
		case standard && a.Space == "" && w.isRefused(e, a):
			w.setAside(e, a)
		}
	}
	for _, child := range e.ChildElements() {
		w.repairValues(child)
	}
}

// What the schema allows on <definitions>, and as a gatewayDirection.
var (
	rootAttributes = strings.Fields(`xmlns id name targetNamespace expressionLanguage typeLanguage
		exporter exporterVersion`)
	gatewayDirections = strings.Fields("Unspecified Converging Diverging Mixed")
)

// isRefused tells whether the schema or a viewer would refuse an attribute of one of the model's elements.
func (w *writer) isRefused(e *etree.Element, a etree.Attr) bool {
	switch {
	case e == w.root:
		return !slices.Contains(rootAttributes, a.Key)
	case a.Key == "structureRef":
		return hasUndeclaredPrefix(e, a.Value)
	case a.Key == "gatewayDirection":
		return !slices.Contains(gatewayDirections, a.Value)
	case strings.HasPrefix(a.Key, "item") && strings.HasSuffix(a.Key, "Ref"): // itemRef, itemSubjectRef
		return !w.ids[a.Value]
	}
	return false
}

// setAside moves an attribute into our namespace, where it does no harm: build="7" becomes bpmnchor:kept.build="7".
func (w *writer) setAside(e *etree.Element, a etree.Attr) {
	e.Attr = slices.DeleteFunc(e.Attr, func(other etree.Attr) bool {
		return other.Space == a.Space && other.Key == a.Key
	})
	e.CreateAttr(w.prefix(ownSpace)+"kept."+a.Key, a.Value)
}

func hasUndeclaredPrefix(e *etree.Element, name string) bool {
	prefix, _, qualified := strings.Cut(name, ":")
	return qualified && namespace(e, prefix) == ""
}

func withoutPrefix(name string) string {
	if _, local, qualified := strings.Cut(name, ":"); qualified {
		return local
	}
	return name
}
