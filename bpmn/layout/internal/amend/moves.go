package amend

import "slices"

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
