package amend

import (
	"cmp"
	"math"
	"slices"
)

// placeAll gives every waiting node a place, and returns the sheet that results.
func (s *sheet) placeAll() *sheet {
	s.routeWaiting(math.Inf(1))
	for {
		c, found := s.nextChain()
		if !found {
			return s
		}
		if s.shapes[c.first()].host != none {
			s = s.placeBoundaryEvent(c.first())
		} else {
			s = s.placeChain(c).sheet
		}
	}
}

// trial is a copy of a sheet on which something has been placed.
type trial struct {
	*sheet
	cost float64
}

func (s *sheet) placeChain(c chain) trial {
	best := trial{cost: math.Inf(1)}
	// Many spots come to the same, once the chain has slid into its gap.
	type outcome struct {
		first, last point
		cost        float64
	}
	tried := map[outcome]bool{}
	for _, at := range s.spotsFor(c) {
		if at.cost > best.cost {
			break
		}
		t := s.clone()
		cost := t.put(c.nodes, at)
		o := outcome{t.shapes[c.first()].centre(), t.shapes[c.last()].centre(), cost}
		if tried[o] {
			continue
		}
		tried[o] = true
		cost += at.cost
		cost += t.settle(c.nodes, best.cost-cost)
		if best.sheet == nil || cost < best.cost {
			best = trial{t, cost}
		}
	}
	return best
}

// placeBoundaryEvent judges the best few places together with what follows the event, which needs the room.
func (s *sheet) placeBoundaryEvent(i int) *sheet {
	var trials []trial
	for _, at := range s.spotsOnBoundary(i) {
		t := s.clone()
		cost := t.attach(i, at)
		trials = append(trials, trial{t, cost + t.settle([]int{i}, math.Inf(1))})
	}
	byCost := func(x, y trial) int { return cmp.Compare(x.cost, y.cost) }
	slices.SortStableFunc(trials, byCost)
	const few = 4
	trials = trials[:few]
	for k, t := range trials {
		for _, next := range s.neighbours(i, sequence, target) {
			if c, found := t.following(next); found {
				trials[k] = t.placeChain(c)
				trials[k].cost += t.cost
				break
			}
		}
	}
	return slices.MinFunc(trials, byCost).sheet
}

// put wedges nodes in at a spot.
func (s *sheet) put(nodes []int, at spot) (cost float64) {
	row := s.rowOf(nodes, at.heading).moved(at.origin)
	slide, cost := s.wedge(row, at, nodes[0])
	for k, i := range nodes {
		s.carry(i, row[k].centre().plus(slide))
	}
	for _, i := range nodes {
		cost += s.bringSatellites(i)
	}
	return cost
}

// settle draws what belongs to nodes that have just been put down, and redraws the lines that they lie on. It gives up
// once the cost is above the budget.
func (s *sheet) settle(nodes []int, budget float64) (cost float64) {
	for _, i := range nodes {
		cost += s.displace(i)
		for _, j := range s.boundaries[i] {
			if s.placed(j) {
				cost += s.displace(j)
			}
		}
		cost += s.promise(i, budget-cost)
	}
	cost += s.routeWaiting(budget - cost)
	if cost <= budget {
		cost += s.setLabels()
	}
	return cost
}

