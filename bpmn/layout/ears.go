package layout

import (
	"math/rand/v2"
	"slices"
)

// ear is a path that lies on one row. It hangs from the cells from and to, which lie on earlier ears or are nil.
type ear struct {
	from, to *cell
	cells    []*cell
	back     bool
	row      *row
}

// span is the first and the last column of the ear's line.
func (e *ear) span() (lo, hi int) {
	first, last := e.from, e.to
	if first == nil {
		first = e.cells[0]
	}
	if last == nil {
		last = e.cells[len(e.cells)-1]
	}
	return min(first.column, last.column), max(first.column, last.column)
}

func (e *ear) anchors() [2]*cell { return [2]*cell{e.from, e.to} }

// plan is one way to take a sheet apart and place it.
type plan struct {
	// seed, unless 0, shuffles the branches.
	seed uint64
	// loopsFirst places each loop as soon as both its ends are placed.
	loopsFirst bool
	// stretch applies exitTies.
	stretch bool
}

// decompose splits the sheet into ears, each after those that it hangs from, and inner ones before outer ones.
func (s *sheet) decompose(p plan) {
	d := &decomposer{sheet: s, plan: p}
	if p.seed != 0 {
		d.random = rand.New(rand.NewPCG(p.seed, 0)) //nolint:gosec // repeatable on purpose
	}
	s.ears = nil
	for _, c := range s.cells {
		c.ear = nil
		for _, e := range c.out {
			e.ear = nil
		}
	}
	roots := slices.DeleteFunc(slices.Clone(s.order), func(c *cell) bool { return slices.ContainsFunc(c.in, func(e *edge) bool { return !e.back }) })
	slices.Reverse(roots)
	slices.SortStableFunc(roots, func(x, y *cell) int { return y.reach - x.reach })
	for _, c := range roots {
		d.grow(&ear{}, c)
	}
	d.closeLoops()
}

type decomposer struct {
	*sheet
	plan
	random *rand.Rand
	loops  []*edge
}

// branches lists a cell's forward edges, the one for the straight path first.
func (d *decomposer) branches(c *cell) []*edge {
	out := slices.DeleteFunc(slices.Clone(c.out), func(e *edge) bool { return e.back })
	if d.random != nil {
		d.random.Shuffle(len(out), func(i, j int) { out[i], out[j] = out[j], out[i] })
	}
	best := 0
	for i, e := range out {
		if !e.aside && (out[best].aside || e.to.reach > out[best].to.reach && (c.ear == d.ears[0] && d.seed%2 == 0 || d.random == nil)) {
			best = i
		}
	}
	if len(out) > 0 {
		first := out[best]
		out = slices.Insert(slices.Delete(out, best, best+1), 0, first)
	}
	return out
}

func (d *decomposer) grow(e *ear, at *cell) {
	d.ears = append(d.ears, e)
	var rest [][]*edge
	for at != nil && at.ear == nil {
		at.ear, e.cells = e, append(e.cells, at)
		for _, out := range at.out {
			if out.back {
				d.loops = append(d.loops, out)
			}
		}
		out := d.branches(at)
		if at = nil; len(out) > 0 {
			out[0].ear, at, rest = e, out[0].to, append(rest, out[1:])
		}
	}
	if e.to = at; d.loopsFirst {
		d.closeLoops()
	}
	for _, out := range slices.Backward(rest) {
		for _, branch := range out {
			branch.ear = &ear{from: branch.from}
			d.grow(branch.ear, branch.to)
		}
	}
}

// closeLoops adds an ear for each back edge whose ends are placed, short ones first.
func (d *decomposer) closeLoops() {
	slices.SortStableFunc(d.loops, func(x, y *edge) int { return x.from.column - x.to.column - y.from.column + y.to.column })
	d.loops = slices.DeleteFunc(d.loops, func(e *edge) bool {
		if e.to.ear != nil {
			e.ear = &ear{from: e.from, to: e.to, back: true}
			d.ears = append(d.ears, e.ear)
		}
		return e.ear != nil
	})
}
