package layout

import (
	"cmp"
	"slices"
)

// tie asks that one cell stand at least so many columns after another.
type tie struct {
	before, after *cell
	distance      int
}

// number gives each cell the least column that its edges and the ties allow. Ties that form a cycle are dropped.
func number(sheets []*sheet, ties []tie) {
	waiting, tied, leaving := map[*cell]int{}, map[*cell]int{}, map[*cell][]tie{}
	for _, t := range ties {
		if t.before == t.after {
			continue
		}
		tied[t.after]++
		leaving[t.before] = append(leaving[t.before], t)
	}
	var ready, held []*cell
	release := func(c *cell) {
		if waiting[c] == 0 && tied[c] == 0 {
			ready, waiting[c] = append(ready, c), -1
		}
	}
	for _, s := range sheets {
		for _, c := range s.order {
			for _, e := range c.in {
				if !e.back {
					waiting[c]++
				}
			}
			c.column, held = 0, append(held, c)
			release(c)
		}
	}
	for {
		for ; len(ready) > 0; ready = ready[1:] {
			c := ready[0]
			for _, e := range c.out {
				if !e.back {
					e.to.column = max(e.to.column, c.column+1)
					waiting[e.to]--
					release(e.to)
				}
			}
			for _, t := range leaving[c] {
				if waiting[t.after] >= 0 {
					t.after.column = max(t.after.column, c.column+t.distance)
					tied[t.after]--
					release(t.after)
				}
			}
		}
		if held = slices.DeleteFunc(held, func(c *cell) bool { return waiting[c] < 0 }); len(held) == 0 {
			return
		}
		c := held[slices.IndexFunc(held, func(c *cell) bool { return waiting[c] == 0 })]
		tied[c] = 0
		release(c)
	}
}

// isolate gives each gateway and junction a column that no other cell of its sheet has.
func isolate(sheets []*sheet) {
	slot := map[*cell]int{}
	for _, s := range sheets {
		used := map[int]int{}
		for _, c := range s.order {
			if c.turns() {
				used[c.column]++
				slot[c] = used[c.column]
			}
		}
	}
	widen(sheets, slot)
}

// spread gives the two ends of each message a column to themselves, so that its flow has a clear way.
func spread(sheets []*sheet, messages []tie) {
	slot := map[*cell]int{}
	for i, t := range messages {
		if slot[t.before] == 0 && slot[t.after] == 0 {
			slot[t.before], slot[t.after] = i+1, i+1
		}
	}
	for i, t := range messages {
		slot[t.before], slot[t.after] = cmp.Or(slot[t.before], len(messages)+i+1), cmp.Or(slot[t.after], len(messages)+i+1)
	}
	widen(sheets, slot)
}

// widen splits each column into the slots that its cells use. Cells without a slot have number 0.
func widen(sheets []*sheet, slot map[*cell]int) {
	var used [][2]int
	for _, s := range sheets {
		for _, c := range s.order {
			used = append(used, [2]int{c.column, slot[c]})
		}
	}
	order := func(x, y [2]int) int { return slices.Compare(x[:], y[:]) }
	slices.SortFunc(used, order)
	used = slices.Compact(used)
	for _, s := range sheets {
		for _, c := range s.order {
			c.column, _ = slices.BinarySearchFunc(used, [2]int{c.column, slot[c]}, order)
		}
	}
}

// exitTies keeps each branch that never returns inside the block or loop that it leaves, so that it need not cross
// the line that closes that.
func (s *sheet) exitTies() (ties []tie) {
	var closing func(c *cell) *cell
	closing = func(c *cell) *cell {
		e := c.ear
		for _, later := range e.cells[slices.Index(e.cells, c)+1:] {
			if len(later.in) > 1 || slices.ContainsFunc(later.out, func(e *edge) bool { return e.back }) {
				return later
			}
		}
		if e.to == nil && e.from != nil {
			return closing(e.from)
		}
		return e.to
	}
	for _, e := range s.ears {
		if e.from != nil && e.to == nil {
			if end := closing(e.from); end != nil {
				ties = append(ties, tie{e.cells[len(e.cells)-1], end, 1})
			}
		}
	}
	return ties
}
