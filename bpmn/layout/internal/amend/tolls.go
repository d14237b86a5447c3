package amend

import "slices"

// These costs are for each pixel that a route runs there.
const (
	throughRate = 60
	outsideRate = 30
	// alongRate is for running on or close beside another line, and sharedRate on one from or to the same shape.
	alongRate, sharedRate = 8, 0.4
	// dashedRate replaces sharedRate for dashed lines, two of which can look like a solid one.
	dashedRate = 1.5
	// grazeRate is for passing close by a shape.
	grazeRate = 2
	// sidewaysRate is for a message flow that runs with the sequence flows of a pool.
	sidewaysRate = 0.3
	// guideRate is gained on an old route, and middleRate halfway between two shapes or pools.
	guideRate, middleRate = 0.15, 0.05
)

// paintObstacles enters what is in the way. An old route is forgiven what its author let it pass, except a shape.
func (s *sheet) paintObstacles(m *maze, l *line, obstacles []thing, guides []*line) {
	for _, t := range obstacles {
		if !s.isFresh(&t) {
			s.paint(m, l, &t)
		}
	}
	for _, guide := range guides {
		for _, piece := range guide.segments {
			if piece.upright() {
				m.forgive(piece)
				m.favour(piece, guideRate)
			}
		}
	}
	for _, t := range obstacles {
		if s.isFresh(&t) {
			s.paint(m, l, &t)
		}
		if t.kind == solid {
			for _, a := range axes {
				m.paint(a, t.padded(a.at(-hair, 1)), throughRate)
			}
		}
		if t.kind == stroke && l.entry == none && s.lines[t.owner].kind != l.kind && t.segment.upright() {
			// A new flow does not hide a line of another kind, even where an old one did.
			a := t.segment.heading().axis
			m.paint(a, t.padded(a.at(0, labelGap/2)), alongRate)
		}
	}
}

// paintBounds keeps a sequence flow in its pool or sub-process. It keeps a message flow from going round the outside of
// the pools, and has it run sideways rather between them than in them.
func (s *sheet) paintBounds(m *maze, l *line, extent box) {
	from, to := &s.shapes[l.ends[source]], &s.shapes[l.ends[target]]
	bounds, rate := from.union(to.box), 0.0
	switch {
	case l.kind == sequence && from.parent != none && from.parent == to.parent:
		bounds, rate = bounds.union(s.shapes[from.parent].interior()), outsideRate
	case l.kind == message && from.pool != none && to.pool != none:
		for _, p := range []*shape{&s.shapes[from.pool], &s.shapes[to.pool]} {
			bounds, rate = bounds.union(p.box), grazeRate
			m.paint(s.course(l.ends[source]).axis, p.box, sidewaysRate)
		}
	}
	for _, a := range axes {
		m.paint(a, extent.grown(1), rate)
		m.paint(a, bounds, -rate)
	}
}

// paint enters into the maze what it costs a line to meet a thing, or to graze a shape.
func (s *sheet) paint(m *maze, l *line, t *thing) {
	switch {
	case t.kind == solid:
		for _, a := range axes {
			m.paint(a, t.padded(a.at(0, clearance*0.7)), grazeRate)
			m.paint(a, t.padded(a.at(0, labelGap)), alongRate)
		}
	case t.isLabel():
		cost := float64(struckCost)
		if s.isFresh(t) {
			cost = bendCost / 3
		} else if t.kind == shapeLabel && slices.Contains(l.ends[:], t.owner) {
			// The label of the line's own shape can step aside.
			cost = 2 * bendCost
		}
		// Viewers differ by a few pixels in where they set a text.
		text := t.grown(labelGap / 2)
		for _, a := range axes {
			m.paint(a, text, cost/text.size()[a])
		}
	case t.kind == border:
		a := t.segment.heading().axis
		m.paint(a, t.padded(a.at(0, clearance/2)), alongRate/2)
	default:
		s.paintStroke(m, l, t)
	}
}

func (s *sheet) paintStroke(m *maze, l *line, t *thing) {
	other := &s.lines[t.owner]
	cost := float64(crossingCost)
	if other.kind != sequence || l.kind != sequence {
		// Dashed and solid lines are easily told apart.
		cost /= 3
	}
	if !t.segment.upright() {
		// A slanted line counts as a stair.
		const stairs = 8
		for k := range stairs {
			from, to := t.segment.from, t.segment.to
			stair := span(from.towards(to, float64(k)/stairs), from.towards(to, float64(k+1)/stairs))
			for _, a := range axes {
				m.paint(a, stair, cost/stair.size()[a])
			}
		}
		return
	}
	a := t.segment.heading().axis
	beside := t.padded(a.at(0, clearance/2))
	if other.kind == message && l.kind == message {
		// Two lines whose corners touch look like two that cross, and swap their ends for the reader.
		beside = t.grown(clearance / 2)
	}
	m.paint(a, beside, alongRate)
	if other.kind == l.kind && (other.ends[source] == l.ends[source]) != (other.ends[target] == l.ends[target]) {
		rate := sharedRate
		if l.kind != sequence {
			rate = dashedRate
		}
		m.paint(a, t.padded(a.at(0, hair)), rate-alongRate)
		cost /= 2
	}
	m.paint(a.other(), t.grown(1), cost/(t.size()[a.other()]+2))
}
