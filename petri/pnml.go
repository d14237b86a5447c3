package petri

import (
	"fmt"

	"github.com/beevik/etree"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// PNML writes the net as a place/transition net of ISO/IEC 15909-2. Silent transitions have no name.
func (n *Net) PNML(name func(lts.Label) string) ([]byte, error) {
	doc := etree.NewDocument()
	doc.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	root := doc.CreateElement("pnml")
	root.CreateAttr("xmlns", "http://www.pnml.org/version-2009/grammar/pnml")
	child := func(parent *etree.Element, tag, id string) *etree.Element {
		e := parent.CreateElement(tag)
		e.CreateAttr("id", id)
		return e
	}
	net := child(root, "net", "net")
	net.CreateAttr("type", "http://www.pnml.org/version-2009/grammar/ptnet")
	page := child(net, "page", "page")
	for p := range n.Places {
		place := child(page, "place", fmt.Sprint("p", p))
		if Place(p) == n.Start {
			place.CreateElement("initialMarking").CreateElement("text").SetText("1")
		}
	}
	arc := func(source, target string) {
		e := child(page, "arc", source+"-"+target)
		e.CreateAttr("source", source)
		e.CreateAttr("target", target)
	}
	for i, t := range n.Transitions {
		id := fmt.Sprint("t", i)
		transition := child(page, "transition", id)
		if t.Label != lts.Tau {
			transition.CreateElement("name").CreateElement("text").SetText(name(t.Label))
		}
		for _, p := range t.In {
			arc(fmt.Sprint("p", p), id)
		}
		for _, p := range t.Out {
			arc(id, fmt.Sprint("p", p))
		}
	}
	doc.Indent(2)
	return doc.WriteToBytes()
}
