package layout

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// grid is one graph on its way to columns and rows: a choreography, a pool's process, or the content of an activity.
type grid struct {
	vertices []*vertex
	// byID holds the vertex of each node. That of a boundary event is its host's.
	byID  map[string]*vertex
	flows []*sequenceFlow
	// order lists the vertices so that only back edges lead to an earlier one.
	order []*vertex

	// Each try of the search sets these anew.
	paths []*path
	rows  []*row

	// measure sets these.
	columns       *columns
	width, height float64
	// pageBottoms holds where each page ends.
	pageBottoms []float64
}

// vertex is a node, or a junction: a point where lines meet or turn.
type vertex struct {
	*figure
	in, out []*edge
	column  int
	path    *path
	// reach is the most events and activities on a way from here. A way that comes to an end, rather than looping
	// back, counts for more than any other. The main path follows the greatest reach.
	reach int
}

type edge struct {
	from, to *vertex
	// back closes a loop.
	back bool
	// exceptional is for a time-out or a boundary event. Such an edge goes straight on only if no other can.
	exceptional bool
	label       bpmn.Rect
	path        *path
}

// sequenceFlow is a flow of the model. Where its edge ends at a junction, its line goes on to the junction's node.
type sequenceFlow struct {
	id   string
	edge *edge
	// boundary is the event that the flow leaves, if it is on an activity's border.
	boundary *bpmn.Node
}

func (v *vertex) isJunction() bool { return v.node == nil }

// takesVerticals tells whether lines may meet the vertex from above and below.
func (v *vertex) takesVerticals() bool { return v.isJunction() || v.node.Kind.IsGateway() }

func isBack(e *edge) bool { return e.back }

func isForward(e *edge) bool { return !e.back }

func (g *grid) addVertex(f *figure) *vertex {
	v := &vertex{figure: f}
	g.vertices = append(g.vertices, v)
	return v
}

func connect(from, to *vertex) *edge {
	e := &edge{from: from, to: to}
	from.out = append(from.out, e)
	to.in = append(to.in, e)
	return e
}

func (d *drawing) newGrid(graph *bpmn.Graph) *grid {
	g := &grid{byID: map[string]*vertex{}}
	boundaries := map[string]*bpmn.Node{} // by their own ids
	eventsOn := map[string][]*bpmn.Node{} // by their hosts' ids
	isActivity := map[string]bool{}
	for _, n := range graph.Nodes {
		isActivity[n.ID] = n.Kind.IsActivity()
	}
	for _, n := range graph.Nodes {
		// A boundary event that is on no activity of this graph stands by itself.
		if n.Kind == bpmn.BoundaryEvent && isActivity[n.Host] {
			boundaries[n.ID] = n
			eventsOn[n.Host] = append(eventsOn[n.Host], n)
		}
	}
	for _, n := range graph.Nodes {
		d.halt.Check()
		if boundaries[n.ID] == nil {
			g.byID[n.ID] = g.addVertex(d.newFigure(n, eventsOn[n.ID]))
		}
	}
	for id, event := range boundaries {
		g.byID[id] = g.byID[event.Host]
	}
	g.addFlows(d.halt, graph.Flows, boundaries)
	// Where junctions are needed depends on the back edges, and the junctions then need a place in the order.
	g.sort()
	g.addJunctions()
	g.sort()
	return g
}

// addFlows adds an edge for each flow that has both its ends in the grid.
func (g *grid) addFlows(stop *halt.Point, flows []*bpmn.Flow, boundaries map[string]*bpmn.Node) {
	for _, f := range flows {
		stop.Check()
		from, to := g.byID[f.Source], g.byID[f.Target]
		if from == nil || to == nil {
			continue
		}
		e := connect(from, to)
		e.label = metrics.Label(f.Name)
		e.exceptional = to.node.Has(bpmn.OnTimer) || boundaries[f.Source] != nil
		g.flows = append(g.flows, &sequenceFlow{id: f.ID, edge: e, boundary: boundaries[f.Source]})
	}
	// The flows of boundary events come after their host's own.
	for _, f := range g.flows {
		if f.boundary != nil {
			stop.Check()
			host := f.edge.from
			host.out = slices.DeleteFunc(host.out, func(e *edge) bool { return e == f.edge })
			host.out = append(host.out, f.edge)
		}
	}
}

// sort searches depth first, which finds the back edges, an order for the rest, and each vertex's reach.
func (g *grid) sort() {
	const unseen, open, closed = 0, 1, 2
	state := make(map[*vertex]int, len(g.vertices))
	g.order = g.order[:0]
	var visit func(*vertex)
	visit = func(v *vertex) {
		state[v] = open
		v.reach = 0
		if !v.isJunction() && len(v.out) == 0 {
			v.reach = len(g.vertices) // more than any way that does not end
		}
		for _, e := range v.out {
			if state[e.to] == open {
				e.back = true
			}
			if e.back {
				continue
			}
			if state[e.to] == unseen {
				visit(e.to)
			}
			v.reach = max(v.reach, e.to.reach)
		}
		if !v.takesVerticals() {
			v.reach++
		}
		state[v] = closed
		g.order = append(g.order, v)
	}
	visitAll := func(wanted func(*vertex) bool) {
		for _, v := range g.vertices {
			if state[v] == unseen && wanted(v) {
				visit(v)
			}
		}
	}
	// Where the search enters a loop decides which edge counts as going back, so it begins where the process does.
	visitAll(func(v *vertex) bool { return len(v.in) == 0 && !v.isJunction() && v.node.Kind == bpmn.StartEvent })
	visitAll(func(v *vertex) bool { return len(v.in) == 0 })
	visitAll(func(*vertex) bool { return true }) // loops that nothing leads to
	slices.Reverse(g.order)
}

// addJunctions sees to it that verticals meet only gateways and junctions, and that those at one vertex all come or
// all go. A task with two incoming flows gets a junction before it, and so does a gateway that merges and splits.
func (g *grid) addJunctions() {
	for _, v := range slices.Clone(g.vertices) {
		merges := len(v.in) > 1 || slices.ContainsFunc(v.in, isBack)
		// The flow of a boundary event starts off the row, and so has to turn even if it is the only one.
		leavesBoundary := len(v.boundaries) > 0 && len(v.out) > 0
		splits := len(v.out) > 1 || slices.ContainsFunc(v.out, isBack) || leavesBoundary
		if merges && (!v.takesVerticals() || len(v.out) > 1) {
			g.addJunctionBefore(v)
			merges = false
		}
		if splits && (!v.takesVerticals() || merges) {
			g.addJunctionAfter(v)
		}
	}
}

func (g *grid) addJunctionBefore(v *vertex) {
	junction := g.addVertex(&figure{})
	junction.in = v.in
	for _, e := range junction.in {
		e.to = junction
	}
	v.in = nil
	connect(junction, v)
}

func (g *grid) addJunctionAfter(v *vertex) {
	junction := g.addVertex(&figure{})
	junction.out = v.out
	for _, e := range junction.out {
		e.from = junction
	}
	v.out = nil
	connect(v, junction)
}
