package amend

import (
	"math"
	"slices"
)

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
