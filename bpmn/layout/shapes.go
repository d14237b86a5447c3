package layout

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// drawGrid draws a measured grid with its top left corner at the origin.
func (d *drawing) drawGrid(g *grid, origin bpmn.Point) {
	for _, v := range g.vertices {
		if !v.isJunction() {
			d.drawNode(v, moved(g.centreOf(v), origin))
		}
	}
	for _, f := range g.flows {
		d.drawSequenceFlow(g, f, origin)
	}
}

func (d *drawing) drawNode(v *vertex, centre bpmn.Point) {
	box := centred(centre, v.width, v.height)
	d.add(bpmn.Shape{
		Element:  v.node.ID,
		Bounds:   box,
		Label:    movedLabel(v.labelBox(), centre),
		Expanded: v.inner != nil,
	})
	d.drawBands(v.figure, box)
	if v.inner != nil {
		d.drawGrid(v.inner, bpmn.Point{X: centre.X - even(v.inner.width)/2, Y: box.Y + v.header})
	}
	for i, event := range v.boundaries {
		at := bpmn.Point{X: box.X + box.Width, Y: centre.Y + v.boundaryOffset(i)}
		d.add(bpmn.Shape{
			Element: event.ID,
			Bounds:  centred(at, eventSize, eventSize),
			Label:   movedLabel(boundaryLabelBox(event), at),
		})
	}
}

func (d *drawing) drawBands(activity *figure, box bpmn.Rect) {
	bands := slices.Concat(activity.above, activity.below)
	y := box.Y
	for i, b := range bands {
		if i == len(activity.above) {
			y = box.Y + box.Height - heightOf(activity.below)
		}
		d.add(bpmn.Shape{
			Element:  b.participant.ID,
			Activity: activity.node.ID,
			Bounds:   bpmn.Rect{X: box.X, Y: y, Width: box.Width, Height: b.height()},
			Band:     bandKind(i, len(bands), b.participant.ID == activity.node.Initiator),
			Envelope: b.message != "",
		})
		y += b.height()
	}
}

// bandKind is the kind of the i-th band from the top. An initiator's band is always the first or the last.
func bandKind(i, count int, initiates bool) bpmn.Band {
	switch {
	case i == 0 && initiates:
		return bpmn.TopInitiating
	case i == 0:
		return bpmn.TopNonInitiating
	case initiates:
		return bpmn.BottomInitiating
	case i == count-1:
		return bpmn.BottomNonInitiating
	}
	return bpmn.MiddleNonInitiating
}
