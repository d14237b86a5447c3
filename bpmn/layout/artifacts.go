package layout

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// drawNotes stacks annotations at the left margin, and returns where the space below them begins.
func (d *drawing) drawNotes(notes []*bpmn.Element, top float64) float64 {
	const (
		textWidth = 420 // some 70 letters to a line
		narrowest = 100 // the width of a new note in bpmn-js
		inset     = 8   // round the text, and once more for the bracket on its left
	)
	for _, note := range notes {
		// No shape can refer to a note without an id.
		if note.ID == "" {
			continue
		}
		text := metrics.Box(note.Name, textWidth)
		box := bpmn.Rect{X: margin, Y: top, Width: max(text.Width+3*inset, narrowest), Height: text.Height + 2*inset}
		d.add(bpmn.Shape{Element: note.ID, Bounds: box})
		top += box.Height + rowGap
	}
	return top
}

// drawGroups draws each group round what it enclosed before, or else as a small square in the margin.
func (d *drawing) drawGroups(doc *bpmn.Document, groups []*bpmn.Element) {
	for _, group := range groups {
		content := d.contentOf(group, doc.Diagrams)
		if content.Width == 0 {
			content.X, content.Y = margin/2, margin/2
		}
		d.add(bpmn.Shape{Element: group.ID, Bounds: bpmn.Rect{
			X: content.X - padding, Y: content.Y - padding,
			Width: content.Width + 2*padding, Height: content.Height + 2*padding,
		}})
	}
}

// contentOf is the box round the new places of all that lay inside a group. Only the old drawing says what that is.
func (d *drawing) contentOf(group *bpmn.Element, oldDiagrams []*bpmn.Diagram) (content bpmn.Rect) {
	var oldFrame bpmn.Rect
	for _, old := range oldDiagrams {
		for _, s := range old.Shapes {
			if s.Element == group.ID {
				oldFrame = s.Bounds
			}
		}
		for _, s := range old.Shapes {
			wasInside := oldFrame.Width > 0 && union(oldFrame, s.Bounds) == oldFrame
			if now, drawn := d.bounds[s.Element]; drawn && wasInside {
				content = union(content, now)
			}
		}
	}
	return content
}

// drawAssociations joins annotations to what they are about with straight lines, as modellers do.
func (d *drawing) drawAssociations(associations []*bpmn.Flow) {
	if len(associations) == 0 {
		return
	}
	// A note may be about a flow, which is then met at its start.
	for _, e := range d.Edges {
		d.bounds[e.Element] = bpmn.Rect{X: e.Points[0].X, Y: e.Points[0].Y}
	}
	for _, a := range associations {
		from, to := d.bounds[a.Source], d.bounds[a.Target]
		points := []bpmn.Point{associationEnd(from, to), associationEnd(to, from)}
		d.Edges = append(d.Edges, bpmn.Edge{Element: a.ID, Points: points})
	}
}

// associationEnd is on the top or the bottom of a box, whichever faces the other. On a wide box it is near the left,
// where a note has its bracket.
func associationEnd(own, other bpmn.Rect) bpmn.Point {
	end := bpmn.Point{X: own.X + min(own.Width/2, 2*padding), Y: own.Y}
	if own.Y < other.Y {
		end.Y += own.Height
	}
	return end
}
