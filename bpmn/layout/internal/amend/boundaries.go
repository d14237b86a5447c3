package amend

import (
	"cmp"
	"math"
	"slices"
)

// outwards lists the directions in which a boundary event leads away from its host: one, or two at a corner.
func (s *sheet) outwards(i int) []heading {
	event, host := &s.shapes[i], &s.shapes[s.shapes[i].host]
	depth := func(h heading) float64 { return h.sign * (host.side(h) - event.centre()[h.axis]) }
	sides := []heading{{vertical, 1}, {vertical, -1}, {horizontal, 1}, {horizontal, -1}}
	slices.SortStableFunc(sides, func(g, h heading) int { return cmp.Compare(depth(g), depth(h)) })
	if depth(sides[1]) < labelGap {
		return sides[:2]
	}
	return sides[:1]
}

// spotsOnBoundary lists places on the outline of an event's host. The usual one is at the bottom, towards the end.
func (s *sheet) spotsOnBoundary(i int) (spots []spot) {
	host, h := &s.shapes[s.shapes[i].host], s.course(i)
	a, across := h.axis, h.axis.other()
	size := s.shapes[i].size()
	add := func(centre point, cost float64) {
		centre = point{math.Round(centre[0]), math.Round(centre[1])}
		spots = append(spots, spot{origin: centre, cost: cost})
	}
	start, finish := host.side(h.reversed()), host.side(h)
	inset := h.sign * min(size[a]/2+2, host.size()[a]/2)
	columns := []float64{finish - inset, finish, host.centre()[a], start + inset, start}
	for _, partner := range s.partners(i) {
		if column := s.shapes[partner].centre()[a]; host.low[a] < column && column < host.high[a] {
			columns = append(columns, column)
		}
	}
	if host.isFrame() {
		columns = append(columns, (start+3*finish)/4, (3*start+finish)/4)
	}
	for k, column := range columns {
		cost := float64(k) * unusualCost / 7
		add(a.at(column, host.high[across]), cost)
		add(a.at(column, host.low[across]), cost+unusualCost/2)
	}
	for _, column := range []float64{finish, start} {
		add(a.at(column, host.centre()[across]), 4*unusualCost)
	}
	return spots
}

// attach puts a boundary event on its host, and makes room for the half that sticks out.
func (s *sheet) attach(i int, at spot) (cost float64) {
	event, host := &s.shapes[i], s.shapes[i].host
	event.move(at.origin.minus(event.centre()))
	event.waiting, event.fresh = false, true
	out := s.outwards(i)[0]
	// Flows need a little way before they can turn.
	needed := event.union(event.moved(out.axis.at(out.sign*clearance, 0)))
	lack := 0.0
	for _, t := range s.near(needed, i) {
		isNeighbour := t.kind == solid && s.shapes[t.owner].host != host && !s.encloses(host, t.owner)
		isWall := t.kind == border && t.segment.heading().axis != out.axis && s.shapes[t.owner].role != group
		if t.owner != host && (isNeighbour || isWall) {
			lack = max(lack, out.sign*(needed.side(out)-t.side(out.reversed())))
		}
	}
	if lack > 0 {
		c := cut{out.axis, s.shapes[host].side(out) + out.sign}
		cost = s.spread(c.onwards(), roundedUp(lack), event.pool)
	}
	return cost + at.cost
}
