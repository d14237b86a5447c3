package layout

import (
	"math"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// even rounds a length up so that its middle falls on a whole pixel.
func even(length float64) float64 { return 2 * math.Ceil(length/2) }

func moved(p, by bpmn.Point) bpmn.Point { return bpmn.Point{X: p.X + by.X, Y: p.Y + by.Y} }

// movedLabel moves a label's box. A label without text gets no box at all.
func movedLabel(label bpmn.Rect, by bpmn.Point) bpmn.Rect {
	if label.Width == 0 {
		return bpmn.Rect{}
	}
	label.X += by.X
	label.Y += by.Y
	return label
}

func centred(at bpmn.Point, width, height float64) bpmn.Rect {
	return bpmn.Rect{X: at.X - width/2, Y: at.Y - height/2, Width: width, Height: height}
}

// union is the least box round two others. An a without width stands for nothing.
func union(a, b bpmn.Rect) bpmn.Rect {
	if a.Width == 0 {
		return b
	}
	left, top := min(a.X, b.X), min(a.Y, b.Y)
	right, bottom := max(a.X+a.Width, b.X+b.Width), max(a.Y+a.Height, b.Y+b.Height)
	return bpmn.Rect{X: left, Y: top, Width: right - left, Height: bottom - top}
}

// straightened drops the points at which a line does not turn.
func straightened(points []bpmn.Point) (kept []bpmn.Point) {
	for _, p := range points {
		if n := len(kept); n > 1 && inLine(kept[n-2], kept[n-1], p) {
			kept = kept[:n-1]
		}
		if len(kept) == 0 || kept[len(kept)-1] != p {
			kept = append(kept, p)
		}
	}
	return kept
}

// inLine tells whether three points lie on one vertical or one horizontal.
func inLine(a, b, c bpmn.Point) bool {
	return a.X == c.X && b.X == c.X || a.Y == c.Y && b.Y == c.Y
}
