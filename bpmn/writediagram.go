package bpmn

import (
	"strconv"

	"github.com/beevik/etree"
)

// diagrams copies the diagrams that were read, and writes the others.
func (w *writer) diagrams(diagrams []*Diagram) {
	// New shapes need ids that nothing has, not even a diagram that is copied after them.
	usedIDs(w.root, w.ids)
	for _, d := range diagrams {
		if d.xml != nil {
			usedIDs(d.xml, w.ids)
		}
	}
	for _, d := range diagrams {
		if d.xml != nil {
			w.root.AddChild(d.xml.Copy())
		} else {
			w.diagram(d)
		}
	}
}

func (w *writer) diagram(d *Diagram) {
	diagram := w.diagramElement(w.root, "BPMNDiagram", d.Element+"_diagram")
	plane := w.diagramElement(diagram, "BPMNPlane", d.Element+"_plane")
	plane.CreateAttr("bpmnElement", d.Element)
	shapeIDs := map[string]string{} // by the element that they draw
	for _, s := range d.Shapes {
		if s.Activity != "" {
			w.band(plane, s, shapeIDs[s.Activity])
		} else {
			shapeIDs[s.Element] = attr(w.shape(plane, s), "id")
		}
	}
	for _, edge := range d.Edges {
		w.edge(plane, edge)
	}
}

// diagramElement adds an element of the diagram's namespace, with a free id like the given one.
func (w *writer) diagramElement(parent *etree.Element, tag, id string) *etree.Element {
	w.halt.Check()
	e := parent.CreateElement(w.prefix(diagramSpace) + tag)
	e.CreateAttr("id", w.ids.Fresh(id))
	return e
}

func (w *writer) shape(plane *etree.Element, s Shape) *etree.Element {
	e := w.diagramElement(plane, "BPMNShape", s.Element+"_di")
	e.CreateAttr("bpmnElement", s.Element)
	kind, isNode := w.kinds[s.Element]
	switch {
	case kind == Exclusive:
		e.CreateAttr("isMarkerVisible", "true")
	case kind == SubChoreography, kind == CallChoreography, kind == SubProcess:
		e.CreateAttr("isExpanded", strconv.FormatBool(s.Expanded))
	case w.stuck[s.Element]:
		// A choreography has no error end, so colour sets it apart. bpmn-js gives the label that of the line.
		e.CreateAttr(w.prefix(colourSpace)+"stroke", "#b3261e")
		e.CreateAttr(w.prefix(colourSpace)+"fill", "#e8574d")
	case !isNode && w.pools[s.Element]:
		e.CreateAttr("isHorizontal", strconv.FormatBool(!s.Vertical))
	}
	w.bounds(e, s.Bounds)
	w.label(e, s.Label)
	return e
}

func (w *writer) band(plane *etree.Element, s Shape, activityShapeID string) {
	e := w.diagramElement(plane, "BPMNShape", s.Activity+"_band")
	e.CreateAttr("bpmnElement", s.Element)
	e.CreateAttr("isHorizontal", "true")
	e.CreateAttr("isMessageVisible", strconv.FormatBool(s.Envelope))
	e.CreateAttr("participantBandKind", string(s.Band))
	e.CreateAttr("choreographyActivityShape", activityShapeID)
	w.bounds(e, s.Bounds)
	w.label(e, s.Label)
}

func (w *writer) edge(plane *etree.Element, edge Edge) {
	e := w.diagramElement(plane, "BPMNEdge", edge.Element+"_di")
	e.CreateAttr("bpmnElement", edge.Element)
	for _, p := range edge.Points {
		waypoint := e.CreateElement(w.prefix(pointsSpace) + "waypoint")
		setCoordinate(waypoint, "x", p.X)
		setCoordinate(waypoint, "y", p.Y)
	}
	w.label(e, edge.Label)
}

func (w *writer) label(parent *etree.Element, box Rect) {
	if box.Width > 0 {
		w.bounds(parent.CreateElement(w.prefix(diagramSpace)+"BPMNLabel"), box)
	}
}

func (w *writer) bounds(parent *etree.Element, box Rect) {
	e := parent.CreateElement(w.prefix(boundsSpace) + "Bounds")
	setCoordinate(e, "x", box.X)
	setCoordinate(e, "y", box.Y)
	setCoordinate(e, "width", box.Width)
	setCoordinate(e, "height", box.Height)
}

func setCoordinate(e *etree.Element, key string, value float64) {
	e.CreateAttr(key, strconv.FormatFloat(value, 'f', -1, 64))
}
