package svg

import (
	"math"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// figure is a polygon or a line, by the offsets of its corners from an origin.
type figure []struct{ x, y float64 }

// at scales the figure and puts its origin on a point.
func (f figure) at(origin bpmn.Point, scale float64) []bpmn.Point {
	points := make([]bpmn.Point, len(f))
	for i, offset := range f {
		points[i] = bpmn.Point{X: origin.X + scale*offset.x, Y: origin.Y + scale*offset.y}
	}
	return points
}

// direction is the vector of length 1 at an angle in radians, clockwise from the right.
func direction(angle float64) (x, y float64) {
	sin, cos := math.Sincos(angle)
	return cos, sin
}

// onCircle is the point of a circle at an angle.
func onCircle(centre bpmn.Point, radius, angle float64) bpmn.Point {
	x, y := direction(angle)
	return bpmn.Point{X: centre.X + radius*x, Y: centre.Y + radius*y}
}

func middle(r bpmn.Rect) bpmn.Point { return bpmn.Point{X: r.X + r.Width/2, Y: r.Y + r.Height/2} }

func inset(r bpmn.Rect, by float64) bpmn.Rect {
	return bpmn.Rect{X: r.X + by, Y: r.Y + by, Width: r.Width - 2*by, Height: r.Height - 2*by}
}
