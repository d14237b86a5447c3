package amend

import (
	"math"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// store writes a sheet back into the diagram.
func (p *plane) store(s *sheet) {
	for i := range s.shapes {
		if sh := &s.shapes[i]; !sh.waiting {
			p.storeShape(sh)
		}
	}
	for i := range s.lines {
		switch l := &s.lines[i]; {
		case l.visible():
			p.storeLine(l)
		case l.waiting:
			p.lost[l.id] = true
		}
	}
}

func (p *plane) storeShape(sh *shape) {
	entry := sh.entry
	if entry == none {
		entry = len(p.Shapes)
		p.Shapes = append(p.Shapes, bpmn.Shape{Element: sh.id, Expanded: sh.role == subProcess})
	}
	drawn := &p.Shapes[entry]
	if sh.box != sh.was || sh.entry == none {
		drawn.Bounds = rectOf(sh.box, drawn.Bounds)
	}
	switch {
	case sh.label.shown:
		drawn.Label = sh.label.stored(drawn.Label)
	case sh.figure != figureOf(p.before.nodes[sh.id]):
		drawn.Label = bpmn.Rect{}
	case drawn.Label.Width > 0 && sh.box != sh.was:
		drawn.Label = rectOf(carried(boxOf(drawn.Label), sh.was, sh.box), drawn.Label)
	}
}

// carried moves a name that stands within its shape. If the shape has grown, a name that was centred stays so.
func carried(name, was, is box) box {
	by := is.low.minus(was.low)
	for _, a := range axes {
		if math.Abs(name.centre()[a]-was.centre()[a]) < reach {
			by[a] = is.centre()[a] - was.centre()[a]
		}
	}
	return name.moved(by)
}

func (p *plane) storeLine(l *line) {
	entry := l.entry
	if entry == none {
		entry = len(p.Edges)
		p.Edges = append(p.Edges, bpmn.Edge{Element: l.id})
	}
	drawn := &p.Edges[entry]
	points := make([]bpmn.Point, len(l.path))
	for i, q := range l.path {
		var old bpmn.Point
		if i < len(drawn.Points) {
			old = drawn.Points[i]
		}
		points[i] = bpmn.Point{X: number(q[horizontal], old.X), Y: number(q[vertical], old.Y)}
	}
	switch {
	case l.label.shown:
		drawn.Label = l.label.stored(drawn.Label)
	case drawn.Label.Width > 0 && len(drawn.Points) > 0:
		// The bounds of a label without text go with the start of the line.
		by := l.path[0].minus(point{drawn.Points[0].X, drawn.Points[0].Y})
		drawn.Label = rectOf(boxOf(drawn.Label).moved(by), drawn.Label)
	}
	drawn.Points = points
}

// stored gives the bounds of a label that had the given ones, or none.
func (l *label) stored(old bpmn.Rect) bpmn.Rect {
	switch {
	case l.fresh:
		return rectOf(l.box, old)
	case old.Width > 0:
		return rectOf(boxOf(old).moved(l.low.minus(l.was.low)), old)
	}
	return old
}

func rectOf(b box, old bpmn.Rect) bpmn.Rect {
	return bpmn.Rect{
		X: number(b.low[horizontal], old.X), Y: number(b.low[vertical], old.Y),
		Width: number(b.size()[horizontal], old.Width), Height: number(b.size()[vertical], old.Height),
	}
}

// number keeps the author's number if only rounding differs, and else writes no more digits than anyone can see.
func number(value, old float64) float64 {
	const precision = 1000
	if math.Abs(value-old) < 1.0/precision {
		return old
	}
	// Adding 0 turns -0 into 0.
	return math.Round(value*precision)/precision + 0
}
