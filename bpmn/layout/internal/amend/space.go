package amend

import (
	"cmp"
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// cut is a line across an axis. Making room moves what lies beyond it, always to the right or down, so that no
// coordinate turns negative.
type cut struct {
	axis axis
	at   float64
}

// strip is what moves: all that lies beyond a cut, until a coordinate.
type strip struct {
	cut
	until float64
}

func (c cut) onwards() strip { return strip{c, math.Inf(1)} }

func (c strip) holds(coordinate float64) bool { return c.at < coordinate && coordinate < c.until }

// upToSlack ends a strip at the first empty band across the whole drawing that can give up the amount, and that ends
// beyond a coordinate. So the spare room in a lane, or on long flows, is used before anything further away moves.
func (s *sheet) upToSlack(c cut, amount, beyond float64) strip {
	var taken []box
	for t := range s.things {
		switch {
		case t.kind == title:
		case t.kind == stroke, t.kind == border && s.shapes[t.owner].low[c.axis] <= c.at:
			if runsAlongCut(t.segment, c) {
				taken = append(taken, t.box)
			}
		case t.kind != solid || !s.shapes[t.owner].isFrame():
			taken = append(taken, t.box)
		}
	}
	for i := range s.lines {
		for _, p := range s.lines[i].path {
			taken = append(taken, span(p, p))
		}
	}
	slices.SortFunc(taken, func(x, y box) int { return cmp.Compare(x.low[c.axis], y.low[c.axis]) })
	start := c.at
	for _, b := range taken {
		if max(start+amount, beyond)+s.gap <= b.low[c.axis] && start > c.at {
			return strip{c, start + 1}
		}
		start = max(start, b.high[c.axis])
	}
	return c.onwards()
}

// motion is what making room does to a shape.
type motion int

const (
	stays motion = iota
	shifts
	stretches
	// A frame that surrounds the whole strip keeps its size, while its content moves.
	surrounds
)

func (m motion) isRigid() bool { return m == stays || m == shifts }

// motionOf never deforms a step: it goes with its centre. That keeps the order of any two shapes that face each other
// across the cut, so none comes to overlap.
func (s *sheet) motionOf(i int, c strip) motion {
	sh := &s.shapes[i]
	position := sh.centre()[c.axis]
	if sh.isFrame() {
		if sh.low[c.axis] <= c.at && c.holds(sh.high[c.axis]) {
			return stretches
		} else if sh.low[c.axis] <= c.at && c.at < sh.high[c.axis] {
			return surrounds
		}
	} else if s.placed(sh.host) {
		if m := s.motionOf(sh.host, c); m.isRigid() {
			return m
		}
		if host := &s.shapes[sh.host]; sh.high[c.axis] > host.high[c.axis] {
			position = host.high[c.axis]
		} else if sh.low[c.axis] < host.low[c.axis] {
			position = host.low[c.axis]
		}
	}
	if c.holds(position) {
		return shifts
	}
	return stays
}

// spread makes room at a cut in the pool home, which may be none.
func (s *sheet) spread(c strip, amount float64, home int) (cost float64) {
	s.halt.Check()
	by := c.axis.at(amount, 0)
	motions := make([]motion, len(s.shapes))
	for i := range s.shapes {
		if !s.shapes[i].waiting {
			motions[i] = s.motionOf(i, c)
		}
	}
	s.keepSubProcessesWhole(home, motions)
	spared := s.sparedPools(c, home, motions)
	for i := range s.shapes {
		if sh := &s.shapes[i]; spared[sh.pool] {
			// Pools that end flush stay flush.
			flush := math.Abs(s.shapes[sh.pool].high[c.axis]-s.shapes[home].high[c.axis]) < reach
			if !flush || sh.role != pool && sh.role != lane || motions[i].isRigid() {
				motions[i] = stays
			}
		}
	}
	for i := range s.lines {
		l := &s.lines[i]
		isSpared := func(e end) bool { return l.ends[e] != none && spared[s.shapes[l.ends[e]].pool] }
		if len(l.path) > 1 && !l.aboard && (!isSpared(source) || !isSpared(target)) {
			s.spreadLine(l, c, by, motions)
		}
	}
	for i, m := range motions {
		switch sh := &s.shapes[i]; m {
		case shifts:
			sh.move(by)
		case stretches:
			sh.high = sh.high.plus(by)
		case stays, surrounds:
		}
	}
	return shiftCost + shiftRate*amount
}

// keepSubProcessesWhole lets a sub-process of another pool go with its content, if the cut only passes its margin.
func (s *sheet) keepSubProcessesWhole(home int, motions []motion) {
	for i := range slices.Backward(s.shapes) {
		frame := &s.shapes[i]
		if frame.role != subProcess || motions[i] != stretches || home == none || frame.pool == home {
			continue
		}
		var content []motion
		for j := range s.shapes {
			if sh := &s.shapes[j]; j != i && !sh.waiting && (sh.host == i || frame.contains(sh.box)) {
				content = append(content, motions[j])
			}
		}
		if content = slices.Compact(content); len(content) == 1 && content[0].isRigid() {
			motions[i] = content[0]
		}
	}
}

// sparedPools marks the pools on the cut whose content can stay, since no line beyond the cut ties them to home.
func (s *sheet) sparedPools(c strip, home int, motions []motion) map[int]bool {
	if home == none {
		return nil
	}
	spared := map[int]bool{}
	for i := range s.shapes {
		if s.shapes[i].role == pool && !motions[i].isRigid() && !s.shapes[i].overlaps(s.shapes[home].grown(-reach)) {
			spared[i] = true
		}
	}
	ties := map[int][]int{}
	// A line can meet a shape that moves some way outside the strip.
	near := strip{cut{c.axis, c.at - mostGap}, c.until + mostGap}
	for i := range s.lines {
		l := &s.lines[i]
		if !l.visible() || !s.placed(l.ends[source]) || !s.placed(l.ends[target]) {
			continue
		}
		from, to := s.shapes[l.ends[source]].pool, s.shapes[l.ends[target]].pool
		if from != to && near.holds(min(l.end(source)[c.axis], l.end(target)[c.axis])) {
			ties[from], ties[to] = append(ties[from], to), append(ties[to], from)
		}
	}
	delete(spared, home)
	for moving := []int{home, none}; len(moving) > 0; moving = moving[1:] {
		for _, tied := range ties[moving[0]] {
			if spared[tied] {
				delete(spared, tied)
				moving = append(moving, tied)
			}
		}
	}
	return spared
}

// spreadLine moves the points beyond the cut. Points that lie above each other move as one, and with the shape that
// they end on, so right angles stay. A straight line whose two shapes part is left waiting for a route.
func (s *sheet) spreadLine(l *line, c strip, by point, motions []motion) {
	last := len(l.path) - 1
	goes := make([]bool, len(l.path))
	for from := 0; from <= last; {
		to := from
		for to < last && l.kind != association && runsAlongCut(segment{l.path[to], l.path[to+1]}, c.cut) {
			to++
		}
		var wishes []bool
		for e, touches := range [2]bool{from == 0, to == last} {
			if i := l.ends[e]; touches && s.placed(i) && motions[i].isRigid() {
				wishes = append(wishes, motions[i] == shifts)
			}
		}
		wishes = append(wishes, c.holds(l.path[from][c.axis]))
		for i := from; i <= to; i++ {
			goes[i] = wishes[0]
		}
		if bothEnds := len(wishes) == 3; bothEnds && wishes[0] != wishes[1] {
			goes[last] = wishes[1]
			l.waiting = l.waiting || l.kind != trace
		}
		from = to + 1
	}
	if !slices.Contains(goes, true) {
		return
	}
	i, _ := l.nearest(l.label.centre())
	if goes[i] && goes[i+1] || goes[i] != goes[i+1] && c.holds(l.label.centre()[c.axis]) {
		l.label.box = l.label.moved(by)
	}
	l.path = slices.Clone(l.path)
	for i := range l.path {
		if goes[i] {
			l.path[i] = l.path[i].plus(by)
		}
	}
	if l.label.implied && !l.label.fresh {
		l.label.box = labelAt(l.label.size(), bpmn.Rect{}, l.middle()).box
	}
}

func runsAlongCut(piece segment, c cut) bool {
	return piece.length() == 0 || piece.upright() && piece.heading().axis != c.axis
}
