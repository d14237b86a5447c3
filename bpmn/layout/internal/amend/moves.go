package amend

import (
	"math"
	"slices"
)

// pickUp takes a node off the sheet with all that hangs on it, and notes its lane.
func (s *sheet) pickUp(i int) {
	sh := &s.shapes[i]
	if frame := s.frameOf(i); frame != none && s.shapes[frame].role == lane {
		s.homeLanes[i] = frame
	}
	sh.waiting = true
	for _, j := range s.cargo(i) {
		s.shapes[j].waiting = true
	}
	for _, j := range append(s.cargo(i), i) {
		for _, k := range s.linesAt[j] {
			l := &s.lines[k]
			if l.aboard = s.travels(l, i); !l.aboard && l.kind != trace && !slices.Contains(l.ends[:], none) {
				l.waiting = true
				l.label.shown = l.label.shown && l.ends[source] != j
			}
		}
	}
}

// cargo lists what moves with a node: its boundary events, its content, and the notes and data that only it has.
func (s *sheet) cargo(i int) (cargo []int) {
	if known, found := s.cargoes[i]; found || s.shapes[i].entry == none {
		return known
	}
	sh := &s.shapes[i]
	for j := range s.shapes {
		other := &s.shapes[j]
		inside := s.encloses(i, j) || sh.isFrame() && other.node == nil && sh.contains(other.box)
		if j != i && other.entry != none && !s.removed(other.id) && (other.host == i || inside || s.isSatellite(j, i)) {
			cargo = append(cargo, j)
		}
	}
	s.cargoes[i] = cargo
	return cargo
}

func (s *sheet) isSatellite(j, of int) bool {
	leadsElsewhere := func(k int) bool { return !slices.Contains(s.lines[k].ends[:], of) }
	return s.shapes[j].role == artifact && len(s.linesAt[j]) > 0 && !slices.ContainsFunc(s.linesAt[j], leadsElsewhere)
}

// travels tells whether a line moves as a whole with a node, since it joins nothing but the node and its cargo.
func (s *sheet) travels(l *line, i int) bool {
	aboard := func(j int) bool { return j == i || j == none || slices.Contains(s.cargo(i), j) }
	return l.kind != trace && !l.waiting && aboard(l.ends[source]) && aboard(l.ends[target])
}

// carry puts a node down with its cargo. Satellites still wait, since their place may be taken.
func (s *sheet) carry(i int, centre point) {
	by := centre.minus(s.shapes[i].centre())
	for _, j := range append([]int{i}, s.cargo(i)...) {
		sh := &s.shapes[j]
		sh.move(by)
		sh.waiting, sh.fresh = j != i && s.isSatellite(j, i), true
		for _, k := range s.linesAt[j] {
			if l := &s.lines[k]; l.aboard && s.travels(l, i) {
				l.aboard = false
				l.move(by)
			}
		}
	}
}

func (l *line) move(by point) {
	l.path = slices.Clone(l.path)
	for i := range l.path {
		l.path[i] = l.path[i].plus(by)
	}
	l.label.box = l.label.moved(by)
}

// bringSatellites finds room for the notes and data of a node that has been put down, as near as can be to where they
// stood beside it.
func (s *sheet) bringSatellites(i int) (cost float64) {
	for _, j := range s.cargo(i) {
		sh := &s.shapes[j]
		if !sh.waiting {
			continue
		}
		// Making room would tear the lines of a shape that has no place.
		for _, k := range s.linesAt[j] {
			s.lines[k].waiting = true
		}
		beside := s.shapes[i].centre().plus(sh.was.centre().minus(s.shapes[i].was.centre()))
		sh.move(beside.minus(sh.centre()))
		parts := block{{box: sh.box}}
		if sh.label.shown {
			parts = append(parts, part{box: sh.label.box, isLabel: true})
		}
		across := s.course(i).axis.other()
		at := spot{cut: cut{across, sh.centre()[across]}, frame: none, exact: true, slides: true}
		if sh.pool != none {
			at.frame = s.frameOf(i)
		}
		slide, shifted := s.wedge(parts, at, i)
		sh.move(slide)
		sh.waiting = false
		cost += shifted + s.displace(j)
	}
	return cost
}

// tradePlaces lets each two steps that have swapped change places. The other nodes that move are left waiting.
func (s *sheet) tradePlaces() {
	var moving []int
	for i := range s.shapes {
		if sh := &s.shapes[i]; sh.moving && (sh.host == none || !s.shapes[sh.host].moving) {
			moving = append(moving, i)
		}
	}
	traded := map[int]bool{}
	for _, i := range moving {
		if j := s.swappedWith(i, moving); !traded[i] && j != none && !traded[j] {
			traded[i], traded[j] = true, true
			s.trade(i, j)
		}
	}
	for _, i := range moving {
		if !traded[i] {
			s.pickUp(i)
		}
	}
}

