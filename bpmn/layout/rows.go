package layout

import (
	"cmp"
	"slices"
)

type row struct {
	index int
	// up, down and y hold, for each page, the room that the row needs round its line, and where that line is.
	up, down, y []float64
}

// What a position costs. Each is worse than any number of the next.
const (
	occupied  = 1 << 50
	collision = 1 << 36
	crossing  = 1 << 22
	wrongSide = 1 << 14
	newRow    = 3
)

// position counts rows and the gaps round them: row i is 2i+1.
func (r *row) position() int { return 2*r.index + 1 }

// costs holds a cost for each position, as differences, so that a range is charged in constant time.
type costs []int64

func (c costs) charge(from, to int, cost int64) {
	if from <= to {
		c[from] += cost
		c[to+1] -= cost
	}
}

// beyond charges the positions that lie past one, seen from another.
func (c costs) beyond(seen, past int, cost int64) {
	if past > seen {
		c.charge(past+1, len(c)-2, cost)
	} else if past < seen {
		c.charge(0, past-1, cost)
	}
}

// meets is the cost of a vertical from the anchor passing the line of an ear that spans its column.
func (e *ear) meets(anchor *cell) int64 {
	if e.from == anchor || e.to == anchor {
		return 0
	}
	_, onCell := slices.BinarySearchFunc(e.cells, anchor.column, func(c *cell, column int) int { return cmp.Compare(c.column, column) })
	if lo, hi := e.span(); onCell || anchor.column == lo || anchor.column == hi {
		return collision
	}
	return crossing
}

// placeEars gives each ear its cheapest row, and returns what the crossings and collisions cost.
func (s *sheet) placeEars(stopped func() error) (total int64) {
	s.rows = nil
	spans := make([][2]int, len(s.ears))
	for i, e := range s.ears {
		if spans[i][0], spans[i][1] = e.span(); stopped() != nil {
			return 0
		}
		c := make(costs, 2*len(s.rows)+2)
		for j, other := range s.ears[:i] {
			if spans[j][0] <= spans[i][1] && spans[i][0] <= spans[j][1] {
				c.conflicts(e, other, spans[i], spans[j])
			}
		}
		best, least, sum := 0, int64(occupied), int64(0)
		for position := range len(c) - 1 {
			if sum += c[position]; sum+e.preference(position, len(c)) < least {
				best, least = position, sum+e.preference(position, len(c))
			}
		}
		if total += least / crossing * crossing; best%2 == 0 {
			s.rows = slices.Insert(s.rows, best/2, &row{})
			for index, r := range s.rows {
				r.index = index
			}
		}
		e.row = s.rows[best/2]
	}
	return total
}

// conflicts charges what an ear would cross or hit of another whose span overlaps its own.
func (c costs) conflicts(e, other *ear, span, otherSpan [2]int) {
	at := other.row.position()
	c.charge(at, at, occupied)
	for _, anchor := range e.anchors() {
		if anchor != nil && otherSpan[0] <= anchor.column && anchor.column <= otherSpan[1] {
			c.beyond(anchor.ear.row.position(), at, other.meets(anchor))
		}
	}
	for _, anchor := range other.anchors() {
		if anchor != nil && span[0] <= anchor.column && anchor.column <= span[1] {
			from := anchor.ear.row.position()
			c.charge(min(from, at)+1, max(from, at)-1, e.meets(anchor))
		}
	}
}

// preference keeps an ear near its ends, branches below them and loops above.
func (e *ear) preference(position, count int) (cost int64) {
	if position%2 == 0 {
		cost = newRow
	}
	anchor := cmp.Or(e.from, e.to)
	if anchor == nil {
		return int64(count-position) * wrongSide / int64(count) * 2
	}
	if e.back != (position < anchor.ear.row.position()) {
		cost += wrongSide
	}
	for _, end := range e.anchors() {
		if end != nil {
			cost += int64(max(position-end.ear.row.position(), end.ear.row.position()-position))
		}
	}
	return cost
}

// arrange finds columns and rows for sheets that share their columns, and measures them. It reports whether it
// was allowed to finish.
func (d *drawing) arrange(sheets []*sheet, ties []tie, pageWidth float64) bool {
	try := func(p plan, isolated bool) (cost int64) {
		number(sheets, ties)
		all := slices.Clip(ties)
		for _, s := range sheets {
			if s.decompose(p); p.stretch {
				all = append(all, s.exitTies()...)
			}
		}
		if p.stretch {
			number(sheets, all)
		}
		if len(ties) > 0 {
			spread(sheets, ties)
		}
		if isolated {
			isolate(sheets)
		}
		for _, s := range sheets {
			cost += s.placeEars(d.stopped)
		}
		return cost
	}
	size := 1
	for _, s := range sheets {
		size += len(s.cells)
	}
	// Large graphs get few tries, so that the time stays about linear.
	const effort, mostPlans = 4000, 48
	var best plan
	bestIsolated, least, last := false, int64(occupied), false
	for _, isolated := range []bool{false, true} {
		for n := 0; n < min(max(effort/size, 2), mostPlans) && least > 0; n++ {
			p := plan{seed: uint64(n / 4), loopsFirst: n%2 == 1, stretch: n%4 >= 2}
			cost := try(p, isolated)
			if last = cost < least; last {
				best, bestIsolated, least = p, isolated, cost
			}
		}
		if least < collision {
			break
		}
	}
	if !last {
		try(best, bestIsolated)
	}
	if d.stopped() != nil {
		return false
	}
	measure(sheets, pageWidth)
	return true
}
