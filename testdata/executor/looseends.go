package executor

import (
	"encoding/xml"
	"math"
	"slices"
	"strconv"
)

// nearEnough is how many pixels a loose end may lie from what it touches.
const nearEnough = 10

func (e *element) number(name string) float64 {
	value, _ := strconv.ParseFloat(e.get(name), 64)
	return value
}

func (e *element) set(name, value string) {
	e.Attributes = slices.DeleteFunc(e.Attributes, func(a xml.Attr) bool { return a.Name.Local == name })
	e.Attributes = append(e.Attributes, xml.Attr{Name: xml.Name{Local: name}, Value: value})
}

// page is a plane, with the bounds of its steps and pools.
type page struct {
	*document
	bounds map[*element]*element
}

// attachLooseEnds writes into each flow what its loose ends touch, and notes those flows. A sequence flow stays in the
// process that lists it, and a flow is taken to be drawn on one page.
func (d *document) attachLooseEnds() {
	for _, diagram := range d.root.all("BPMNDiagram") {
		for _, plane := range diagram.all("BPMNPlane") {
			p := page{document: d, bounds: map[*element]*element{}}
			for _, shape := range plane.all("BPMNShape") {
				if e := d.follow(shape, "bpmnElement"); e != nil && (isFlowNode(e) || e.tag() == "participant") {
					p.bounds[e] = shape.first("Bounds")
				}
			}
			for _, edge := range plane.all("BPMNEdge") {
				flow, points := d.follow(edge, "bpmnElement"), edge.all("waypoint")
				if flow != nil && len(points) > 1 && (flow.tag() == "sequenceFlow" || flow.tag() == "messageFlow") {
					p.attach(flow, "sourceRef", "targetRef", points[0], points)
					p.attach(flow, "targetRef", "sourceRef", points[len(points)-1], points)
				}
			}
		}
	}
}

func (p page) attach(flow *element, end, otherEnd string, point *element, line []*element) {
	if p.follow(flow, end) != nil {
		return
	}
	other := p.follow(flow, otherEnd)
	var steps, pools []*element
	for e := range p.bounds {
		isFar := func(at *element) bool { return p.gap(e, at) > nearEnough }
		loops := slices.ContainsFunc(line, isFar) && !isFar(line[0]) && !isFar(line[len(line)-1])
		switch {
		case isFar(point), !p.mayJoin(flow, e, other), e == other && !loops:
		case isFlowNode(e):
			steps = append(steps, e)
		default:
			pools = append(pools, e)
		}
	}
	touched := pools
	if len(steps) > 0 {
		touched = slices.DeleteFunc(slices.Clone(steps), func(step *element) bool {
			return slices.ContainsFunc(steps, func(rival *element) bool {
				return p.carrierOf(rival) == step && p.beatsCarrier(rival, flow, end, point) ||
					p.carrierOf(step) == rival && !p.beatsCarrier(step, flow, end, point)
			})
		})
	}
	if len(touched) == 1 {
		flow.set(end, touched[0].get("id"))
		p.touching = append(p.touching, flow.get("id"))
	}
}

func (p page) mayJoin(flow, e, other *element) bool {
	if flow.tag() == "sequenceFlow" {
		return isFlowNode(e) && (other == nil || p.parent[e] == p.parent[other])
	}
	return other == nil || p.sideOf(e) != p.sideOf(other)
}

// sideOf is the process of a step or pool, or else the black box itself.
func (p page) sideOf(e *element) *element {
	if process := p.follow(e, "processRef"); process != nil {
		return process
	}
	for e.tag() != "participant" && p.parent[e] != p.root {
		e = p.parent[e]
	}
	return e
}

// carrierOf is the activity of a boundary event, and what holds any other step.
func (p page) carrierOf(step *element) *element {
	if host := p.follow(step, "attachedToRef"); host != nil {
		return host
	}
	return p.parent[step]
}

func (p page) beatsCarrier(step, flow *element, end string, point *element) bool {
	leadsOn := flow.tag() == "sequenceFlow" && end == "sourceRef"
	triggers := flow.tag() == "messageFlow" && end == "targetRef" && step.first("messageEventDefinition") != nil
	allowed := step.tag() != "boundaryEvent" || leadsOn || triggers
	return allowed && p.gap(step, point) <= p.gap(p.carrierOf(step), point)
}

// gap is the distance from a point to a shape, or to its border if steps are drawn in it.
func (p page) gap(e, point *element) float64 {
	box, x, y := p.bounds[e], point.number("x"), point.number("y")
	left, top := box.number("x"), box.number("y")
	right, bottom := left+box.number("width"), top+box.number("height")
	gap := math.Hypot(x-min(max(x, left), right), y-min(max(y, top), bottom))
	if gap == 0 && slices.ContainsFunc(e.Children, func(child *element) bool { return p.bounds[child] != nil }) {
		return min(x-left, right-x, y-top, bottom-y)
	}
	return gap
}
