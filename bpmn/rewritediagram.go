package bpmn

import (
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/verbatim"
)

// match gives for each wanted value the index of the old one with its key, or -1, and lists the old ones that are left.
// Values with one key are matched in their order.
func match[T any, K comparable](old, wanted []T, key func(T) K) (partners, left []int) {
	free := map[K][]int{}
	for i, value := range old {
		free[key(value)] = append(free[key(value)], i)
	}
	for _, value := range wanted {
		partner := -1
		if candidates := free[key(value)]; len(candidates) > 0 {
			partner, free[key(value)] = candidates[0], candidates[1:]
		}
		partners = append(partners, partner)
	}
	for _, indices := range free {
		left = append(left, indices...)
	}
	slices.Sort(left)
	return partners, left
}

// drawn lists the children with a tag of the diagram's namespace.
func drawn(parent *verbatim.Element, tag string) []*verbatim.Element {
	return slices.DeleteFunc(tagged(parent, tag), func(e *verbatim.Element) bool { return e.Space != diagramSpace })
}

// tagged lists the children with a tag in any namespace, which is how the reader finds bounds, labels and waypoints.
func tagged(parent *verbatim.Element, tag string) []*verbatim.Element {
	return slices.DeleteFunc(slices.Collect(parent.Children), func(e *verbatim.Element) bool { return e.Tag != tag })
}

func lastTagged(parent *verbatim.Element, tag string) *verbatim.Element {
	return parent.Last(func(e *verbatim.Element) bool { return e.Tag == tag })
}

func (r *rewriter) diagrams() {
	planes := r.planes()
	partners, left := match(r.old.Diagrams, r.wanted.Diagrams, func(d *Diagram) string { return d.Element })
	for i, d := range r.wanted.Diagrams {
		if at := partners[i]; at >= 0 {
			r.plane(planes[at], r.old.Diagrams[at], d)
			continue
		}
		diagram := r.add(r.file.Root, diagramSpace, "BPMNDiagram")
		diagram.Set("id", r.ids.Fresh(d.Element+"_diagram"))
		r.plane(r.addDrawing(diagram, "BPMNPlane", d.Element), &Diagram{}, d)
	}
	for _, at := range left {
		if diagram := planes[at].Parent(); len(drawn(diagram, "BPMNPlane")) == 1 {
			diagram.Remove()
		} else {
			planes[at].Remove()
		}
	}
}

// planes lists the XML of each old diagram.
func (r *rewriter) planes() []*verbatim.Element {
	type key struct {
		diagram *etree.Element
		element string
	}
	free := map[key][]*verbatim.Element{}
	for diagram := range r.file.Root.Children {
		for _, plane := range drawn(diagram, "BPMNPlane") {
			k := key{diagram: diagram.Parsed, element: r.resolve(plane.Get("bpmnElement"))}
			free[k] = append(free[k], plane)
		}
	}
	var planes []*verbatim.Element
	for _, d := range r.old.Diagrams {
		k := key{diagram: d.xml, element: d.Element}
		planes = append(planes, free[k][0])
		free[k] = free[k][1:]
	}
	return planes
}

// addDrawing adds a plane, shape or edge for an element.
func (r *rewriter) addDrawing(parent *verbatim.Element, tag, element string) *verbatim.Element {
	e := r.add(parent, diagramSpace, tag)
	e.Set("id", r.ids.Fresh(r.idInFile(element)+"_di"))
	r.refer(e, "bpmnElement", element)
	return e
}

// page is what the edges of one plane can be tied to.
type page struct {
	// drawings holds the first shape or edge of each element, and erased the ids of those that are removed.
	drawings map[string]*verbatim.Element
	erased   map[string]bool
}

func (p page) keep(element string, e *verbatim.Element) {
	if p.drawings[element] == nil {
		p.drawings[element] = e
	}
}

func (p page) erase(all []*verbatim.Element, indices []int) {
	for _, at := range indices {
		p.erased[all[at].Get("id")] = true
		all[at].Remove()
	}
}

func (r *rewriter) plane(plane *verbatim.Element, old, d *Diagram) {
	p := page{drawings: map[string]*verbatim.Element{}, erased: map[string]bool{}}
	shapes := drawn(plane, "BPMNShape")
	partners, left := match(old.Shapes, d.Shapes, func(s Shape) [2]string { return [2]string{s.Element, s.Activity} })
	for i, s := range d.Shapes {
		r.halt.Check()
		if at := partners[i]; at >= 0 {
			p.keep(s.Element, r.shape(shapes[at], old.Shapes[at], s))
		} else {
			p.keep(s.Element, r.shape(r.addDrawing(plane, "BPMNShape", s.Element), Shape{}, s))
		}
	}
	p.erase(shapes, left)

	edges := drawn(plane, "BPMNEdge")
	partners, left = match(old.Edges, d.Edges, func(e Edge) string { return e.Element })
	written := make([]*verbatim.Element, len(d.Edges))
	for i, edge := range d.Edges {
		r.halt.Check()
		if at := partners[i]; at >= 0 {
			written[i] = r.edge(edges[at], old.Edges[at], edge)
		} else {
			written[i] = r.edge(r.addDrawing(plane, "BPMNEdge", edge.Element), Edge{}, edge)
		}
		p.keep(edge.Element, written[i])
	}
	p.erase(edges, left)
	for i, edge := range d.Edges {
		r.tie(p, written[i], edge.Element)
	}
}

