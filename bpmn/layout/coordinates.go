package layout

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

const (
	// columnGap leaves an arrowhead and a stretch of line between two nodes.
	columnGap = 36
	// junctionGap follows a column of junctions alone, which needs less, since no arrowhead ends at one.
	junctionGap = 24
	// labelOverhang is how far an edge's label may reach into the gap. Two that face each other still leave a third.
	labelOverhang = columnGap / 3
	// rowGap parts two rows. Its middle is where a message flow may run sideways.
	rowGap = 26
	// turnRoom is kept at both sides of a wrapped diagram for the line from one page to the next.
	turnRoom = 30
	// messageRoom is kept to the right of a node's centre, in a pool, for the label of its message flow.
	messageRoom = 44
)

// columns are the columns of one grid, or of all pools. A diagram that is too wide wraps like text, and each of its
// lines is a page.
type columns struct {
	list  []column
	pages int
	width float64
}

type column struct {
	// left and right are the room that the column needs round its centre, which is at x.
	left, right, x float64
	page           int
}

type rowOnPage struct {
	used bool
	// up and down are the room that the row needs round its line, which is at y.
	up, down, y float64
}

// extent is how far something reaches from its centre.
type extent struct{ left, right, up, down float64 }

// extent covers all that belongs to a vertex: its shape, label, envelopes and boundary events.
func (v *vertex) extent() extent {
	e := extent{left: v.width / 2, right: v.width / 2, up: v.height / 2, down: v.height / 2}
	if label := v.labelBox(); label.Width > 0 {
		e.left = max(e.left, -label.X)
		e.right = max(e.right, label.X+label.Width)
		e.up = max(e.up, -label.Y)
		e.down = max(e.down, label.Y+label.Height)
	}
	if len(v.above) > 0 {
		top, bottom := v.above[0], v.below[len(v.below)-1]
		widestName := max(metrics.Label(top.message).Width, metrics.Label(bottom.message).Width)
		e.left = max(e.left, widestName/2)
		e.right = max(e.right, widestName/2)
		e.up += top.envelopeHeight()
		e.down += bottom.envelopeHeight()
	}
	for i, event := range v.boundaries {
		label := boundaryLabelBox(event)
		e.right = max(e.right, v.width/2+label.X+label.Width)
		e.down = max(e.down, v.boundaryOffset(i)+eventSize/2)
	}
	return e
}

// measure turns columns and rows into coordinates. It wraps at pageWidth if that is positive, which is only for a
// single grid.
func measure(grids []*grid, pageWidth float64) {
	shared := newColumns(grids)
	shared.place(0, nil)
	if pageWidth > 0 && shared.width > pageWidth {
		shared.place(pageWidth, grids[0].pageBreaks(len(shared.list)))
	}
	for _, g := range grids {
		g.columns = shared
		g.width = shared.width
		g.sizeRows()
		g.placeRows()
	}
}

// newColumns finds the room that each column needs.
func newColumns(grids []*grid) *columns {
	count := 0
	for _, g := range grids {
		for _, v := range g.vertices {
			count = max(count, v.column+1)
		}
	}
	list := make([]column, count)
	inPools := len(grids) > 1
	for _, g := range grids {
		for _, v := range g.vertices {
			c, own := &list[v.column], v.extent()
			c.left = max(c.left, own.left)
			c.right = max(c.right, own.right)
			for _, e := range v.out {
				if label := e.labelBox(); label.Width > 0 {
					c.left = max(c.left, -label.X-labelOverhang)
					c.right = max(c.right, label.X+label.Width-labelOverhang)
				}
			}
			if inPools && !v.takesVerticals() {
				c.right = max(c.right, messageRoom)
			}
		}
	}
	return &columns{list: list}
}

// pageBreaks marks the columns after which the grid may continue on another page: those that a single line leaves.
func (g *grid) pageBreaks(columnCount int) []bool {
	change := make([]int, columnCount) // how many more lines leave a column than enter it
	for _, p := range g.paths {
		s := p.span()
		change[s.first]++
		change[s.last]--
	}
	breaks := make([]bool, columnCount)
	lines := 0
	for i := range breaks {
		lines += change[i]
		breaks[i] = lines == 1
	}
	for _, v := range g.vertices {
		// An end event looks lost on a page of its own.
		if len(v.out) == 0 && v.column > 0 {
			breaks[v.column-1] = false
		}
		// A boundary event's flow runs beside the line.
		if len(v.boundaries) > 0 {
			breaks[v.column] = false
		}
	}
	return breaks
}

// place puts the columns side by side. With breaks, each page ends at the last one that fits.
func (cs *columns) place(pageWidth float64, breaks []bool) {
	const noBreak = -1
	indent := 0.0
	if breaks != nil {
		indent = turnRoom
	}
	cs.pages = 1
	x := indent
	lastBreak := noBreak
	for i := 0; i < len(cs.list); i++ {
		overflows := x+cs.list[i].left+cs.list[i].right+indent > pageWidth
		if overflows && lastBreak != noBreak {
			// Go back, and place what follows the break again, on a new page.
			i = lastBreak + 1
			x = indent
			lastBreak = noBreak
			cs.pages++
		}
		c := &cs.list[i]
		c.x = x + c.left
		c.page = cs.pages - 1
		if width := c.left + c.right; width > 0 {
			x += width + columnGap
		} else {
			x += junctionGap
		}
		if breaks != nil && breaks[i] {
			lastBreak = i
		}
	}
	cs.width = 0
	for _, c := range cs.list {
		cs.width = max(cs.width, c.x+c.right+indent)
	}
}

// sizeRows finds the room that each row needs on each page.
func (g *grid) sizeRows() {
	for _, r := range g.rows {
		r.pages = make([]rowOnPage, g.columns.pages)
	}
	for _, p := range g.paths {
		s := p.span()
		for page := g.pageOf(s.first); page <= g.pageOf(s.last); page++ {
			p.row.pages[page].used = true
		}
	}
	for _, v := range g.vertices {
		page := g.pageOf(v.column)
		r, own := &v.path.row.pages[page], v.extent()
		r.up = max(r.up, own.up)
		r.down = max(r.down, own.down)
		for _, e := range v.out {
			if e.label.Width > 0 {
				// A label may take half of the gap above its row.
				r := &e.path.row.pages[page]
				r.up = max(r.up, -e.labelBox().Y-rowGap/2)
			}
		}
	}
}

// placeRows puts the rows of each page under each other. A row that a page does not use takes no room there.
func (g *grid) placeRows() {
	y := 0.0
	for page := range g.columns.pages {
		for _, r := range g.rows {
			if on := &r.pages[page]; on.used {
				on.y = y + on.up
				y = on.y + on.down + rowGap
			}
		}
		// The line to the next page runs here, with a gap above and below it.
		g.pageBottoms = append(g.pageBottoms, y)
		y += rowGap
	}
	g.height = max(0, y-2*rowGap) // the last page needs neither gap
}

func (g *grid) pageOf(column int) int { return g.columns.list[column].page }

// at is where a row passes a column, relative to the grid's top left corner.
func (g *grid) at(column int, r *row) bpmn.Point {
	c := g.columns.list[column]
	return bpmn.Point{X: c.x, Y: r.pages[c.page].y}
}

func (g *grid) centreOf(v *vertex) bpmn.Point { return g.at(v.column, v.path.row) }
