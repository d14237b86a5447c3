package layout

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

func shifted(r bpmn.Rect, by bpmn.Point) bpmn.Rect {
	if r.Width == 0 {
		return bpmn.Rect{}
	}
	r.X, r.Y = r.X+by.X, r.Y+by.Y
	return r
}

func centred(at bpmn.Point, width, height float64) bpmn.Rect {
	return bpmn.Rect{X: at.X - width/2, Y: at.Y - height/2, Width: width, Height: height}
}

// sheet draws a measured sheet with its top left corner at a point.
func (d *drawing) sheet(s *sheet, x, y float64) {
	at := func(column int, r *row) bpmn.Point {
		p := s.at(column, r)
		return bpmn.Point{X: p.X + x, Y: p.Y + y}
	}
	for _, c := range s.cells {
		if c.node != nil {
			d.node(c, at(c.column, c.ear.row))
		}
	}
	for _, r := range s.routes {
		points := s.line(r)
		for i, p := range points {
			points[i] = bpmn.Point{X: p.X + x, Y: p.Y + y}
		}
		if r.boundary != nil {
			event := d.bounds[r.boundary.ID]
			level := event.Y + event.Height/2
			points = slices.Replace(points, 0, 2, bpmn.Point{X: event.X + event.Width, Y: level}, bpmn.Point{X: points[1].X, Y: level})
			if r.core.ear == r.core.from.ear {
				points = slices.Insert(points, 2, at(r.core.from.column, r.core.ear.row))
			}
		}
		d.Edges = append(d.Edges, bpmn.Edge{Element: r.flow.ID, Points: straightened(points), Label: shifted(r.core.labelAt(), at(r.core.from.column, r.core.ear.row))})
	}
}

func (d *drawing) node(c *cell, centre bpmn.Point) {
	n, box := c.node, centred(centre, c.width, c.height)
	d.add(bpmn.Shape{Element: n.ID, Bounds: box, Label: shifted(c.labelAt(), centre), Expanded: c.inner != nil})
	bands, y := slices.Concat(c.above, c.below), box.Y
	for i, b := range bands {
		if i == len(c.above) {
			y = box.Y + box.Height - stacked(c.below)
		}
		kind, initiates := bpmn.MiddleNonInitiating, b.participant.ID == n.Initiator
		switch {
		case i == 0 && initiates:
			kind = bpmn.TopInitiating
		case i == 0:
			kind = bpmn.TopNonInitiating
		case initiates:
			kind = bpmn.BottomInitiating
		case i == len(bands)-1:
			kind = bpmn.BottomNonInitiating
		}
		bounds := bpmn.Rect{X: box.X, Y: y, Width: box.Width, Height: b.height()}
		d.add(bpmn.Shape{Element: b.participant.ID, Activity: n.ID, Bounds: bounds, Band: kind, Envelope: b.message != ""})
		y += b.height()
	}
	if c.inner != nil {
		d.sheet(c.inner, centre.X-even(c.inner.width)/2, box.Y+c.header)
	}
	for i, event := range c.boundaries {
		at, label := bpmn.Point{X: box.X + box.Width, Y: centre.Y + c.boundaryOffset(i)}, metrics.Label(event.Name)
		label.X, label.Y = eventSize/2+labelGap, -label.Height-labelGap/2
		d.add(bpmn.Shape{Element: event.ID, Bounds: centred(at, eventSize, eventSize), Label: shifted(label, at)})
	}
}

// line follows a flow through its junctions.
func (s *sheet) line(r *route) []bpmn.Point {
	var points []bpmn.Point
	if r.core.from.node == nil {
		points = s.segment(r.core.from.in[0])
	}
	points = append(points, s.segment(r.core)[min(len(points), 1):]...)
	if r.core.to.node == nil {
		points = append(points, s.segment(r.core.to.out[0])[1:]...)
	}
	return points
}

// segment leaves a cell sideways if the edge lies on the cell's own row, and else vertically.
func (s *sheet) segment(e *edge) []bpmn.Point {
	dock := func(c *cell, side float64) []bpmn.Point {
		centre, corner := s.at(c.column, c.ear.row), s.at(c.column, e.ear.row)
		switch {
		case c.ear == e.ear:
			return []bpmn.Point{{X: centre.X + side*c.width/2, Y: centre.Y}}
		case corner.Y < centre.Y:
			return []bpmn.Point{{X: centre.X, Y: centre.Y - c.height/2}, corner}
		}
		return []bpmn.Point{{X: centre.X, Y: centre.Y + c.height/2}, corner}
	}
	points, k := dock(e.from, 1), s.columns
	for page := k.page[e.from.column]; page < k.page[e.to.column]; page++ {
		points = append(points, bpmn.Point{X: k.width, Y: e.ear.row.y[page]}, bpmn.Point{X: k.width, Y: s.bottoms[page]},
			bpmn.Point{Y: s.bottoms[page]}, bpmn.Point{Y: e.ear.row.y[page+1]})
	}
	arrival := dock(e.to, -1)
	slices.Reverse(arrival)
	return append(points, arrival...)
}

// straightened drops the points at which a line does not turn.
func straightened(points []bpmn.Point) (kept []bpmn.Point) {
	for _, p := range points {
		if n := len(kept); n > 1 && (kept[n-2].X == p.X && kept[n-1].X == p.X || kept[n-2].Y == p.Y && kept[n-1].Y == p.Y) {
			kept = kept[:n-1]
		}
		if len(kept) == 0 || kept[len(kept)-1] != p {
			kept = append(kept, p)
		}
	}
	return kept
}
