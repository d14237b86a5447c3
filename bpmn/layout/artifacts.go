package layout

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// notes stacks annotations, and returns where the space below them begins.
func (d *drawing) notes(notes []*bpmn.Element, x, y float64) float64 {
	const width, padding = 420, 8
	for _, note := range notes {
		if note.ID != "" {
			box := metrics.Box(note.Name, width)
			bounds := bpmn.Rect{X: x, Y: y, Width: max(box.Width+3*padding, 100), Height: box.Height + 2*padding}
			d.add(bpmn.Shape{Element: note.ID, Bounds: bounds})
			y += bounds.Height + rowGap
		}
	}
	return y
}

func hull(a, b bpmn.Rect) bpmn.Rect {
	if a.Width == 0 {
		return b
	}
	x, y := min(a.X, b.X), min(a.Y, b.Y)
	return bpmn.Rect{X: x, Y: y, Width: max(a.X+a.Width, b.X+b.Width) - x, Height: max(a.Y+a.Height, b.Y+b.Height) - y}
}

// groups draws each group round what it enclosed before, or else in the margin.
func (d *drawing) groups(doc *bpmn.Document, groups []*bpmn.Element) {
	for _, group := range groups {
		var before, now bpmn.Rect
		for _, old := range doc.Diagrams {
			for _, s := range old.Shapes {
				if s.Element == group.ID {
					before = s.Bounds
				}
			}
			for _, s := range old.Shapes {
				if placed, drawn := d.bounds[s.Element]; drawn && before.Width > 0 && hull(before, s.Bounds) == before {
					now = hull(now, placed)
				}
			}
		}
		if now.Width == 0 {
			now.X, now.Y = 2*padding, 2*padding
		}
		d.add(bpmn.Shape{Element: group.ID, Bounds: bpmn.Rect{X: now.X - padding, Y: now.Y - padding, Width: now.Width + 2*padding, Height: now.Height + 2*padding}})
	}
}

// associations joins annotations to what they are about with straight lines, as modellers do.
func (d *drawing) associations(links []*bpmn.Flow) {
	if len(links) == 0 {
		return
	}
	for _, e := range d.Edges {
		d.bounds[e.Element] = bpmn.Rect{X: e.Points[0].X, Y: e.Points[0].Y}
	}
	for _, link := range links {
		from, to := d.bounds[link.Source], d.bounds[link.Target]
		dock := func(own, other bpmn.Rect) bpmn.Point {
			if own.Y < other.Y {
				own.Y += own.Height
			}
			return bpmn.Point{X: own.X + min(own.Width/2, 2*padding), Y: own.Y}
		}
		d.Edges = append(d.Edges, bpmn.Edge{Element: link.ID, Points: []bpmn.Point{dock(from, to), dock(to, from)}})
	}
}
