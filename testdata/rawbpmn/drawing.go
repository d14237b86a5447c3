package rawbpmn

import (
	"math"
	"slices"
	"strconv"
)

// Point is a place on the page, as x and y.
type Point [2]float64

// Box is the bounds of a shape.
type Box struct{ Corner, Size Point }

// The axes, as indices of a Point.
const (
	X = iota
	Y
)

var (
	coordinates = [2]string{"x", "y"}
	extents     = [2]string{"width", "height"}
)

// Centre is the middle of a box.
func (b Box) Centre() Point { return Point{b.Corner[X] + b.Size[X]/2, b.Corner[Y] + b.Size[Y]/2} }

// distance is 0 for a point within the box.
func (b Box) distance(p Point) float64 {
	beyond := func(axis int) float64 { return max(0, b.Corner[axis]-p[axis], p[axis]-b.Corner[axis]-b.Size[axis]) }
	return math.Hypot(beyond(X), beyond(Y))
}

// exit is the middle of the side that faces a point along an axis.
func (b Box) exit(axis int, towards Point) Point {
	p := b.Centre()
	p[axis] += math.Copysign(b.Size[axis]/2, towards[axis]-p[axis])
	return p
}

func read(e *Element, attributes [2]string) (p Point) {
	for axis, attribute := range attributes {
		p[axis], _ = strconv.ParseFloat(Get(e, attribute), 64) // what is missing counts as 0
	}
	return p
}

func write(e *Element, attributes [2]string, p Point) {
	for axis, attribute := range attributes {
		e.CreateAttr(attribute, strconv.FormatFloat(p[axis], 'f', -1, 64))
	}
}

func increase(e *Element, attributes [2]string, axis int, by float64) {
	p := read(e, attributes)
	p[axis] += by
	write(e, attributes, p)
}

// Box returns the bounds of an element's shape, if it has one.
func (f *File) Box(e *Element) (box Box, drawn bool) {
	bounds := Child(f.drawings[ID(e)], "Bounds")
	return Box{Corner: read(bounds, coordinates), Size: read(bounds, extents)}, bounds != nil
}

// Touched lists the nodes, or else the pools, that are drawn within some pixels of an end of a flow.
func (f *File) Touched(flow *Element, end End, pixels float64) []*Element {
	edge := f.drawings[ID(flow)]
	if Child(edge, "waypoint") == nil {
		return nil
	}
	points := edge.SelectElements("waypoint")
	if end == Target {
		slices.Reverse(points)
	}
	isNear := func(e *Element) bool {
		box, drawn := f.Box(e)
		return drawn && f.drawings[ID(e)].Parent() == edge.Parent() &&
			box.distance(read(points[0], coordinates)) <= pixels
	}
	if nodes := f.All(func(e *Element) bool { return IsNode(e) && isNear(e) }); len(nodes) > 0 {
		return nodes
	}
	return f.All(func(e *Element) bool { return e.Tag == "participant" && isNear(e) })
}

// drawLike gives an element a copy of a shape or edge, which has the file's prefixes, without its label.
func (f *File) drawLike(e, model *Element) *Element {
	drawn := model.Copy()
	for _, child := range drawn.ChildElements() {
		if child.Tag != "Bounds" && child.Tag != "waypoint" {
			drawn.RemoveChild(child)
		}
	}
	for _, attribute := range []string{"isExpanded", "isMarkerVisible", "messageVisibleKind"} {
		drawn.RemoveAttr(attribute)
	}
	f.identify(drawn)
	drawn.CreateAttr("bpmnElement", ID(e))
	insertAfter(model, drawn)
	f.drawings[ID(e)] = drawn
	return drawn
}

// Place draws a node round a point, on the page of another, if that is drawn. A node that has a shape keeps its size.
func (f *File) Place(node, beside *Element, centre Point) {
	if _, drawn := f.Box(beside); !drawn {
		return
	}
	box, drawn := f.Box(node)
	if !drawn {
		f.drawLike(node, f.drawings[ID(beside)])
		box.Size = usualSize(node)
	}
	shape := f.drawings[ID(node)]
	dropLabel(shape)
	write(Child(shape, "Bounds"), extents, box.Size)
	write(Child(shape, "Bounds"), coordinates, Point{centre[X] - box.Size[X]/2, centre[Y] - box.Size[Y]/2})
}

var usualTask = Point{100, 80}

// usualSize is the size that bpmn-js gives a node.
func usualSize(node *Element) Point {
	switch {
	case IsActivity(node):
		return usualTask
	case IsGateway(node):
		return Point{50, 50}
	default:
		return Point{36, 36}
	}
}

