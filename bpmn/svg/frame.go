package svg

import (
	"math"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// frameOf is the box round all that is drawn, with a margin, on whole pixels.
func frameOf(draw func(canvas)) bpmn.Rect {
	const margin = 20 // also covers the widths of lines and the error in measuring text
	m := &measurer{left: math.Inf(1), top: math.Inf(1), right: math.Inf(-1), bottom: math.Inf(-1)}
	draw(m)
	if empty := m.left > m.right; empty {
		return bpmn.Rect{Width: 2 * margin, Height: 2 * margin}
	}
	x, y := math.Floor(m.left-margin), math.Floor(m.top-margin)
	return bpmn.Rect{X: x, Y: y, Width: math.Ceil(m.right + margin - x), Height: math.Ceil(m.bottom + margin - y)}
}

// measurer is a canvas that only notes how far the drawing reaches.
type measurer struct{ left, top, right, bottom float64 }

func (m *measurer) include(r bpmn.Rect) {
	m.left = min(m.left, r.X)
	m.top = min(m.top, r.Y)
	m.right = max(m.right, r.X+r.Width)
	m.bottom = max(m.bottom, r.Y+r.Height)
}

func (m *measurer) group(_ *bpmn.Element, _ string, draw func()) { draw() }

func (m *measurer) rect(r bpmn.Rect, _, _ float64, _ pen) { m.include(r) }

func (m *measurer) circle(at bpmn.Point, radius float64, _ pen) {
	m.include(bpmn.Rect{X: at.X - radius, Y: at.Y - radius, Width: 2 * radius, Height: 2 * radius})
}

func (m *measurer) path(points []bpmn.Point, _ bool, _ pen) {
	for _, at := range points {
		m.include(bpmn.Rect{X: at.X, Y: at.Y})
	}
}

func (m *measurer) text(at bpmn.Point, line string, how alignment) {
	// Upright text is the name of a pool or a lane, and is wrapped to fit in it.
	if how == upright {
		return
	}
	box := bpmn.Rect{X: at.X, Y: at.Y - metrics.LineHeight/2, Width: metrics.Width(line), Height: metrics.LineHeight}
	if how == centred {
		box.X -= box.Width / 2
	}
	m.include(box)
}
