package layout

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// labelGap parts a label from its shape. Half of it is enough above a line, and twice as much is kept from a vertical.
const labelGap = 6

// labelBox places a vertex's label, relative to its centre, where no line is. An event has it below, and a gateway
// above, unless a line comes from there.
func (v *vertex) labelBox() bpmn.Rect {
	label := v.label
	label.X = -label.Width / 2
	above, below := -v.height/2-labelGap-label.Height, v.height/2+labelGap
	if !v.takesVerticals() {
		label.Y = below
		if v.labelAbove {
			label.Y = above
		}
		return label
	}
	switch lineAbove, lineBelow := v.verticals(); {
	case lineAbove && lineBelow:
		// To the upper left, where the diamond leaves a corner free.
		label.X = -label.Width - 2*labelGap
		label.Y = above + labelGap
	case lineAbove:
		label.Y = below
	default:
		label.Y = above
	}
	return label
}

// verticals tells on which sides lines meet the vertex.
func (v *vertex) verticals() (above, below bool) {
	for _, e := range slices.Concat(v.in, v.out) {
		above = above || e.path.row.index < v.path.row.index
		below = below || e.path.row.index > v.path.row.index
	}
	return above, below
}

// labelBox places an edge's label above its line, relative to where that line passes the column of its source.
func (e *edge) labelBox() bpmn.Rect {
	label, source := e.label, e.from
	label.Y = -label.Height - labelGap/2
	switch {
	case e.path != source.path: // just after the bend
		label.X = 2 * labelGap
	case label.Height > source.height/2: // so tall that it must also clear the source's own label
		label.X = max(source.width, source.label.Width)/2 + labelGap
	default:
		label.X = source.width/2 + labelGap
	}
	// A back edge runs to the left.
	if e.back {
		label.X = -label.X - label.Width
	}
	return label
}

// boundaryLabelBox places a boundary event's label above its flow, relative to the event's centre.
func boundaryLabelBox(event *bpmn.Node) bpmn.Rect {
	label := metrics.Label(event.Name)
	label.X = eventSize/2 + labelGap
	label.Y = -label.Height - labelGap/2
	return label
}
