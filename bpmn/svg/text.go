package svg

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// padding parts text from the border of its shape.
const padding = 10

// fromMiddle is how many lines the i-th of some lies from their middle: -0.5 and 0.5 for two.
func fromMiddle(i, count int) float64 { return float64(i) - float64(count-1)/2 }

// paragraph centres wrapped text on a point.
func (p *picture) paragraph(at bpmn.Point, text string, width float64) {
	lines := metrics.Wrap(text, width)
	for i, line := range lines {
		p.text(bpmn.Point{X: at.X, Y: at.Y + fromMiddle(i, len(lines))*metrics.LineHeight}, line, centred)
	}
}

// label sets a name in its box, or below a point if the file gives none.
func (p *picture) label(name string, box bpmn.Rect, below bpmn.Point) {
	const gap = 4 // clears the thick ring of an end event
	size := metrics.Label(name)
	if box.Width <= 0 {
		box = bpmn.Rect{X: below.X - size.Width/2, Y: below.Y + gap, Width: size.Width, Height: size.Height}
	}
	// Another tool may have measured the box with a narrower font, so the text may be wider than it.
	p.paragraph(bpmn.Point{X: middle(box).X, Y: box.Y + size.Height/2}, name, max(box.Width, size.Width))
}

// note draws an annotation: its text in a bracket that is open to the right.
func (p *picture) note(text string, box bpmn.Rect) {
	const arm, overlap = 10, 2 // the text begins just inside the bracket's arms
	bracket := figure{{arm, 0}, {0, 0}, {0, box.Height}, {arm, box.Height}}
	p.path(bracket.at(bpmn.Point{X: box.X, Y: box.Y}, 1), openPath, stroke)
	for i, line := range metrics.Wrap(text, box.Width-2*padding) {
		p.text(bpmn.Point{X: box.X + arm - overlap, Y: box.Y + float64(i+1)*metrics.LineHeight}, line, leftAligned)
	}
}
