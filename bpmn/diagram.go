package bpmn

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/beevik/etree"
)

// farthest keeps absurd coordinates from breaking arithmetic on the drawing.
const farthest = 1e8

func number(e *etree.Element, key string) float64 {
	value, err := strconv.ParseFloat(attr(e, key), 64)
	if err != nil || math.IsNaN(value) {
		return 0
	}
	return max(-farthest, min(farthest, value))
}

// boxes reads the bounds of a shape and of its label.
func boxes(e *etree.Element) (bounds, label Rect) {
	for _, child := range e.ChildElements() {
		switch child.Tag {
		case "Bounds":
			bounds = Rect{number(child, "x"), number(child, "y"), number(child, "width"), number(child, "height")}
		case "BPMNLabel":
			label, _ = boxes(child)
		}
	}
	return bounds, label
}

func (r *reader) diagrams() {
	for diagram := range children(r.root, diagramSpace) {
		for plane := range children(diagram, diagramSpace) {
			if plane.Tag == "BPMNPlane" {
				r.Diagrams = append(r.Diagrams, r.plane(diagram, plane))
			}
		}
	}
	slices.SortStableFunc(r.Diagrams, func(x, y *Diagram) int { return cmp.Compare(x.Element, y.Element) })
}

func (r *reader) plane(diagram, plane *etree.Element) *Diagram {
	d, drawn := &Diagram{Element: r.ref(attr(plane, "bpmnElement")), xml: diagram}, map[string]string{}
	for e := range children(plane, diagramSpace) {
		element := r.ref(attr(e, "bpmnElement"))
		bounds, label := boxes(e)
		switch drawn[attr(e, "id")] = element; e.Tag {
		case "BPMNShape":
			d.Shapes = append(d.Shapes, Shape{
				Element: element, Bounds: bounds, Label: label,
				Expanded: isTrue(attr(e, "isExpanded")), Vertical: isFalse(attr(e, "isHorizontal")),
				Activity: r.ref(attr(e, "choreographyActivityShape")), Band: Band(attr(e, "participantBandKind")),
				Envelope: isTrue(attr(e, "isMessageVisible")),
			})
		case "BPMNEdge":
			edge := Edge{Element: element, Label: label}
			for _, point := range e.ChildElements() {
				if point.Tag == "waypoint" {
					edge.Points = append(edge.Points, Point{number(point, "x"), number(point, "y")})
				}
			}
			d.Edges = append(d.Edges, edge)
		}
	}
	for i, shape := range d.Shapes {
		if shape.Activity != "" {
			d.Shapes[i].Activity = drawn[shape.Activity]
		}
	}
	return d
}

func (w *writer) diagram(d *Diagram) {
	child := func(parent *etree.Element, space, tag, id string) *etree.Element {
		e := parent.CreateElement(w.prefix(space) + tag)
		if id != "" {
			e.CreateAttr("id", w.ids.Fresh(id))
		}
		return e
	}
	numbers := func(e *etree.Element, values ...float64) {
		for i, value := range values {
			e.CreateAttr([]string{"x", "y", "width", "height"}[i], strconv.FormatFloat(value, 'f', -1, 64))
		}
	}
	bounds := func(parent *etree.Element, r Rect) {
		numbers(child(parent, boundsSpace, "Bounds", ""), r.X, r.Y, r.Width, r.Height)
	}
	label := func(parent *etree.Element, r Rect) {
		if r.Width > 0 {
			bounds(child(parent, diagramSpace, "BPMNLabel", ""), r)
		}
	}
	plane := child(child(w.root, diagramSpace, "BPMNDiagram", d.Element+"_diagram"), diagramSpace, "BPMNPlane", d.Element+"_plane")
	plane.CreateAttr("bpmnElement", d.Element)
	shapeOf := map[string]string{}
	for _, s := range d.Shapes {
		id := s.Element + "_di"
		if s.Activity != "" {
			id = s.Activity + "_band"
		}
		e := child(plane, diagramSpace, "BPMNShape", id)
		e.CreateAttr("bpmnElement", s.Element)
		switch kind, isNode := w.kinds[s.Element]; {
		case s.Activity != "":
			e.CreateAttr("isHorizontal", "true")
			e.CreateAttr("isMessageVisible", strconv.FormatBool(s.Envelope))
			e.CreateAttr("participantBandKind", string(s.Band))
			e.CreateAttr("choreographyActivityShape", shapeOf[s.Activity])
		case kind == Exclusive:
			e.CreateAttr("isMarkerVisible", "true")
		case kind == SubChoreography, kind == CallChoreography, kind == SubProcess:
			e.CreateAttr("isExpanded", strconv.FormatBool(s.Expanded))
		case !isNode && w.pools[s.Element]:
			e.CreateAttr("isHorizontal", strconv.FormatBool(!s.Vertical))
		}
		if s.Activity == "" {
			shapeOf[s.Element] = attr(e, "id")
		}
		bounds(e, s.Bounds)
		label(e, s.Label)
	}
	for _, edge := range d.Edges {
		e := child(plane, diagramSpace, "BPMNEdge", edge.Element+"_di")
		e.CreateAttr("bpmnElement", edge.Element)
		for _, p := range edge.Points {
			numbers(child(e, pointsSpace, "waypoint", ""), p.X, p.Y)
		}
		label(e, edge.Label)
	}
}
