package layout

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// drawSequenceFlow draws a flow of a grid whose nodes are drawn.
func (d *drawing) drawSequenceFlow(g *grid, f *sequenceFlow, origin bpmn.Point) {
	e := f.edge
	points := g.line(e)
	for i, p := range points {
		points[i] = moved(p, origin)
	}
	// Where the edge's row passes the column of its source.
	start := moved(g.at(e.from.column, e.path.row), origin)
	if f.boundary != nil {
		// The first two points lead from the host to its junction. The flow leaves the event instead, at its height.
		event := d.bounds[f.boundary.ID]
		y := event.Y + event.Height/2
		points[0] = bpmn.Point{X: event.X + event.Width, Y: y}
		points[1].Y = y
		if e.path == e.from.path {
			// It goes on along the host's row, so it must first climb to that.
			points = slices.Insert(points, 2, start)
		}
	}
	d.Edges = append(d.Edges, bpmn.Edge{
		Element: f.id,
		Points:  straightened(points),
		Label:   movedLabel(e.labelBox(), start),
	})
}

// line runs along an edge from node to node. At a junction it takes in the one edge between that and its node.
func (g *grid) line(e *edge) []bpmn.Point {
	points := g.route(e)
	if e.from.isJunction() {
		points = append(g.route(e.from.in[0]), points[1:]...)
	}
	if e.to.isJunction() {
		points = append(points, g.route(e.to.out[0])[1:]...)
	}
	return points
}

// route runs along one edge.
func (g *grid) route(e *edge) []bpmn.Point {
	points := g.dock(e, e.from, rightSide)
	// At the end of a page: out to the right, down below the page, all the way left, and down to the row again.
	for page := g.pageOf(e.from.column); page < g.pageOf(e.to.column); page++ {
		onPages := e.path.row.pages
		points = append(points,
			bpmn.Point{X: g.width, Y: onPages[page].y},
			bpmn.Point{X: g.width, Y: g.pageBottoms[page]},
			bpmn.Point{X: 0, Y: g.pageBottoms[page]},
			bpmn.Point{X: 0, Y: onPages[page+1].y},
		)
	}
	arrival := g.dock(e, e.to, leftSide)
	slices.Reverse(arrival)
	return append(points, arrival...)
}

// The sides of a vertex, as directions along x.
const leftSide, rightSide = -1, 1

// dock leads from the border of a vertex to an edge's row: from the given side if the vertex is on the edge's own path,
// and else from its top or bottom.
func (g *grid) dock(e *edge, v *vertex, side float64) []bpmn.Point {
	centre, bend := g.centreOf(v), g.at(v.column, e.path.row)
	switch {
	case v.path == e.path:
		return []bpmn.Point{{X: centre.X + side*v.width/2, Y: centre.Y}}
	case bend.Y < centre.Y:
		return []bpmn.Point{{X: centre.X, Y: centre.Y - v.height/2}, bend}
	}
	return []bpmn.Point{{X: centre.X, Y: centre.Y + v.height/2}, bend}
}
