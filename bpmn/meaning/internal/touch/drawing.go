package touch

import (
	"cmp"
	"math"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// reach is the widest gap, in pixels, that does not catch the eye: about the length of an arrowhead.
const reach = 10

// part is a step or a pool.
type part struct {
	id string
	// node is nil for a pool, and collaboration for a step.
	node          *bpmn.Node
	collaboration *bpmn.Collaboration
	// root is the process or choreography, which is nil for a black box. scope is that, or the step's sub-process.
	root, scope *bpmn.Graph
	// carrier is the activity of a boundary event, or the sub-process of another step.
	carrier *part
}

// figure is a part as one plane draws it.
type figure struct {
	*part
	bounds bpmn.Rect
	// hollow is true for an expanded sub-process, whose inside is room for other steps.
	hollow bool
	// hidden is true for a step of a collapsed sub-process. Some tools keep its shape, which no viewer shows.
	hidden bool
}

// distance is 0 for a point that the figure covers.
func (f figure) distance(p bpmn.Point) float64 {
	across := max(f.bounds.X-p.X, p.X-f.bounds.X-f.bounds.Width)
	down := max(f.bounds.Y-p.Y, p.Y-f.bounds.Y-f.bounds.Height)
	if f.hollow && across < 0 && down < 0 {
		return -max(across, down)
	}
	return math.Hypot(max(across, 0), max(down, 0))
}

func (f figure) reaches(p bpmn.Point) bool { return f.distance(p) <= reach }

// line is a flow as one plane draws it, with all the figures of that plane.
type line struct {
	points  []bpmn.Point
	figures []figure
}

// drawing is a document's steps, pools and lines by their ids.
type drawing struct {
	halt  *halt.Point
	roots []*bpmn.Graph
	parts map[string]*part
	// pools holds the pool of each process, since some tools give its shape to the process.
	pools map[string]*part
	lines map[string][]line
}

func newDrawing(stop *halt.Point, doc *bpmn.Document) *drawing {
	d := &drawing{halt: stop, parts: map[string]*part{}, pools: map[string]*part{}, lines: map[string][]line{}}
	processes := map[string]*bpmn.Graph{}
	for _, p := range doc.Processes {
		d.roots = append(d.roots, &p.Graph)
		processes[p.ID] = &p.Graph
	}
	for _, c := range doc.Choreographies {
		d.roots = append(d.roots, &c.Graph)
	}
	for _, c := range doc.Collaborations {
		d.roots = append(d.roots, &c.Graph)
		for _, p := range c.Participants {
			d.parts[p.ID] = &part{id: p.ID, collaboration: c, root: processes[p.Process]}
			if p.Process != "" {
				d.pools[p.Process] = d.parts[p.ID]
			}
		}
	}
	for _, root := range d.roots {
		d.addSteps(root, root, nil)
	}
	d.attachBoundaryEvents()
	for _, plane := range doc.Diagrams {
		figures := d.figuresOf(plane)
		for _, edge := range plane.Edges {
			if len(edge.Points) > 1 {
				d.lines[edge.Element] = append(d.lines[edge.Element], line{points: edge.Points, figures: figures})
			}
		}
	}
	return d
}

func (d *drawing) addSteps(root, scope *bpmn.Graph, carrier *part) {
	for _, n := range scope.Nodes {
		d.halt.Check()
		step := &part{id: n.ID, node: n, root: root, scope: scope, carrier: carrier}
		d.parts[n.ID] = step
		d.addSteps(root, &n.Graph, step)
	}
}

// attachBoundaryEvents puts each beside its activity, wherever the file lists it.
func (d *drawing) attachBoundaryEvents() {
	for _, event := range d.parts {
		if event.node == nil || event.node.Kind != bpmn.BoundaryEvent {
			continue
		}
		host := d.parts[event.node.Host]
		if host != nil && host.node != nil && host.node.Kind.IsActivity() && host.root == event.root {
			event.carrier = host
			event.scope = host.scope
		}
	}
}

// figuresOf leaves out labels, lanes, bands, notes and data, at which no flow ends.
func (d *drawing) figuresOf(plane *bpmn.Diagram) (figures []figure) {
	steps := map[*bpmn.Graph][]bpmn.Rect{}
	for _, shape := range plane.Shapes {
		p := cmp.Or(d.parts[shape.Element], d.pools[shape.Element])
		if p != nil && shape.Activity == "" && shape.Bounds.Width > 0 && shape.Bounds.Height > 0 {
			figures = append(figures, figure{part: p, bounds: shape.Bounds, hollow: shape.Expanded})
			steps[p.scope] = append(steps[p.scope], shape.Bounds)
		}
	}
	collapsed := map[*part]bool{}
	for i, f := range figures {
		if f.node == nil || len(steps[&f.node.Graph]) == 0 {
			figures[i].hollow = false
			continue
		}
		// Some tools do not say that a sub-process is expanded, but draw it round its steps all the same.
		figures[i].hollow = f.hollow || f.id == plane.Element || surroundsMost(f.bounds, steps[&f.node.Graph])
		collapsed[f.part] = !figures[i].hollow
	}
	for i, f := range figures {
		for outer := f.carrier; outer != nil; outer = outer.carrier {
			isHost := outer.scope == f.scope
			figures[i].hidden = figures[i].hidden || collapsed[outer] && !isHost
		}
	}
	return figures
}

func surroundsMost(frame bpmn.Rect, steps []bpmn.Rect) bool {
	inside := 0
	for _, step := range steps {
		centre := bpmn.Point{X: step.X + step.Width/2, Y: step.Y + step.Height/2}
		if (figure{bounds: frame}).distance(centre) == 0 {
			inside++
		}
	}
	return 2*inside > len(steps)
}
