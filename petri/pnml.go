package petri

import (
	"fmt"
	"strconv"

	"github.com/beevik/etree"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// The drawing's measures, in pixels. A column has room for a name such as "Customer -> Shop : Order" under every other.
const (
	nodeSize    = 30
	columnWidth = 90
	rowHeight   = 80
)

// PNML writes the net as a place/transition net of ISO/IEC 15909-2, with positions. If its runs end, it is a workflow
// net. Two additions follow ProM, as the tools of process mining expect: silent transitions are marked as invisible,
// and the final marking stands after the page.
func (n *Net) PNML(name func(lts.Label) string) ([]byte, error) {
	w := n.workflow()
	doc := etree.NewDocument()
	doc.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	root := doc.CreateElement("pnml")
	root.CreateAttr("xmlns", "http://www.pnml.org/version-2009/grammar/pnml")
	net := identified(root, "net", "net")
	net.CreateAttr("type", "http://www.pnml.org/version-2009/grammar/ptnet")
	page := identified(net, "page", "page")
	places, transitions := w.cells()
	for p := range Place(w.Places) {
		place := identified(page, "place", placeID(p))
		addGraphics(place, places[p])
		if p == w.Start {
			addText(place.CreateElement("initialMarking"), "1")
		}
	}
	for i, t := range w.Transitions {
		transition := identified(page, "transition", transitionID(i))
		if t.Label == lts.Tau {
			markInvisible(transition)
		} else {
			addText(transition.CreateElement("name"), name(t.Label))
		}
		addGraphics(transition, transitions[i])
	}
	// Some readers know only the nodes that stand before an arc.
	for i, t := range w.Transitions {
		for _, p := range t.In {
			addArc(page, placeID(p), transitionID(i))
		}
		for _, p := range t.Out {
			addArc(page, transitionID(i), placeID(p))
		}
	}
	if w.ends {
		marking := net.CreateElement("finalmarkings").CreateElement("marking")
		for _, p := range w.final {
			place := marking.CreateElement("place")
			place.CreateAttr("idref", placeID(p))
			addText(place, "1")
		}
	}
	doc.Indent(2)
	return doc.WriteToBytes()
}

func placeID(p Place) string { return fmt.Sprint("p", p) }

func transitionID(index int) string { return fmt.Sprint("t", index) }

func identified(parent *etree.Element, tag, id string) *etree.Element {
	e := parent.CreateElement(tag)
	e.CreateAttr("id", id)
	return e
}

func addText(parent *etree.Element, text string) { parent.CreateElement("text").SetText(text) }

func addArc(page *etree.Element, source, target string) {
	arc := identified(page, "arc", source+"-"+target)
	arc.CreateAttr("source", source)
	arc.CreateAttr("target", target)
}

func markInvisible(transition *etree.Element) {
	mark := transition.CreateElement("toolspecific")
	mark.CreateAttr("tool", "ProM")
	mark.CreateAttr("version", "6.4")
	mark.CreateAttr("activity", "$invisible$")
}

func addGraphics(node *etree.Element, at cell) {
	graphics := node.CreateElement("graphics")
	addPair := func(tag string, x, y int) {
		pair := graphics.CreateElement(tag)
		pair.CreateAttr("x", strconv.Itoa(x))
		pair.CreateAttr("y", strconv.Itoa(y))
	}
	addPair("position", (at.column+1)*columnWidth, (at.row+1)*rowHeight)
	addPair("dimension", nodeSize, nodeSize)
}
