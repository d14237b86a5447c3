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

// coordinate reads a position or a length. One that is missing or no number is 0.
func coordinate(e *etree.Element, key string) float64 {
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
			bounds = Rect{
				X: coordinate(child, "x"), Y: coordinate(child, "y"),
				Width: coordinate(child, "width"), Height: coordinate(child, "height"),
			}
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
	d := &Diagram{Element: r.attrRef(plane, "bpmnElement"), xml: diagram}
	elementOf := map[string]string{} // by the id of its shape or edge
	for e := range children(plane, diagramSpace) {
		r.halt.Check()
		element := r.attrRef(e, "bpmnElement")
		elementOf[attr(e, "id")] = element
		bounds, label := boxes(e)
		switch e.Tag {
		case "BPMNShape":
			d.Shapes = append(d.Shapes, Shape{
				Element:  element,
				Bounds:   bounds,
				Label:    label,
				Expanded: isTrue(attr(e, "isExpanded")),
				Vertical: isFalse(attr(e, "isHorizontal")),
				Activity: r.attrRef(e, "choreographyActivityShape"),
				Band:     Band(attr(e, "participantBandKind")),
				Envelope: isTrue(attr(e, "isMessageVisible")),
			})
		case "BPMNEdge":
			d.Edges = append(d.Edges, Edge{Element: element, Points: waypoints(e), Label: label})
		}
	}
	// In the file a band names its activity's shape, which may come after it. In the model it names the activity.
	for i, shape := range d.Shapes {
		if shape.Activity != "" {
			d.Shapes[i].Activity = elementOf[shape.Activity]
		}
	}
	return d
}

func waypoints(edge *etree.Element) (points []Point) {
	for _, child := range edge.ChildElements() {
		if child.Tag == "waypoint" {
			points = append(points, Point{X: coordinate(child, "x"), Y: coordinate(child, "y")})
		}
	}
	return points
}
