package amend

import (
	"cmp"
	"math"
	"slices"
)

// setLabels finds a place for each label that has none, though its shape or line has.
func (s *sheet) setLabels() (cost float64) {
	for i := range s.shapes {
		if sh := &s.shapes[i]; !sh.waiting && sh.label.exists() && !sh.label.shown {
			spots := s.labelSpots(i, sh.box, s.course(i).axis)
			cost += s.setLabel(&sh.label, spots, s.parted(i), i)
		}
	}
	for i := range s.lines {
		if l := &s.lines[i]; l.visible() && l.label.exists() && !l.label.shown {
			cost += s.setLabel(&l.label, s.spotsAlong(l), nil, l.ends[:]...)
		}
	}
	return cost
}

// parted makes a test for a line that runs between a shape and its label, and so would seem to own the label.
func (s *sheet) parted(i int) func(*thing, box) bool {
	centre := s.shapes[i].centre()
	return func(t *thing, text box) bool {
		return t.kind == stroke && !slices.Contains(s.lines[t.owner].ends[:], i) &&
			t.meets(span(centre, text.nearest(centre)).grown(1))
	}
}

// setLabel takes the first of the spots that is free, or else the least crowded. The test misleads may be nil.
func (s *sheet) setLabel(l *label, spots []box, misleads func(*thing, box) bool, insiders ...int) float64 {
	window := spots[0]
	for _, b := range spots {
		window = window.union(b)
	}
	obstacles := s.near(window.grown(labelGap), insiders...)
	page, hasPools := s.poolsRound(insiders)
	least := math.Inf(1)
	for k, b := range spots {
		cost := 2 * float64(k)
		if hasPools && !page.contains(b) {
			cost += struckCost / 2
		}
		for _, t := range obstacles {
			switch {
			case s.hides(&t, b):
				cost += struckCost
				if t.kind != stroke && t.kind != border {
					cost += struckCost
				}
			case misleads != nil && misleads(&t, b):
				cost += struckCost / 2
			case t.meets(b.grown(labelGap / 2)):
				cost += bendCost / 2
			}
		}
		if cost < least {
			least, l.box = cost, b
		}
	}
	l.shown, l.fresh = true, true
	return least
}

// poolsRound is the least box that holds the pools of some shapes, if they all have one.
func (s *sheet) poolsRound(shapes []int) (hull box, found bool) {
	for k, i := range shapes {
		if i == none || s.shapes[i].pool == none {
			return hull, false
		}
		frame := s.shapes[s.shapes[i].pool].box
		if k == 0 {
			hull = frame
		}
		hull = hull.union(frame)
	}
	return hull, true
}

// hides tells whether a thing lies on a label. The corners round a circle or a diamond are free.
func (s *sheet) hides(t *thing, text box) bool {
	text = text.grown(-1)
	if !t.meets(text) {
		return false
	}
	return t.kind != solid || s.shapes[t.owner].covers(text.nearest(t.centre()))
}

// labelSpots lists places round the box of a node, the usual first: under an event, above a gateway, or else to the
// right where the process runs downwards. If a message comes from there, the opposite side is first.
func (s *sheet) labelSpots(i int, b box, course axis) (spots []box) {
	size := s.shapes[i].label.size()
	away := b.size().plus(size).times(0.5).plus(point{labelGap, labelGap})
	// A label at a corner only needs to clear the lines that meet the middle of the sides.
	corner := point{size[0]/2 + max(labelGap, b.size()[0]*0.35), size[1]/2 + max(labelGap, b.size()[1]*0.35) + 2}
	aside := point{size[0]/2 + labelGap, away[1]}
	offsets := []point{{0, away[1]}, {0, -away[1]}, {away[0], 0}, {-away[0], 0}}
	if course == vertical {
		offsets = []point{offsets[2], offsets[3], offsets[0], offsets[1]}
	}
	if course == horizontal && s.shapes[i].figure == diamond || s.talksAcross(i, course.other()) {
		offsets[0], offsets[1] = offsets[1], offsets[0]
	}
	wider, lower := point{2 * labelGap, 0}, point{0, clearance}
	for _, o := range []point{aside, corner, away, aside.plus(wider), aside.plus(lower), away.plus(lower)} {
		offsets = append(offsets, o, point{-o[0], o[1]}, point{o[0], -o[1]}, point{-o[0], -o[1]})
	}
	for _, offset := range offsets {
		spots = append(spots, onPixels(around(b.centre().plus(offset), size)))
	}
	return spots
}

// talksAcross tells whether a node exchanges a message with a pool below its own, or to the right of it.
func (s *sheet) talksAcross(i int, across axis) bool {
	home := s.shapes[i].pool
	isBeyond := func(j int) bool {
		other := s.shapes[j].pool
		return home != none && other != none && s.shapes[other].low[across] > s.shapes[home].centre()[across]
	}
	return slices.ContainsFunc(s.correspondents(i), isBeyond)
}

func onPixels(b box) box {
	return b.moved(point{math.Round(b.low[0]), math.Round(b.low[1])}.minus(b.low))
}

// spotsAlong lists places on both sides of a line. The name of a branch stands near its start, and that of a message
// between the pools, or else as near to there as can be.
func (s *sheet) spotsAlong(l *line) (spots []box) {
	// Labels that fit nowhere on so many pieces do not fit further on either.
	const mostSegments = 6
	size := l.label.size()
	isMessage := l.kind == message && !slices.Contains(l.ends[:], none)
	var middle point
	if isMessage {
		middle = l.nearestPoint(midway(&s.shapes[l.ends[source]], &s.shapes[l.ends[target]], s.shapes))
	}
	for k, piece := range l.segments {
		if k == mostSegments {
			break
		}
		a := piece.heading().axis
		inset := min(0.5, (size[a]/2+2*labelGap)/max(1, piece.length()))
		shares := []float64{inset, 0.5, 0.25, 0.75, 1 - inset}
		if isMessage {
			shares = append(shares, 0.4, 0.6, clamp(piece.shareNearest(middle), inset, 1-inset))
		}
		// The first side is above a horizontal, and to the right of a vertical.
		offset := a.at(0, size[a.other()]/2+labelGap/2+1)
		if a == horizontal {
			offset = offset.times(-1)
		}
		for _, share := range shares {
			p := piece.from.towards(piece.to, share)
			spots = append(spots, onPixels(around(p.plus(offset), size)), onPixels(around(p.minus(offset), size)))
		}
	}
	if isMessage {
		slices.SortStableFunc(spots, func(x, y box) int { return cmp.Compare(x.distance(middle), y.distance(middle)) })
	}
	return spots
}
