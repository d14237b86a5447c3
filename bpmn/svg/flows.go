package svg

import (
	"math"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// flow draws an edge of two points or more. A message flow is dashed, from a small ring to a hollow head.
func (p *picture) flow(f *bpmn.Flow, e bpmn.Edge) {
	const ringRadius = 3.5 // about as wide as the head
	isMessage := p.messageFlows[f.ID] == f
	p.path(e.Points, openPath, pen{width: flowLine, dashed: isMessage})
	head := solid
	if isMessage {
		head = hollow
		p.circle(e.Points[0], ringRadius, hollow)
	}
	count := len(e.Points)
	p.path(arrowhead(e.Points[count-2], e.Points[count-1]), closedPath, head)
	// A label without a box goes below the middle of the middle segment.
	from, to := e.Points[count/2-1], e.Points[count/2]
	p.label(f.Name, e.Label, bpmn.Point{X: (from.X + to.X) / 2, Y: (from.Y + to.Y) / 2})
}

// arrowhead is the triangle at the end of a segment.
func arrowhead(from, to bpmn.Point) []bpmn.Point {
	const length, halfWidth = 10, 4
	x, y := direction(math.Atan2(to.Y-from.Y, to.X-from.X))
	return figure{
		{-x, -y}, // the tip stops a pixel short, because its outline reaches further
		{-length*x - halfWidth*y, -length*y + halfWidth*x},
		{-length*x + halfWidth*y, -length*y - halfWidth*x},
	}.at(to, 1)
}
