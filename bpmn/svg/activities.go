package svg

import (
	"math"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// cornerRadius rounds activities and groups, as in bpmn-js.
const cornerRadius = 10

func (p *picture) activity(n *bpmn.Node, s bpmn.Shape) {
	// The border comes after the bands, which would else paint over it.
	p.rect(s.Bounds, cornerRadius, cornerRadius, pen{fill: paper})
	body := p.drawBands(n, s.Bounds)
	p.activityBorder(n, s.Bounds)
	expanded := isOpen(n, s)
	if expanded {
		p.heading(n.Name, body)
	} else {
		// A word may run into the padding before it is broken.
		width := max(body.Width-2*padding, min(metrics.LongestWord(n.Name), body.Width))
		p.paragraph(middle(body), n.Name, width)
	}
	p.taskIcon(n.Kind, s.Bounds)
	marker := bpmn.Point{X: middle(body).X, Y: body.Y + body.Height - padding}
	if !expanded && canExpand(n) {
		p.collapsedMarker(marker)
		marker.X -= 2 * padding
	}
	p.loopMarker(n.Loop, marker)
}

// isOpen tells whether an activity is drawn with others inside it: its own, or those of what it calls.
func isOpen(n *bpmn.Node, s bpmn.Shape) bool {
	return s.Expanded && (len(n.Nodes) > 0 || n.Calls != "")
}

// heading sets the name of an expanded activity in the top left corner, above its content.
func (p *picture) heading(name string, body bpmn.Rect) {
	const drop = 2 // a line is placed by its middle, so the padding alone would leave it close to the border
	for i, line := range metrics.Wrap(name, body.Width-2*padding) {
		y := body.Y + padding + drop + float64(i)*metrics.LineHeight
		p.text(bpmn.Point{X: body.X + padding, Y: y}, line, leftAligned)
	}
}

// canExpand tells whether an activity stands for others, inside it or elsewhere.
func canExpand(n *bpmn.Node) bool {
	switch n.Kind {
	case bpmn.SubProcess, bpmn.AdHocSubProcess, bpmn.Transaction, bpmn.SubChoreography:
		return true
	default:
		return n.Calls != ""
	}
}

// activityBorder is thick for a call, dashed for an event sub-process, and double for a transaction.
func (p *picture) activityBorder(n *bpmn.Node, box bpmn.Rect) {
	const callLine = 3.5
	border := pen{width: borderLine, dashed: n.Handler}
	if n.Kind == bpmn.CallActivity || n.Kind == bpmn.CallChoreography {
		border.width = callLine
	}
	p.rect(box, cornerRadius, cornerRadius, border)
	if n.Kind == bpmn.Transaction {
		const innerRadius = cornerRadius - 2 // keeps the two lines about parallel in the corners
		p.rect(inset(box, doubleLineGap), innerRadius, innerRadius, detail)
	}
}

// taskIcon puts an envelope on a task that sends or receives. Other kinds of task get no icon.
func (p *picture) taskIcon(kind bpmn.Kind, box bpmn.Rect) {
	// In the top left corner, just clear of its rounding.
	icon := bpmn.Rect{X: box.X + 7, Y: box.Y + 6, Width: 16, Height: 11}
	switch kind {
	case bpmn.SendTask:
		p.envelope(icon, solid)
	case bpmn.ReceiveTask:
		p.envelope(icon, hollow)
	default:
	}
}

// Markers are at most 12 pixels across, so that they fit in the 16 that the layout leaves for them.

// collapsedMarker is a plus in a square.
func (p *picture) collapsedMarker(at bpmn.Point) {
	square := figure{{-6, -6}, {6, -6}, {6, 6}, {-6, 6}}
	plus := figure{{-4, 0}, {4, 0}, {0, 0}, {0, -4}, {0, 4}}
	p.path(square.at(at, 1), closedPath, detail)
	p.path(plus.at(at, 1), openPath, detail)
}

// loopMarker is a round arrow for a loop, and three bars for several instances: upright if they run in parallel.
func (p *picture) loopMarker(loop bpmn.Loop, at bpmn.Point) {
	switch loop {
	case bpmn.NoLoop:
	case bpmn.Repeat, bpmn.While:
		p.roundArrow(at)
	case bpmn.MultiParallel, bpmn.MultiSequential:
		const spacing, halfLength, thickness = 4, 5, 2
		for _, offset := range []float64{-spacing, 0, spacing} {
			bar := figure{{-halfLength, offset}, {halfLength, offset}}
			if loop == bpmn.MultiParallel {
				bar = figure{{offset, -halfLength}, {offset, halfLength}}
			}
			p.path(bar.at(at, 1), openPath, pen{width: thickness})
		}
	}
}

// roundArrow runs anticlockwise from just right of the bottom, over the top, to its head at the lower left.
func (p *picture) roundArrow(centre bpmn.Point) {
	const radius = 5.5
	const from, to, step = 75.0, -225.0, 20.0 // degrees
	var arc []bpmn.Point
	for angle := from; angle >= to; angle -= step {
		arc = append(arc, onCircle(centre, radius, angle*math.Pi/180))
	}
	p.path(arc, openPath, stroke)
	head := figure{{-4, 0.4}, {0.4, 0.4}, {0.4, -4}}
	p.path(head.at(arc[len(arc)-1], 1), openPath, stroke)
}
