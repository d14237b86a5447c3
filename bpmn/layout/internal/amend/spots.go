package amend

import (
	"cmp"
	"math"
	"slices"
)

// spot is a place where a chain could go.
type spot struct {
	// origin is the wish for the centre of the first node, and heading the way to the others.
	origin  point
	heading heading
	// cut is where room is made. The chain may slide across it, but not past the limits.
	cut    cut
	limits []point
	// frame is the lane, pool or sub-process that must hold the chain, or none.
	frame int
	// exact says that the origin lines up with something, and slides that it may give way to the frame on both axes.
	exact, slides bool
	// roomy says that the frame is to be widened for the labels too.
	roomy bool
	cost  float64
}

func (s *sheet) spotsFor(c chain) (spots []spot) {
	from, to := c.ends[source], c.ends[target]
	if c.trace != none {
		spots = s.spotsOn(c, s.lines[c.trace].path)
	} else if from != none && to != none {
		direct, _ := s.findRoute(&line{kind: sequence, ends: c.ends}, none, math.Inf(1))
		spots = s.spotsOn(c, direct)
	}
	switch {
	case c.trace != none:
		spots = slices.Concat(spots, s.spotsInLine(c, source), s.spotsInLine(c, target))
	case from != none:
		spots = slices.Concat(spots, s.spotsInLine(c, source), s.spotsBeside(c, source))
	case to != none:
		spots = slices.Concat(s.spotsInLine(c, target), s.spotsBeside(c, target))
	default:
		spots = s.spotsApart(c)
	}
	return s.keepingLanes(c, spots)
}

// spotsOn puts a chain on the segments of a route: in the middle, at either end, or in line with something.
func (s *sheet) spotsOn(c chain, route path) (spots []spot) {
	const mostSegments = 5
	for k, piece := range route.segments {
		if !piece.upright() || piece.length() == 0 || k >= mostSegments-1 && k < len(route)-2 {
			continue
		}
		h := piece.heading()
		a, row := h.axis, s.rowOf(c.nodes, h)
		base := spot{heading: h, limits: route[max(1, k):min(len(route)-1, k+2)]}
		if a != s.course(c.first()).axis {
			base.cost = 2 * unusualCost
		}
		add := func(origin, cutAt, cost float64, exact bool) {
			at := base
			at.origin, at.cut, at.exact = a.at(origin, piece.to[a.other()]), cut{a, cutAt}, exact
			at.frame = s.frameAt(s.shapes[c.first()].parent, a.at(cutAt, piece.to[a.other()]))
			at.cost += cost
			spots = append(spots, at)
			at.roomy = true
			spots = append(spots, at)
		}
		// These small costs only settle ties.
		const middleCost, endCost = 10, 15
		inset := h.sign * min(2, piece.length()/2)
		middle := piece.bounds().centre()[a]
		add(math.Round(middle-row[len(c.nodes)-1].centre()[a]/2), middle, middleCost, false)
		add(piece.from[a], piece.from[a]+inset, endCost, false)
		add(piece.to[a], piece.to[a]-inset, endCost, false)
		for _, column := range s.columns(c, row, a) {
			if piece.bounds().low[a] < column && column < piece.bounds().high[a] {
				add(column, column, 0, true)
			}
		}
	}
	return spots
}

// columns lists origins at which a node of the chain faces a partner, or the first is in line with a sibling.
func (s *sheet) columns(c chain, row block, a axis) (origins []float64) {
	for k, i := range c.nodes {
		for _, partner := range s.partners(i) {
			origins = append(origins, s.shapes[partner].centre()[a]-row[k].centre()[a])
		}
		// A gateway stands a step before the partner of a branch that is still to come.
		for _, next := range s.neighbours(i, sequence, target) {
			if s.placed(next) || slices.Contains(c.nodes, next) {
				continue
			}
			for _, partner := range s.partners(next) {
				ahead := row[k].centre()[a] + s.course(i).sign*s.pitch(i, next, a)
				origins = append(origins, s.shapes[partner].centre()[a]-ahead)
			}
		}
	}
	if from := c.ends[source]; from != none {
		for _, sibling := range s.neighbours(from, sequence, target) {
			if s.placed(sibling) && sibling != c.ends[target] {
				origins = append(origins, s.shapes[sibling].centre()[a])
			}
		}
	}
	const most = 3
	origins = slices.Compact(origins)
	return origins[:min(len(origins), most)]
}

// nextTo is the origin, on the axis of the heading, of a chain that directly follows or precedes one of its ends.
func (s *sheet) nextTo(c chain, e end, h heading) float64 {
	centre := s.shapes[c.ends[e]].centre()[h.axis]
	if e == source {
		return centre + h.sign*s.pitch(c.ends[e], c.first(), h.axis)
	}
	length := s.rowOf(c.nodes, h)[len(c.nodes)-1].centre()[h.axis]
	return centre - h.sign*s.pitch(c.last(), c.ends[e], h.axis) - length
}

// awayFrom is the direction in which a chain with the heading lies from one of its ends.
func awayFrom(e end, h heading) heading {
	if e == source {
		return h
	}
	return h.reversed()
}

