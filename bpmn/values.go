package bpmn

import (
	"slices"
	"strings"

	"github.com/beevik/etree"
)

const instanceSpace = "http://www.w3.org/2001/XMLSchema-instance"

var (
	directions     = strings.Fields("Unspecified Converging Diverging Mixed")
	rootAttributes = strings.Fields("xmlns id name targetNamespace expressionLanguage typeLanguage exporter exporterVersion")
)

// keep moves an attribute that the schema or a viewer would refuse into our namespace.
func (w *writer) keep(e *etree.Element, a etree.Attr) {
	e.Attr = slices.DeleteFunc(e.Attr, func(other etree.Attr) bool { return other.Space == a.Space && other.Key == a.Key })
	e.CreateAttr(w.prefix(ownSpace)+"kept."+a.Key, a.Value)
}

// mendValues repairs the attribute values that tools get wrong, at every depth.
func (w *writer) mendValues(e *etree.Element) {
	standard := in(e, modelSpace)
	for _, a := range slices.Clone(e.Attr) {
		prefix, local, qualified := strings.Cut(a.Value, ":")
		undeclared := qualified && namespace(e, prefix) == ""
		switch typed := a.Key == "type" && a.Space != "" && namespace(e, a.Space) == instanceSpace; {
		case typed && standard && strings.HasSuffix(a.Value, "Expression"):
			if !qualified {
				local = prefix
			}
			e.CreateAttr(a.FullKey(), w.model+local)
		case typed && undeclared:
			w.keep(e, a)
		case !standard || a.Space != "":
		case a.Key == "structureRef" && undeclared,
			e == w.root && !slices.Contains(rootAttributes, a.Key),
			a.Key == "gatewayDirection" && !slices.Contains(directions, a.Value),
			strings.HasPrefix(a.Key, "item") && strings.HasSuffix(a.Key, "Ref") && !w.ids[a.Value]:
			w.keep(e, a)
		}
	}
	for _, child := range e.ChildElements() {
		w.mendValues(child)
	}
}
