package svg

import (
	"context"
	"image/color"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// Sheet is several diagrams, one below the other, with marks on their elements and a legend.
type Sheet struct {
	Title  string
	Panels []Panel
	// Notes stand below the legend.
	Notes []Note
}

// Panel is one diagram of a sheet. Without a Diagram it has only its title.
type Panel struct {
	Title    string
	Document *bpmn.Document
	Diagram  *bpmn.Diagram
	// Marks goes by the ids of nodes, pools and flows.
	Marks map[string]Mark
}

// Note is a text that is shown with the sign of a mark.
type Note struct {
	Mark Mark
	Text string
}

// Mark says how an element differs. Each has its own sign and kind of line, so that colour is not needed.
type Mark uint8

// The marks.
const (
	Added Mark = iota + 1
	Lost
	Changed
)

// SVG draws the sheet as [SVG] draws a diagram.
func (s Sheet) SVG(ctx context.Context) (_ []byte, err error) {
	stop := halt.On(ctx)
	defer stop.End(&err)
	return writeSVG(s.Title, s.arranged(stop)), nil
}

// PNG draws the sheet as [PNG] draws a diagram.
func (s Sheet) PNG(ctx context.Context) (data []byte, missing []rune, err error) {
	stop := halt.On(ctx)
	defer stop.End(&err)
	return writePNG(stop, s.arranged(stop))
}

// markStyles has colours that readers with a weak sense of red and green can tell apart.
var markStyles = map[Mark]struct {
	word string
	line pen
}{
	Added:   {"added", pen{width: 3.5, colour: color.RGBA{R: 0x00, G: 0x72, B: 0xb2, A: 0xff}}},
	Lost:    {"lost", pen{width: 3.5, colour: color.RGBA{R: 0xd5, G: 0x4e, B: 0x00, A: 0xff}, dashed: true}},
	Changed: {"changed", pen{width: 1.5, colour: color.RGBA{R: 0x8a, G: 0x3f, B: 0xa0, A: 0xff}}},
}

const (
	// signRadius holds a sign of the size of a letter, and rowHeight a line of text beside one.
	signRadius = 9
	rowHeight  = 24
	// leastWidth is that of the text beside a narrow diagram: about a hundred letters.
	leastWidth = 620
)

// arranged places the panels, and returns what draws them.
func (s Sheet) arranged(stop *halt.Point) func(canvas) {
	pictures := make([]*picture, len(s.Panels))
	frames := make([]bpmn.Rect, len(s.Panels))
	width := float64(leastWidth)
	for i, panel := range s.Panels {
		if panel.Diagram != nil {
			pictures[i] = newPicture(stop, panel.Document, panel.Diagram)
			frames[i] = frameOf(pictures[i].draw)
			width = max(width, frames[i].Width)
		}
	}
	return func(c canvas) {
		y := writeLines(c, bpmn.Point{}, s.Title, width)
		for i, panel := range s.Panels {
			c.path([]bpmn.Point{{Y: y}, {X: width, Y: y}}, openPath, pen{width: faintLine})
			y = writeLines(c, bpmn.Point{Y: y + metrics.LineHeight}, panel.Title, width)
			if p := pictures[i]; p != nil {
				y -= metrics.LineHeight // the frame has a margin of its own
				moved := shifted{canvas: c, by: bpmn.Point{X: -frames[i].X, Y: y - frames[i].Y}}
				p.draw(moved)
				p.drawMarks(panel.Marks)
				y += frames[i].Height
			}
		}
		c.path([]bpmn.Point{{Y: y}, {X: width, Y: y}}, openPath, pen{width: faintLine})
		y += rowHeight
		drawLegend(c, y)
		y += rowHeight + signRadius
		for _, note := range s.Notes {
			drawSign(c, note.Mark, bpmn.Point{X: signRadius, Y: y})
			y = writeLines(c, bpmn.Point{X: rowHeight, Y: y}, note.Text, width-rowHeight)
		}
	}
}

// writeLines sets a text whose first line begins at a point, and returns where the next text can.
func writeLines(c canvas, at bpmn.Point, text string, width float64) (below float64) {
	for _, line := range metrics.Wrap(text, width) {
		c.text(at, line, leftAligned)
		at.Y += metrics.LineHeight
	}
	return at.Y + rowHeight - metrics.LineHeight
}

func drawLegend(c canvas, y float64) {
	const sample, entry = 60, 150 // the lengths of a piece of line, and of that with its word
	for i, mark := range []Mark{Added, Lost, Changed} {
		x := float64(i * entry)
		drawMarkedLine(c, mark, []bpmn.Point{{X: x, Y: y}, {X: x + sample, Y: y}})
		c.text(bpmn.Point{X: x + sample + padding, Y: y}, markStyles[mark].word, leftAligned)
	}
}

// drawMarks draws over the picture, on the canvas that it was last drawn on.
func (p *picture) drawMarks(marks map[string]Mark) {
	const gap = 5 // keeps the shape's own border in sight
	for _, s := range p.Shapes {
		mark := marks[s.Element]
		// A sign on each band of a changed party would hide the tasks that have changed.
		if mark == 0 || mark == Changed && s.Activity != "" {
			continue
		}
		box := inset(s.Bounds, -gap)
		if s.Activity != "" {
			box = s.Bounds // a band has neighbours
		} else {
			p.rect(box, gap, gap, markStyles[mark].line)
		}
		corner := bpmn.Point{X: box.X + box.Width, Y: box.Y}
		if p.participants[s.Element] != nil {
			corner.X = box.X
		}
		drawSign(p.canvas, mark, corner)
	}
	for _, e := range p.Edges {
		if mark := marks[e.Element]; mark != 0 && len(e.Points) > 1 {
			drawMarkedLine(p.canvas, mark, e.Points)
		}
	}
}

// drawMarkedLine puts the sign a third of the way along the first segment, since labels stand near the middle.
func drawMarkedLine(c canvas, mark Mark, points []bpmn.Point) {
	line := markStyles[mark].line
	if line.dashed {
		c.path(points, openPath, pen{width: line.width, colour: paper}) // else the flow would fill the gaps
	}
	c.path(points, openPath, line)
	from, to := points[0], points[1]
	drawSign(c, mark, bpmn.Point{X: from.X + (to.X-from.X)/3, Y: from.Y + (to.Y-from.Y)/3})
}

// drawSign draws a plus in a disc, a minus in a square, or a wave in a diamond.
func drawSign(c canvas, mark Mark, at bpmn.Point) {
	const r, arm = signRadius, 5
	ground := pen{fill: markStyles[mark].line.colour}
	glyph := pen{width: 2, colour: paper}
	dash := figure{{-arm, 0}, {arm, 0}}.at(at, 1)
	switch mark {
	case Added:
		c.circle(at, r, ground)
		c.path(dash, openPath, glyph)
		c.path(figure{{0, -arm}, {0, arm}}.at(at, 1), openPath, glyph)
	case Lost:
		c.rect(bpmn.Rect{X: at.X - r + 1, Y: at.Y - r + 1, Width: 2*r - 2, Height: 2*r - 2}, 0, 0, ground)
		c.path(dash, openPath, glyph)
	case Changed:
		c.path(figure{{0, -1}, {1, 0}, {0, 1}, {-1, 0}}.at(at, r+2), closedPath, ground)
		c.path(figure{{-arm, 1.5}, {-2, -2}, {2, 2}, {arm, -1.5}}.at(at, 1), openPath, glyph)
	}
}

// shifted is a canvas on which everything is moved.
type shifted struct {
	canvas
	by bpmn.Point
}

func (s shifted) moved(p bpmn.Point) bpmn.Point { return bpmn.Point{X: p.X + s.by.X, Y: p.Y + s.by.Y} }

func (s shifted) rect(r bpmn.Rect, topRadius, bottomRadius float64, p pen) {
	r.X += s.by.X
	r.Y += s.by.Y
	s.canvas.rect(r, topRadius, bottomRadius, p)
}

func (s shifted) circle(centre bpmn.Point, radius float64, p pen) {
	s.canvas.circle(s.moved(centre), radius, p)
}

func (s shifted) path(points []bpmn.Point, closed bool, p pen) {
	moved := make([]bpmn.Point, len(points))
	for i, point := range points {
		moved[i] = s.moved(point)
	}
	s.canvas.path(moved, closed, p)
}

func (s shifted) text(at bpmn.Point, line string, how alignment) {
	s.canvas.text(s.moved(at), line, how)
}