func (r *rewriter) shape(e *verbatim.Element, old, s Shape) *verbatim.Element {
	isNew := e.Parsed == nil
	if n, isNode := r.wanted.node[s.Element]; isNode {
		if former, kept := r.old.node[s.Element]; isNew || kept && former.Kind != n.Kind {
			markShape(e, n.Kind)
		}
	}
	setBool(e, "isExpanded", s.Expanded)
	if old.Vertical != s.Vertical {
		e.Set("isHorizontal", strconv.FormatBool(!s.Vertical))
	}
	if isNew || old.Bounds != s.Bounds {
		r.bounds(e, old.Bounds, s.Bounds)
	}
	r.label(e, old.Label, s.Label)
	return e
}

// markShape sets the attributes that depend on the kind of a shape's node.
func markShape(e *verbatim.Element, k Kind) {
	if k == Exclusive {
		e.Set("isMarkerVisible", "true")
	} else {
		e.Set("isMarkerVisible", "")
	}
	if isSubProcess(k) && !e.Has("isExpanded") {
		e.Set("isExpanded", "false")
	}
}

func (r *rewriter) edge(e *verbatim.Element, old, edge Edge) *verbatim.Element {
	if r.old.flow[edge.Element].isMessage && !r.wanted.flow[edge.Element].isMessage {
		e.Set("messageVisibleKind", "")
	}
	if !slices.Equal(old.Points, edge.Points) {
		r.waypoints(e, old.Points, edge.Points)
	}
	r.label(e, old.Label, edge.Label)
	return e
}

// tie keeps right the attributes with which an edge names the shapes at its ends.
func (r *rewriter) tie(p page, edge *verbatim.Element, element string) {
	var ends Flow
	if f, isFlow := r.wanted.flow[element]; isFlow {
		ends = *f.Flow
	} else if e := r.editable[r.declared[element]]; e != nil { // an association
		ends = Flow{Source: r.resolve(e.Get("sourceRef")), Target: r.resolve(e.Get("targetRef"))}
	}
	for _, end := range [][2]string{{"sourceElement", ends.Source}, {"targetElement", ends.Target}} {
		key, drawing := end[0], p.drawings[end[1]]
		former := edge.Get(key)
		isLost := former != "" && (p.erased[former] || p.erased[bareID(former)])
		if !r.uses[key] || !isLost && !r.rerouted[element] && edge.Parsed != nil {
			continue
		}
		switch {
		case drawing == nil || end[1] == "":
			edge.Set(key, "")
		case former != drawing.Get("id") && bareID(former) != drawing.Get("id"):
			edge.Set(key, r.qualify(edge, key, drawing.Get("id")))
		}
	}
}

func (r *rewriter) label(parent *verbatim.Element, old, box Rect) {
	if old == box {
		return
	}
	label := lastTagged(parent, "BPMNLabel")
	if label == nil {
		label = r.add(parent, diagramSpace, "BPMNLabel")
	}
	if box != (Rect{}) {
		r.bounds(label, old, box)
		return
	}
	for _, bounds := range tagged(label, "Bounds") {
		bounds.Remove()
	}
	// A label stays for the sake of its style or a vendor's colour.
	if len(label.Keys()) == 0 && len(slices.Collect(label.Children)) == 0 && len(tagged(parent, "BPMNLabel")) == 1 {
		label.Remove()
	}
}

func (r *rewriter) bounds(parent *verbatim.Element, old, box Rect) {
	e := lastTagged(parent, "Bounds")
	if e == nil {
		e = r.add(parent, boundsSpace, "Bounds")
	}
	r.coordinate(e, "x", old.X, box.X)
	r.coordinate(e, "y", old.Y, box.Y)
	r.coordinate(e, "width", old.Width, box.Width)
	r.coordinate(e, "height", old.Height, box.Height)
}

// waypoints keeps the points with which both lines end, and changes the others from the start on.
func (r *rewriter) waypoints(edge *verbatim.Element, old, points []Point) {
	existing := tagged(edge, "waypoint")
	var previous *verbatim.Element
	if len(existing) > 0 {
		previous = existing[0].Previous()
	} else {
		previous = placeOf(edge, "waypoint")
	}
	for len(old) > 0 && len(points) > 0 && old[len(old)-1] == points[len(points)-1] {
		old, points = old[:len(old)-1], points[:len(points)-1]
	}
	for i, p := range points {
		var former Point
		if i < len(old) {
			previous, former = existing[i], old[i]
		} else {
			previous = r.addWaypoint(edge, previous)
		}
		r.coordinate(previous, "x", former.X, p.X)
		r.coordinate(previous, "y", former.Y, p.Y)
	}
	for i := len(points); i < len(old); i++ {
		existing[i].Remove()
	}
}

// addWaypoint also writes xsi:type="dc:Point" if the file does.
func (r *rewriter) addWaypoint(edge, after *verbatim.Element) *verbatim.Element {
	e := edge.Add(nameIn(pointsSpace, "waypoint"), after)
	sample, key := r.samples["waypoint"], typeKey(e)
	if prefix, declared := e.PrefixOf(boundsSpace); declared && sample != nil && sample.Has(key) {
		e.Set(key, verbatim.Qualified(prefix, "Point"))
	}
	return e
}

// coordinate writes a number that differs or is new. It is written as 10.0 where the former, or the file's first, is.
func (r *rewriter) coordinate(e *verbatim.Element, key string, old, value float64) {
	if old == value && e.Parsed != nil {
		return
	}
	model := e.Get(key)
	if sample := r.samples[e.Tag]; model == "" && sample != nil {
		model = attr(sample.Parsed, key)
	}
	text := numberText(value)
	if strings.HasSuffix(model, ".0") && !strings.Contains(text, ".") {
		text += ".0"
	}
	e.Set(key, text)
}

func numberText(value float64) string {
	if value == 0 { // also the negative zero that rounding gives
		return "0"
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}
