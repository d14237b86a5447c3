package amend

import (
	"math"
	"slices"
)

// port is a point on the box of a shape where a line can leave or arrive. Its heading points away from the shape.
type port struct {
	at      point
	heading heading
	cost    float64
}

// sidePort is how far from its middle a side has further ports, as a share of its length. It keeps two arrowheads on
// an event apart.
const sidePort = 0.3

// ports lists the ways of one end of line number self. Guides are routes whose ends the author chose.
func (s *sheet) ports(l *line, self int, e end, guides []*line) (ports []port) {
	i := l.ends[e]
	sh, other := &s.shapes[i], &s.shapes[l.ends[e.other()]]
	sides := headings[:]
	if s.placed(sh.host) {
		sides = s.outwards(i)
	}
	add := func(side heading, position float64, authors bool) {
		cost, possible := sh.offsetCost(side.axis.other(), position)
		p := port{at: side.axis.at(sh.side(side), position), heading: side}
		if !authors {
			p.cost = cost + s.sideCost(l, e, side)
		}
		if possible {
			p.cost += s.crowdingCost(l, self, e, p, authors)
			ports = append(ports, p)
		}
	}
	for _, side := range sides {
		for _, position := range sh.portsFacing(other, side.axis.other()) {
			add(side, position, false)
		}
	}
	for _, guide := range guides {
		if guide.ends[e] == i {
			tip := guide.end(e)
			side := sideOf(tip.minus(sh.centre()), sh.size())
			add(side, tip[side.axis.other()], true)
		}
	}
	return ports
}

// portsFacing lists the positions along a side at which a line to another shape might meet it.
func (s *shape) portsFacing(other *shape, a axis) []float64 {
	centre, aside := s.centre()[a], math.Round(s.size()[a]*sidePort)
	opposite := other.centre()[a]
	positions := []float64{centre, centre - aside, centre + aside, opposite}
	if s.isFrame() {
		// Lines to a pool go wherever the other shape has room for them.
		for _, offset := range []float64{math.Round(other.size()[a] * sidePort), other.size()[a]/2 + clearance} {
			positions = append(positions, opposite-offset, opposite+offset)
		}
	}
	return positions
}

// offsetCost is the cost of meeting a side elsewhere than in its middle. That suits a task, but hardly a gateway.
func (s *shape) offsetCost(across axis, position float64) (cost float64, possible bool) {
	// Further out than this, a line would only graze a circle.
	const steepest = 0.7
	offset, half := math.Abs(position-s.centre()[across]), s.size()[across]/2
	switch {
	case offset == 0:
		return 0, true
	case offset <= min(half, labelGap/2):
		return 1, true
	case s.role == pool:
		return 0, offset < half-labelGap
	case s.figure == rectangle:
		return bendCost / 2, offset < half-labelGap
	case s.figure == circle:
		return 2.5 * bendCost, offset < steepest*half
	}
	return 4 * bendCost, offset < steepest*half
}

// sideCost has sequence flows run with the process, and message flows across it.
func (s *sheet) sideCost(l *line, e end, side heading) float64 {
	sh, course := &s.shapes[l.ends[e]], s.course(l.ends[e])
	switch {
	case l.kind == association || sh.host != none:
		return 0
	case l.kind == message && side.axis == course.axis:
		return bendCost
	case l.kind == message && s.turnsItsBack(l, e, side):
		return 2 * bendCost
	case l.kind == message || side == awayFrom(e, course):
		return 0
	case side.axis == course.axis:
		return bendCost * 3 / 4
	case sh.figure == diamond:
		return 0
	}
	return bendCost / 2
}

// turnsItsBack tells whether a side of the step at one end of a line faces away from the pool at the other.
func (s *sheet) turnsItsBack(l *line, e end, side heading) bool {
	own, other := s.shapes[l.ends[e]].pool, s.shapes[l.ends[e.other()]].pool
	if own == none || other == none {
		return false
	}
	return side.sign*(s.shapes[other].side(side)-s.shapes[own].centre()[side.axis]) < 0
}

// crowdingCost is for the other lines at a port. Flows that split or merge there may share it, and so may
// those that the author let share it.
func (s *sheet) crowdingCost(l *line, self int, e end, p port, authors bool) (cost float64) {
	sh := &s.shapes[l.ends[e]]
	across := p.heading.axis.other()
	for _, k := range s.linesAt[l.ends[e]] {
		other := &s.lines[k]
		for _, f := range ends {
			if k == self || !other.visible() || other.ends[f] != l.ends[e] || authors && !other.fresh {
				continue
			}
			tip := other.end(f)
			sameSide := tip.minus(sh.centre())[p.heading.axis]*p.heading.sign > 0
			if !sameSide || math.Abs(tip[across]-p.at[across]) >= labelGap*3/2 {
				continue
			}
			switch {
			case other.kind != l.kind || f != e:
				cost += 4 * crossingCost
			case sh.figure == diamond && p.heading == awayFrom(e, s.course(l.ends[e])):
				// A branch that turns off the straight one looks as if it had no gateway.
				cost += 3 * bendCost
			default:
				cost += bendCost * 2 / 3
			}
		}
	}
	return cost
}

// guidesFor lists the old routes that a line should follow where it can: its own, and the traces at its shapes.
func (s *sheet) guidesFor(l *line) (guides []*line) {
	endsStayed := !s.rewired(l.id) && !s.shapes[l.ends[source]].fresh && !s.shapes[l.ends[target]].fresh
	if len(l.path) > 1 && l.entry != none && endsStayed {
		guides = append(guides, l)
	}
	for _, e := range ends {
		for _, k := range s.linesAt[l.ends[e]] {
			old := &s.lines[k]
			fits := old.kind == trace && old.ends[e] == l.ends[e] && s.before.lineKinds[old.id] == l.kind
			if fits && !s.shapes[l.ends[e]].fresh && !slices.Contains(guides, old) {
				guides = append(guides, old)
			}
		}
	}
	return guides
}
