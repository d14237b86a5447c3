package amend

import (
	"math"
	"slices"
)

// mostBends is how many points of an old route are looked at. No hand draws more.
const mostBends = 12

// findRoute finds the best route for a line, which is number self or none. If that costs more than the limit, the route
// is a straight one, at a cost above the limit.
func (s *sheet) findRoute(l *line, self int, limit float64) (path, float64) {
	from, to := &s.shapes[l.ends[source]], &s.shapes[l.ends[target]]
	if l.kind == association {
		if route, free := s.beeline(l); free {
			return route, route.length()
		}
	}
	guides := s.guidesFor(l)
	starts, goals := s.ports(l, self, source, guides), s.ports(l, self, target, guides)
	route, cost := s.search.run(s.halt, s.mazeFor(l, self, slices.Concat(starts, goals), guides), starts, goals, limit)
	if len(route) < 2 {
		return path{from.centre(), to.centre()}, min(limit, hopeless) + 1
	}
	route[0] = from.onOutline(route[0], route[1])
	last := len(route) - 1
	route[last] = to.onOutline(route[last], route[last-1])
	for k, piece := range route.segments {
		// A step of a few pixels looks like a slip of the hand, the more so in a solid line.
		if k > 0 && k < last-1 && piece.length() < clearance {
			cost += 2 * bendCost
		}
		if l.kind == sequence && last == 3 && k == 1 && piece.length() < 2*clearance {
			cost += 2 * bendCost
		}
	}
	return route, cost
}

func (s *sheet) mazeFor(l *line, self int, ports []port, guides []*line) *maze {
	from, to := &s.shapes[l.ends[source]], &s.shapes[l.ends[target]]
	// A detour round two rows of tasks is the most that is worth looking at.
	const detour = 240
	window := from.focus(to).union(to.focus(from)).grown(detour)
	middle := midway(from, to, s.shapes)
	fixed := []point{middle}
	for _, guide := range guides {
		fixed = append(fixed, guide.path[:min(len(guide.path), mostBends)]...)
	}
	// The maze reaches wherever a port or a guide is, and so must the list of what is in the way.
	extent := window.union(from.grown(clearance)).union(to.grown(clearance))
	for _, p := range fixed {
		extent = extent.union(span(p, p).grown(clearance))
	}
	obstacles := slices.DeleteFunc(s.near(extent, l.ends[:]...), func(t thing) bool {
		return t.owner == self && (t.kind == stroke || t.kind == lineLabel)
	})
	m := newMaze(window, ports, fixed, tracksBeside(obstacles, window))
	s.paintObstacles(m, l, obstacles, guides)
	s.paintBounds(m, l, extent)
	for _, a := range axes {
		across := middle[a.other()]
		m.favour(segment{a.at(window.low[a], across), a.at(window.high[a], across)}, middleRate)
	}
	return m
}

// focus is the part of a shape that matters for a line to another: all of it, or the nearest point of a pool.
func (s *shape) focus(other *shape) box {
	if s.role != pool {
		return s.box
	}
	if other.role == pool {
		return span(s.nearest(other.centre()), s.centre())
	}
	return span(s.nearest(other.centre()), s.nearest(other.centre()))
}

// midway is the middle of the gap between two shapes, or between their pools where those lie apart.
func midway(from, to *shape, shapes []shape) (middle point) {
	for _, a := range axes {
		b, c := from.box, to.box
		if from.pool != none && to.pool != none && !shapes[from.pool].overlapsOn(a, shapes[to.pool].box) {
			b, c = shapes[from.pool].box, shapes[to.pool].box
		}
		middle[a] = math.Round((min(b.high[a], c.high[a]) + max(b.low[a], c.low[a])) / 2)
	}
	return middle
}

// onOutline moves the end of a route from the shape's box on to its outline.
func (s *shape) onOutline(tip, next point) point {
	a := segment{tip, next}.heading().axis
	inside := a.at(s.centre()[a], tip[a.other()])
	if s.covers(tip) || inside == s.centre() || !s.covers(inside) {
		return tip
	}
	return s.outlineBetween(tip, inside)
}

// beeline is the straight way between two shapes, which associations take if no other shape is on it.
func (s *sheet) beeline(l *line) (route path, free bool) {
	from, to := &s.shapes[l.ends[source]], &s.shapes[l.ends[target]]
	if from.covers(to.centre()) || to.covers(from.centre()) {
		return nil, false
	}
	way := segment{from.outlineBetween(to.centre(), from.centre()), to.outlineBetween(from.centre(), to.centre())}
	blocks := func(t thing) bool {
		return t.kind == solid && !slices.Contains(l.ends[:], t.owner) && way.pierces(t.box)
	}
	return path{way.from, way.to}, !slices.ContainsFunc(s.near(way.bounds().grown(1), l.ends[:]...), blocks)
}

// tracksBeside lists, for each axis, the coordinates at which a route passes the obstacles in a window.
func tracksBeside(obstacles []thing, window box) (tracks [2][]float64) {
	for _, t := range obstacles {
		if !t.overlaps(window) {
			continue
		}
		for _, a := range axes {
			distance := float64(clearance)
			switch {
			case t.isLabel():
				distance = labelGap
			case t.kind != solid && (t.segment.heading().axis == a || !t.segment.upright()):
				continue
			case t.kind != solid:
				distance = clearance * 3 / 4
			}
			tracks[a] = append(tracks[a], math.Round(t.low[a]-distance), math.Round(t.high[a]+distance))
			if t.kind == stroke {
				tracks[a] = append(tracks[a], t.low[a])
			}
		}
	}
	return tracks
}
