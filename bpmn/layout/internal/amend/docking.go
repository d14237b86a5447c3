package amend

import (
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// inheritRoutes gives each waiting flow the trace that already leads between its shapes, if there is one. That may be
// its own, with a loose end that lies at the right step.
func (s *sheet) inheritRoutes() {
	for i := range s.lines {
		l := &s.lines[i]
		if !l.waiting || !s.placed(l.ends[source]) || !s.placed(l.ends[target]) {
			continue
		}
		for j := range s.lines {
			old := &s.lines[j]
			if old.kind != trace || len(old.path) == 0 || old.ends != l.ends && old.id != l.id {
				continue
			}
			if route, fits := s.fitted(old, l.ends); fits {
				l.path, l.waiting = route, false
				l.label.shown = l.label.shown && old.id == l.id
				*old = line{kind: trace, ends: [2]int{none, none}}
				break
			}
		}
	}
}

func (s *sheet) fitted(old *line, shapes [2]int) (route path, fits bool) {
	route = old.path
	for _, e := range ends {
		sh := &s.shapes[shapes[e]]
		// A line that stops short by less than the gap to the next step is still meant for this one.
		arrives := sh.distance(route.end(e)) <= leastGap+reach
		switch {
		case old.ends[e] == shapes[e] && !sh.fresh:
			continue
		case old.ends[e] != shapes[e] && !arrives:
			return nil, false
		}
		if route, fits = docked(route, e, sh); !fits {
			return nil, false
		}
	}
	return route, true
}

// attachAsDrawn ties the loose ends of a line to their new shapes, if that is all that has changed and they already
// look attached. Such a line is still the author's, with its label and all that it crosses.
func (s *sheet) attachAsDrawn(l *line, was, is *bpmn.Flow) (attached bool) {
	shapes := l.ends
	for e, ids := range [2][2]string{{was.Source, is.Source}, {was.Target, is.Target}} {
		if ids[0] == ids[1] {
			continue
		}
		i := s.find(ids[1])
		if shapes[e] != none || !s.placed(i) || !s.shapes[i].looksMet(l.end(end(e))) {
			return false
		}
		shapes[e] = i
	}
	l.ends = shapes
	return true
}

// looksMet tells whether a line that ends at a point seems to end on the shape. Some tools end it in a step's middle.
func (s *shape) looksMet(tip point) bool {
	const unnoticed = 4
	return s.distance(tip) <= unnoticed && (!s.isFrame() || !s.grown(-reach).holds(tip))
}

// redock fits a line to a shape whose outline has changed, or else lifts it.
func (s *sheet) redock(l *line, i int) {
	for _, e := range ends {
		if l.ends[e] != i {
			continue
		}
		if route, fits := docked(l.path, e, &s.shapes[i]); fits {
			l.path = route
		} else {
			s.lift(l)
		}
	}
}

// docked lengthens or shortens the segment at one end of a route, so that it ends on the outline of a shape.
func docked(route path, e end, sh *shape) (_ path, fits bool) {
	route = slices.Clone(route)
	if e == source {
		slices.Reverse(route)
		defer slices.Reverse(route)
	}
	tip, previous := &route[len(route)-1], route[len(route)-2]
	if sh.covers(previous) || *tip == previous {
		return nil, false
	}
	way := tip.minus(previous).times(1 / tip.distance(previous))
	const tolerance = 1.5
	if sh.covers(tip.plus(way.times(tolerance))) && !sh.covers(tip.minus(way.times(tolerance))) {
		return route, true
	}
	ray := segment{previous, previous.plus(way.times(previous.distance(sh.centre()) + sh.size().distance(point{})))}
	enter, leave, meets := ray.within(sh.grown(-labelGap / 2))
	inside := ray.from.towards(ray.to, (enter+leave)/2)
	if !meets || !sh.covers(inside) {
		return nil, false
	}
	*tip = sh.outlineBetween(previous, inside)
	return route, true
}

// outlineBetween finds where the way from a point outside the shape to one inside meets its outline.
func (s *shape) outlineBetween(outside, inside point) point {
	const halvings = 40
	start := outside
	for range halvings {
		if middle := outside.towards(inside, 0.5); s.covers(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	for _, a := range axes {
		if inside[a] != start[a] {
			inside[a] = math.Round(inside[a])
		}
	}
	return inside
}
