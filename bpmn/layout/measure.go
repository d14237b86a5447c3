package layout

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

const (
	columnGap, rowGap = 36, 26
	// labelGap parts a label from its line or shape.
	labelGap = 6
	// turnRoom is kept at both sides of a wrapped diagram for the line from one page to the next.
	turnRoom = 30
	// messageRoom is kept beside a node in a pool for the label of its message flow.
	messageRoom = 44
)

// columns holds, for each column, the room that it needs round its centre, where that is, and on which page.
type columns struct {
	left, right, x []float64
	page           []int
	pages          int
	width          float64
}

// labelAt places a cell's label, relative to its centre, where no line is.
func (c *cell) labelAt() bpmn.Rect {
	label := c.label
	top, bottom := c.labelAbove, false
	if c.turns() {
		for _, e := range slices.Concat(c.in, c.out) {
			top, bottom = top || e.ear.row.index < c.ear.row.index && e.ear != c.ear, bottom || e.ear.row.index > c.ear.row.index
		}
	}
	label.X, label.Y = -label.Width/2, -c.height/2-labelGap-label.Height
	switch {
	case c.turns() && top && bottom:
		label.X, label.Y = -label.Width-2*labelGap, label.Y+labelGap
	case c.turns() == top:
		label.Y = c.height/2 + labelGap
	}
	return label
}

// labelAt places an edge's label above its line, relative to where that line passes the column of its source.
func (e *edge) labelAt() bpmn.Rect {
	label := e.label
	label.X, label.Y = e.from.width/2+labelGap, -label.Height-labelGap/2
	if e.ear != e.from.ear {
		label.X = 2 * labelGap
	} else if label.Height > e.from.height/2 {
		label.X = max(label.X, e.from.label.Width/2+labelGap)
	}
	if e.back {
		label.X = -label.X - label.Width
	}
	return label
}

// extent is the box round all that belongs to a cell, relative to its centre.
func (c *cell) extent() (left, right, up, down float64) {
	left, right, up, down = c.width/2, c.width/2, c.height/2, c.height/2
	if label := c.labelAt(); label.Width > 0 {
		left, right, up, down = max(left, -label.X), max(right, label.X+label.Width), max(up, -label.Y), max(down, label.Y+label.Height)
	}
	if len(c.above) > 0 {
		top, bottom := c.above[0], c.below[len(c.below)-1]
		reach := max(metrics.Label(top.message).Width, metrics.Label(bottom.message).Width) / 2
		left, right, up, down = max(left, reach), max(right, reach), up+envelopeHeight(top), down+envelopeHeight(bottom)
	}
	for i, n := range c.boundaries {
		right, down = max(right, c.width/2+eventSize/2+labelGap+metrics.Label(n.Name).Width), max(down, c.boundaryOffset(i)+eventSize/2)
	}
	return left, right, up, down
}

// measure turns the grid into coordinates.
func measure(sheets []*sheet, pageWidth float64) {
	count := 0
	for _, s := range sheets {
		for _, c := range s.cells {
			count = max(count, c.column+1)
		}
	}
	k := &columns{left: make([]float64, count), right: make([]float64, count), x: make([]float64, count), page: make([]int, count)}
	for _, s := range sheets {
		for _, c := range s.cells {
			left, right, _, _ := c.extent()
			for _, e := range c.out {
				// A label may reach into the gap, but for a margin.
				if label := e.labelAt(); label.Width > 0 {
					left, right = max(left, -label.X-columnGap/3), max(right, label.X+label.Width-columnGap/3)
				}
			}
			if len(sheets) > 1 && !c.turns() {
				right = max(right, messageRoom)
			}
			k.left[c.column], k.right[c.column] = max(k.left[c.column], left), max(k.right[c.column], right)
		}
	}
	if k.lay(0, nil); pageWidth > 0 && k.width > pageWidth {
		k.lay(pageWidth, sheets[0].cuts(count))
	}
	for _, s := range sheets {
		s.columns, s.width = k, k.width
		s.stack()
	}
}

// cuts marks the columns after which the sheet may continue on another page.
func (s *sheet) cuts(count int) []bool {
	passing := make([]int, count+1)
	for _, e := range s.ears {
		lo, hi := e.span()
		passing[lo]++
		passing[hi]--
	}
	cuts, lines := make([]bool, count), 0
	for column := range cuts {
		lines += passing[column]
		cuts[column] = lines == 1
	}
	for _, c := range s.cells {
		// An end event looks lost on a page of its own, and a boundary event's flow runs beside the line.
		if len(c.out) == 0 && c.column > 0 {
			cuts[c.column-1] = false
		}
		cuts[c.column] = cuts[c.column] && len(c.boundaries) == 0
	}
	return cuts
}

// lay puts the columns side by side. With cuts, each page ends at the last one that fits.
func (k *columns) lay(pageWidth float64, cuts []bool) {
	indent := 0.0
	if cuts != nil {
		indent = turnRoom
	}
	k.pages = 1
	for column, at, cut := 0, indent, -1; column < len(k.x); column++ {
		if cut >= 0 && at+k.left[column]+k.right[column]+indent > pageWidth {
			column, at, cut = cut+1, indent, -1
			k.pages++
		}
		k.x[column], k.page[column] = at+k.left[column], k.pages-1
		if room := k.left[column] + k.right[column]; room > 0 {
			at += room + columnGap
		} else {
			at += columnGap * 2 / 3
		}
		if cuts != nil && cuts[column] {
			cut = column
		}
	}
	k.width = 0
	for column, x := range k.x {
		k.width = max(k.width, x+k.right[column]+indent)
	}
}

// stack puts the rows of each page under each other. A row that a page does not use takes no room there.
func (s *sheet) stack() {
	k := s.columns
	for _, r := range s.rows {
		r.up, r.down, r.y = slices.Repeat([]float64{-1}, k.pages), make([]float64, k.pages), make([]float64, k.pages)
	}
	need := func(r *row, column int, up, down float64) {
		page := k.page[column]
		r.up[page], r.down[page] = max(r.up[page], up), max(r.down[page], down)
	}
	for _, e := range s.ears {
		for column, last := e.span(); column <= last && (k.pages > 1 || e.row.up[0] < 0); column++ {
			need(e.row, column, 0, 0)
		}
	}
	for _, c := range s.cells {
		_, _, up, down := c.extent()
		need(c.ear.row, c.column, up, down)
		for _, e := range c.out {
			if e.label.Width > 0 {
				need(e.ear.row, c.column, -e.labelAt().Y-rowGap/2, 0)
			}
		}
	}
	s.height, s.bottoms = 0, nil
	for page := range k.pages {
		for _, r := range s.rows {
			if r.up[page] >= 0 {
				r.y[page] = s.height + r.up[page]
				s.height = r.y[page] + r.down[page] + rowGap
			}
		}
		s.bottoms, s.height = append(s.bottoms, s.height), s.height+rowGap
	}
	s.height = max(0, s.height-2*rowGap)
}

// at is where a row passes a column.
func (s *sheet) at(column int, r *row) bpmn.Point {
	return bpmn.Point{X: s.columns.x[column], Y: r.y[s.columns.page[column]]}
}