// spotsInLine puts a chain in the row of one of its ends.
func (s *sheet) spotsInLine(c chain, e end) (spots []spot) {
	anchor, h := &s.shapes[c.ends[e]], s.course(c.first())
	if anchor.host != none {
		return nil
	}
	a, away := h.axis, awayFrom(e, h)
	at := spot{
		origin: a.at(s.nextTo(c, e, h), anchor.centre()[a.other()]), heading: h,
		cut: cut{a, anchor.side(away) + away.sign}, frame: s.frameOf(c.ends[e]),
	}
	if c.trace != none {
		at.cost = unusualCost / 2
		return []spot{at}
	}
	spots = append(spots, at)
	for _, column := range s.columns(c, s.rowOf(c.nodes, h), a) {
		if (column-at.cut.at)*away.sign > 0 {
			at.origin[a], at.exact = column, true
			spots = append(spots, at)
		}
	}
	return spots
}

// spotsBeside puts a chain in a row above or below one of its ends.
func (s *sheet) spotsBeside(c chain, e end) (spots []spot) {
	anchor, h := &s.shapes[c.ends[e]], s.course(c.first())
	a, across := h.axis, h.axis.other()
	frame := s.frameOf(c.ends[e])
	for _, start := range s.startsBeside(c, e, h) {
		for _, row := range s.rowsBeside(c, c.ends[e], across) {
			at := start
			at.origin[across], at.frame = row, frame
			if row < anchor.centre()[across] {
				at.cost += unusualCost / 3 // modellers branch downwards
			}
			at.cut, at.slides = cut{across, row}, true
			at.limits = []point{anchor.nearest(at.origin)}
			spots = append(spots, at)
			away := awayFrom(e, at.heading)
			if !start.exact && (frame == none || s.shapes[frame].holds(at.origin)) {
				at.cut, at.slides, at.limits = cut{a, anchor.side(away) + away.sign}, false, nil
				spots = append(spots, at)
			}
		}
	}
	return spots
}

// startsBeside lists where a chain beside one of its ends can begin, and which way it runs.
func (s *sheet) startsBeside(c chain, e end, h heading) (starts []spot) {
	a, anchor := h.axis, &s.shapes[c.ends[e]]
	add := func(origin float64, h heading, cost float64, exact bool) {
		starts = append(starts, spot{origin: a.at(origin, 0), heading: h, cost: cost, exact: exact})
	}
	add(s.nextTo(c, e, h), h, unusualCost/3, false)
	for _, column := range s.columns(c, s.rowOf(c.nodes, h), a) {
		cost := 0.0
		if (column-anchor.centre()[a])*awayFrom(e, h).sign < 0 {
			// A straight message is no reason for a flow that runs backwards.
			cost = 4 * unusualCost
		}
		add(column, h, cost, true)
	}
	if e == target {
		return starts
	}
	add(anchor.centre()[a], h, 2*unusualCost, true)
	back := h.reversed()
	if to := c.ends[target]; to != none && (s.shapes[to].centre()[a]-anchor.centre()[a])*h.sign <= 0 {
		length := s.rowOf(c.nodes, back)[len(c.nodes)-1].centre()[a]
		add(math.Round((s.shapes[to].centre()[a]+anchor.centre()[a]-length)/2), back, 0, true)
		add(anchor.centre()[a], back, unusualCost/3, true)
	} else if anchor.host != none {
		add(s.nextTo(c, e, back), back, 2*unusualCost, false)
	}
	return starts
}

// rowsBeside lists rows on both sides of a node: the next free ones, and those beyond what is there.
func (s *sheet) rowsBeside(c chain, anchor int, across axis) (rows []float64) {
	sh := &s.shapes[anchor]
	centre := sh.centre()[across]
	thickness := s.shapes[c.first()].size()[across]
	// A row of tasks should fit between, even if both nodes are small.
	step := roundedUp(max(sh.size()[across], s.sizes[rectangle][across])/2 + thickness/2 + s.gap*2/3)
	signs := []float64{1, -1}
	if sh.host != none {
		step = roundedUp(sh.size()[across]/2 + thickness/2 + max(leastGap, s.gap*4/5))
		if out := s.outwards(anchor)[0]; out.axis == across {
			signs = []float64{out.sign}
		}
	}
	for _, sign := range signs {
		rows = append(rows, centre+sign*step, centre+sign*2*step, centre+sign*3*step)
	}
	if to := c.ends[target]; to != none && math.Abs(s.shapes[to].centre()[across]-centre) > step/2 {
		rows = append(rows, s.shapes[to].centre()[across])
	}
	return rows
}

// keepingLanes sorts spots by their cost, which is high where a step would leave its lane or that of its neighbours.
func (s *sheet) keepingLanes(c chain, spots []spot) []spot {
	var wanted []int
	for _, i := range c.ends {
		if i != none {
			wanted = append(wanted, s.frameOf(i))
		}
	}
	for _, i := range c.nodes {
		if home, known := s.homeLanes[i]; known {
			wanted = []int{home}
			spots = append(spots, s.spotsInLane(spots, home)...)
			break
		}
	}
	for k := range spots {
		if len(wanted) > 0 && !slices.Contains(wanted, spots[k].frame) {
			spots[k].cost += strayCost
		}
	}
	slices.SortStableFunc(spots, func(x, y spot) int { return cmp.Compare(x.cost, y.cost) })
	return spots
}

// spotsInLane moves the spots that lie elsewhere to the middle of a lane.
func (s *sheet) spotsInLane(spots []spot, frame int) (moved []spot) {
	across := vertical
	if s.shapes[frame].upright {
		across = horizontal
	}
	for _, at := range spots {
		if at.frame != frame && at.cut.axis != across {
			at.origin[across], at.frame, at.limits = math.Round(s.shapes[frame].centre()[across]), frame, nil
			moved = append(moved, at)
			at.cut, at.slides = cut{across, at.origin[across]}, true
			moved = append(moved, at)
		}
	}
	return moved
}