func dropLabel(drawn *Element) {
	if label := Child(drawn, "BPMNLabel"); label != nil {
		drawn.RemoveChild(label)
	}
}

// Route draws a flow with right angles between the shapes of its ends, if both have one. It avoids nothing.
func (f *File) Route(flow *Element) {
	from, sourceIsDrawn := f.Box(f.At(flow, Source))
	to, targetIsDrawn := f.Box(f.At(flow, Target))
	if !sourceIsDrawn || !targetIsDrawn {
		return
	}
	edge := f.drawings[ID(flow)]
	if edge == nil {
		edges := f.drawings[ID(f.At(flow, Source))].Parent().SelectElements("BPMNEdge")
		if len(edges) == 0 {
			return
		}
		edge = f.drawLike(flow, edges[len(edges)-1])
	}
	old := edge.SelectElements("waypoint")
	if len(old) == 0 {
		return
	}
	dropLabel(edge)
	edge.RemoveAttr("sourceElement")
	edge.RemoveAttr("targetElement")
	for _, p := range line(from, to, flow.Tag == "messageFlow") {
		waypoint := old[0].Copy()
		write(waypoint, coordinates, p)
		edge.InsertChildAt(old[0].Index(), waypoint)
	}
	for _, waypoint := range old {
		edge.RemoveChild(waypoint)
	}
}

func line(from, to Box, betweenPools bool) []Point {
	a, b := from.Centre(), to.Centre()
	switch {
	case betweenPools || a[X] == b[X]:
		start, end := from.exit(Y, b), to.exit(Y, a)
		middle := (start[Y] + end[Y]) / 2
		return slices.Compact([]Point{start, {a[X], middle}, {b[X], middle}, end})
	case a[Y] == b[Y] && a[X]-b[X] > 2*usualTask[X]:
		// A way back has room for a task between its ends, and passes beneath that.
		below := a[Y] + usualTask[Y]*3/4
		return []Point{from.exit(Y, Point{a[X], below}), {a[X], below}, {b[X], below}, to.exit(Y, Point{b[X], below})}
	case a[Y] == b[Y]:
		return []Point{from.exit(X, b), to.exit(X, a)}
	case a[Y] < b[Y]:
		return []Point{from.exit(Y, b), {a[X], b[Y]}, to.exit(X, a)}
	default:
		return []Point{from.exit(X, b), {b[X], a[Y]}, to.exit(Y, a)}
	}
}

// MakeRoom moves all that lies beyond a line on a node's page, and stretches the pools, lanes and sub-processes that
// the line crosses.
func (f *File) MakeRoom(beside *Element, axis int, at, room float64) {
	if _, drawn := f.Box(beside); !drawn {
		return
	}
	page := f.drawings[ID(beside)].Parent()
	moves := f.movers(axis, at)
	for _, drawn := range page.ChildElements() {
		e := f.byID[Reference(drawn, "bpmnElement")]
		points := drawn.SelectElements("waypoint")
		for i, waypoint := range points {
			moved, isRigid := false, false
			switch i {
			case 0:
				moved, isRigid = moves[f.At(e, Source)]
			case len(points) - 1:
				moved, isRigid = moves[f.At(e, Target)]
			}
			if moved || !isRigid && read(waypoint, coordinates)[axis] > at {
				increase(waypoint, coordinates, axis, room)
			}
		}
		moved, isRigid := moves[e]
		for _, bounds := range []*Element{Child(drawn, "Bounds"), Child(Child(drawn, "BPMNLabel"), "Bounds")} {
			start := read(bounds, coordinates)[axis]
			switch {
			case bounds == nil:
			case moved || !isRigid && start > at:
				increase(bounds, coordinates, axis, room)
			case !isRigid && bounds.Parent() == drawn && start+read(bounds, extents)[axis] > at:
				increase(bounds, extents, axis, room)
			}
		}
	}
}

// movers tells for each shape that cannot stretch whether it lies beyond a line. An event goes with its activity.
func (f *File) movers(axis int, at float64) map[*Element]bool {
	moves := map[*Element]bool{}
	for id, drawn := range f.drawings {
		e := f.byID[id]
		box, isShape := f.Box(e)
		if !isShape || e.Tag == "participant" || e.Tag == "lane" || Get(drawn, "isExpanded") == "true" {
			continue
		}
		if host := f.byID[Reference(e, "attachedToRef")]; IsTask(host) {
			box, _ = f.Box(host)
		}
		moves[e] = box.Centre()[axis] > at
	}
	return moves
}
