package amend

import "math"

type thingKind int

const (
	solid thingKind = iota
	shapeLabel
	lineLabel
	// A title is the name of a frame, which cannot be moved.
	title
	// A stroke is a segment of a line, and a border a side of a frame.
	stroke
	border
)

// thing is something that can be in the way. Its owner is a line for a stroke or a line's label, and else a shape.
type thing struct {
	box
	kind    thingKind
	owner   int
	segment segment
}

func (t *thing) isLabel() bool { return t.kind == shapeLabel || t.kind == lineLabel || t.kind == title }

func (t *thing) meets(b box) bool {
	if t.kind == stroke || t.kind == border {
		return t.segment.pierces(b)
	}
	return t.overlaps(b)
}

// isFresh tells whether a thing has a place that is not the author's.
func (s *sheet) isFresh(t *thing) bool {
	switch t.kind {
	case shapeLabel:
		return s.shapes[t.owner].label.fresh
	case lineLabel:
		return s.lines[t.owner].label.fresh
	case stroke:
		return s.lines[t.owner].fresh
	case title:
		return false
	default:
		return s.shapes[t.owner].fresh
	}
}

// things yields all that is drawn. A sub-process is both a solid and four borders.
func (s *sheet) things(yield func(thing) bool) {
	s.halt.Check()
	for i := range s.shapes {
		if !s.shapes[i].waiting && !s.shapes[i].things(i, yield) {
			return
		}
	}
	for i := range s.lines {
		l := &s.lines[i]
		if l.label.shown && !l.aboard && !yield(thing{box: l.label.box, kind: lineLabel, owner: i}) {
			return
		}
		if !l.visible() {
			continue
		}
		for _, piece := range l.segments {
			if !yield(thing{box: piece.bounds(), kind: stroke, owner: i, segment: piece}) {
				return
			}
		}
	}
}

func (s *shape) things(i int, yield func(thing) bool) bool {
	if s.role <= subProcess && !yield(thing{box: s.box, kind: solid, owner: i}) {
		return false
	}
	if s.isFrame() {
		topRight, bottomLeft := point{s.high[0], s.low[1]}, point{s.low[0], s.high[1]}
		for _, side := range (path{s.low, topRight, s.high, bottomLeft, s.low}).segments {
			if !yield(thing{box: side.bounds(), kind: border, owner: i, segment: side}) {
				return false
			}
		}
	}
	if s.isFrame() && s.role != group && (s.node == nil || s.node.Name != "") {
		return yield(thing{box: s.title(), kind: title, owner: i})
	}
	return !s.label.shown || yield(thing{box: s.label.box, kind: shapeLabel, owner: i})
}

// near lists the things in a window, except the solids of the sub-processes round the given shapes.
func (s *sheet) near(window box, insiders ...int) (found []thing) {
	for t := range s.things {
		if t.overlaps(window) && !s.shelters(&t, insiders...) {
			found = append(found, t)
		}
	}
	return found
}

func (s *sheet) shelters(t *thing, insiders ...int) bool {
	if t.kind != solid || s.shapes[t.owner].role != subProcess {
		return false
	}
	for _, i := range insiders {
		if s.encloses(t.owner, i) {
			return true
		}
	}
	return false
}

// atlas finds the things at a place, for passes that ask about every shape or line of a sheet.
type atlas struct {
	all   []thing
	cells map[[2]int][]int
	// large holds the things that cover too many cells to be listed in each.
	large []int
}

func newAtlas(s *sheet) *atlas {
	a := &atlas{cells: map[[2]int][]int{}}
	for t := range s.things {
		cells, few := cellsOf(t.box)
		for _, cell := range cells {
			a.cells[cell] = append(a.cells[cell], len(a.all))
		}
		if !few {
			a.large = append(a.large, len(a.all))
		}
		a.all = append(a.all, t)
	}
	return a
}

func cellsOf(b box) (cells [][2]int, few bool) {
	// A cell holds a handful of steps.
	const cellSize, mostCells = 256, 256
	cell := func(coordinate float64) int { return int(math.Floor(coordinate / cellSize)) }
	left, top, right, bottom := cell(b.low[0]), cell(b.low[1]), cell(b.high[0]), cell(b.high[1])
	if float64(right-left+1)*float64(bottom-top+1) > mostCells {
		return nil, false
	}
	for x := left; x <= right; x++ {
		for y := top; y <= bottom; y++ {
			cells = append(cells, [2]int{x, y})
		}
	}
	return cells, true
}

// in lists the things that overlap a window, each once.
func (a *atlas) in(window box) (found []thing) {
	seen := map[int]bool{}
	look := func(i int) {
		if a.all[i].overlaps(window) && !seen[i] {
			seen[i] = true
			found = append(found, a.all[i])
		}
	}
	cells, few := cellsOf(window)
	if !few {
		for i := range a.all {
			look(i)
		}
	}
	for _, cell := range cells {
		for _, i := range a.cells[cell] {
			look(i)
		}
	}
	for _, i := range a.large {
		look(i)
	}
	return found
}