// swappedWith finds the step that has the flows which a step had, and the other way round. Steps in different
// lanes cannot trade places, since that would change who does them.
func (s *sheet) swappedWith(i int, moving []int) int {
	for _, j := range slices.Concat(s.neighbours(i, sequence, source), s.neighbours(i, sequence, target), moving) {
		other := &s.shapes[j]
		if j != i && s.placed(j) && other.node != nil && other.host == none && other.parent == s.shapes[i].parent &&
			s.takesOver(i, j) && s.takesOver(j, i) && s.frameOf(i) == s.frameOf(j) {
			return j
		}
	}
	return none
}

// takesOver tells whether step i comes after what step j came after, if the two are taken for each other.
func (s *sheet) takesOver(i, j int) bool {
	for _, e := range ends {
		was := s.neighbours(j, trace, e)
		for k, neighbour := range was {
			was[k] = exchanged(neighbour, i, j)
		}
		is := s.neighbours(i, sequence, e)
		if slices.ContainsFunc(is, func(k int) bool { return !slices.Contains(was, k) && s.shapes[k].entry != none }) {
			return false
		}
	}
	return true
}

func exchanged(k, i, j int) int {
	switch k {
	case i:
		return j
	case j:
		return i
	}
	return k
}

func (s *sheet) trade(i, j int) {
	h := s.course(i)
	a, across := h.axis, h.axis.other()
	boxes := [2]box{s.shapes[i].box, s.shapes[j].box}
	frame := s.frameOf(i)
	centres := [2]point{boxes[1].centre(), boxes[0].centre()}
	if boxes[0].overlapsOn(across, boxes[1]) {
		// In a row, steps of different lengths keep the outer ends of the pair, and so the gap between them.
		shift := signOf(centres[0][a]-centres[1][a]) * (boxes[1].size()[a] - boxes[0].size()[a]) / 2
		centres[0][a], centres[1][a] = centres[0][a]+shift, centres[1][a]+shift
	}
	s.pickUp(i)
	s.pickUp(j)
	for k := range s.lines {
		if l := &s.lines[k]; l.kind == trace {
			l.ends = [2]int{exchanged(l.ends[source], i, j), exchanged(l.ends[target], i, j)}
			for _, e := range l.ends {
				if (e == i || e == j) && !slices.Contains(s.linesAt[e], k) {
					s.linesAt[e] = append(s.linesAt[e], k)
				}
			}
		}
	}
	s.carry(i, centres[0])
	s.carry(j, centres[1])
	for _, moved := range [2]int{i, j} {
		s.elbow(moved, frame)
	}
	for _, moved := range [2]int{i, j} {
		s.bringSatellites(moved)
		for _, k := range append([]int{moved}, s.boundaries[moved]...) {
			if s.placed(k) {
				s.displace(k)
			}
		}
	}
}

// elbow makes room round a node that has been put down where something smaller was.
func (s *sheet) elbow(i, frame int) {
	a := s.course(i).axis
	sh := &s.shapes[i]
	if frame != none {
		// A node that is in the sheet moves with the rest, so the slide is not needed.
		s.widen(block{{box: sh.grown(-clearance / 4)}}, frame, a.other(), false, sh.pool)
		s.widen(block{{box: sh.grown(-clearance / 4)}}, frame, a, false, sh.pool)
	}
	for _, h := range []heading{{a, 1}, {a, -1}, {a.other(), 1}, {a.other(), -1}} {
		hull := sh.box
		for _, j := range s.boundaries[i] {
			if s.placed(j) {
				hull = hull.union(s.shapes[j].box)
			}
		}
		lack, nearest := 0.0, math.Inf(1)
		for _, t := range s.near(hull.grown(clearance*3/4), i) {
			if t.kind != solid || t.owner == i || s.shapes[t.owner].host == i || slices.Contains(s.cargo(i), t.owner) {
				continue
			}
			if apart := t.centre().minus(sh.centre()); sideOf(apart, hull.size().plus(t.size())) == h {
				lack = max(lack, h.sign*(hull.side(h)-t.side(h.reversed()))+leastGap)
				nearest = min(nearest, math.Abs(apart[h.axis]))
			}
		}
		if lack > 0 {
			way := nearest / 2
			if sh.isFrame() {
				way = sh.size()[h.axis]/2 + 1
			}
			s.spread(cut{h.axis, sh.centre()[h.axis] + h.sign*way}.onwards(), roundedUp(lack), sh.pool)
		}
	}
}

// sideOf tells on which side of a box of the size an offset from its centre lies.
func sideOf(offset, size point) heading {
	return segment{to: point{offset[0] * size[1], offset[1] * size[0]}}.heading()
}

// resize gives each node that has become another figure its size, round the same centre.
func (s *sheet) resize() {
	for i := range s.shapes {
		sh := &s.shapes[i]
		was := s.before.nodes[sh.id]
		if was == nil || sh.node == nil || figureOf(was) == sh.figure {
			continue
		}
		sh.box, sh.fresh, sh.label.shown = around(sh.centre(), s.sizeFor(i)), true, false
		if sh.waiting {
			continue
		}
		s.elbow(i, s.frameOf(i))
		for _, k := range s.linesAt[i] {
			if l := &s.lines[k]; l.visible() {
				s.redock(l, i)
			}
		}
		s.displace(i)
	}
}
