package amend

import (
	"math"
	"slices"
)

// These costs are for each pixel that a route runs there.
const (
	throughRate = 60
	outsideRate = 30
	// alongRate is for running on or close beside another line, and sharedRate on one from or to the same shape.
	alongRate, sharedRate = 8, 0.4
	// grazeRate is for passing close by a shape.
	grazeRate = 2
	// guideRate is gained on an old route, and middleRate halfway between two shapes or pools.
	guideRate, middleRate = 0.15, 0.05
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
	for _, t := range obstacles {
		s.paint(m, l, &t)
	}
	for _, a := range axes {
		across := middle[a.other()]
		m.favour(segment{a.at(window.low[a], across), a.at(window.high[a], across)}, middleRate)
	}
	for _, guide := range guides {
		for _, piece := range guide.segments {
			if piece.upright() {
				m.favour(piece, guideRate)
			}
		}
	}
	if l.kind == sequence && from.parent != none && from.parent == to.parent {
		for _, a := range axes {
			m.paint(a, extent.grown(1), outsideRate)
			m.paint(a, s.shapes[from.parent].interior().union(from.box).union(to.box), -outsideRate)
		}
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

// paint enters into the maze what it costs a line to meet a thing.
func (s *sheet) paint(m *maze, l *line, t *thing) {
	switch {
	case t.kind == solid:
		for _, a := range axes {
			m.paint(a, t.padded(a.at(-hair, 1)), throughRate)
			m.paint(a, t.padded(a.at(0, clearance*0.7)), grazeRate)
		}
	case t.isLabel():
		movable := t.kind == shapeLabel && s.shapes[t.owner].label.fresh ||
			t.kind == lineLabel && s.lines[t.owner].label.fresh
		cost := float64(struckCost)
		if movable {
			cost = bendCost / 3
		} else if t.kind == shapeLabel && slices.Contains(l.ends[:], t.owner) {
			// The label of the line's own shape can step aside.
			cost = 2 * bendCost
		}
		for _, a := range axes {
			m.paint(a, t.grown(1), cost/(t.size()[a]+2))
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
		cost /= 2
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
	m.paint(a, t.padded(a.at(0, clearance/2)), alongRate)
	if other.kind == l.kind && (other.ends[source] == l.ends[source]) != (other.ends[target] == l.ends[target]) {
		m.paint(a, t.padded(a.at(0, hair)), sharedRate-alongRate)
		cost /= 2
	}
	m.paint(a.other(), t.grown(1), cost/(t.size()[a.other()]+2))
}