// displace lifts the lines and labels that a shape lies on, and returns the cost of what it cannot lift.
func (s *sheet) displace(i int) (cost float64) {
	sh := &s.shapes[i]
	for _, t := range s.near(sh.grown(labelGap), i) {
		switch {
		case !t.meets(sh.grown(labelGap - 1)):
		case t.kind == stroke:
			if l := &s.lines[t.owner]; !slices.Contains(l.ends[:], i) && !s.isInside(l, i) {
				if l.kind == sequence && !l.waiting {
					// The way that was there keeps its row, and a new branch takes another.
					cost += redrawCost
				}
				cost += s.lift(l)
			}
		case t.kind == lineLabel && t.meets(sh.box):
			s.lines[t.owner].label.shown = false
			cost += redrawCost / 2
		case t.kind == shapeLabel && t.meets(sh.box) && !s.encloses(i, t.owner):
			s.shapes[t.owner].label.shown = false
			cost += redrawCost / 2
		case t.owner == i || t.isLabel() || t.owner == sh.host || s.shapes[t.owner].host == i:
		case s.encloses(i, t.owner) || sh.host != none && s.encloses(sh.host, t.owner) && !t.meets(sh.box):
		case t.kind == border && s.shapes[t.owner].role == group:
			cost += struckCost
		case t.meets(sh.box):
			cost += overlapCost
		default:
			cost += struckCost
		}
	}
	return cost
}

func (s *sheet) isInside(l *line, frame int) bool {
	return s.encloses(frame, l.ends[source]) || s.encloses(frame, l.ends[target])
}

// lift makes a line wait for another route. One with a loose end cannot have any.
func (s *sheet) lift(l *line) (cost float64) {
	if !s.placed(l.ends[source]) || !s.placed(l.ends[target]) {
		return overlapCost / 4
	}
	l.waiting = true
	return 0
}

// promise estimates the message flows into a new sub-process, which cannot be routed before its content is placed.
func (s *sheet) promise(i int, budget float64) (cost float64) {
	if s.shapes[i].entry != none {
		return 0
	}
	for _, n := range s.shapes[i].node.Nodes {
		j := s.find(n.ID)
		if j == none {
			continue
		}
		for _, partner := range s.partners(j) {
			_, estimate := s.findRoute(&line{kind: message, ends: [2]int{partner, i}}, none, budget-cost)
			cost += estimate
		}
	}
	return cost
}

// liftLabelsUnder makes the new labels on a route wait for another place.
func (s *sheet) liftLabelsUnder(route path) {
	lift := func(l *label) {
		if !l.fresh || !l.shown {
			return
		}
		for _, piece := range route.segments {
			l.shown = l.shown && !piece.pierces(l.box)
		}
	}
	for i := range s.shapes {
		lift(&s.shapes[i].label)
	}
	for i := range s.lines {
		lift(&s.lines[i].label)
	}
}

// routeWaiting routes the lines that have both their shapes. It gives up once the cost is above the budget.
func (s *sheet) routeWaiting(budget float64) (cost float64) {
	for _, kind := range []lineKind{sequence, message, association} {
		for i := range s.lines {
			l := &s.lines[i]
			if l.kind != kind || !l.waiting || !s.placed(l.ends[source]) || !s.placed(l.ends[target]) {
				continue
			}
			if cost > budget {
				return math.Inf(1)
			}
			cost += s.route(i, budget-cost)
		}
	}
	return cost
}

// route gives a line a new route. For one that was only in the way, the cost is what it has become worse by.
func (s *sheet) route(i int, budget float64) (cost float64) {
	l := &s.lines[i]
	old := l.path
	limit := budget + old.length()
	if l.kind == message {
		limit *= 2
	}
	l.path, cost = s.findRoute(l, i, limit)
	if l.kind == message {
		// The length of a message flow hardly matters to a reader, and must not draw a step out of its row.
		cost -= min(l.length(), cost) / 2
	}
	if l.fresh || l.entry != none && !s.rewired(l.id) {
		cost = max(0, cost-old.length())
		if !l.fresh {
			cost += redrawCost
		}
	}
	l.waiting, l.fresh = false, true
	s.liftLabelsUnder(l.path)
	if l.label.shown && len(old) > 1 {
		_, was := old.nearest(l.label.centre())
		_, is := l.nearest(l.label.centre())
		l.label.shown = is <= was+labelGap
		// Without bounds, a label would follow the middle of its line.
		l.label.fresh = l.label.fresh || l.label.implied
	}
	return cost
}
