package layout

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// path is a chain of edges that lies straight on one row.
type path struct {
	// from and to are its anchors: the vertices of earlier paths that it leaves and joins, each by a vertical.
	// The main path has neither, and a branch that ends by itself has no to.
	from, to *vertex
	// vertices are its own, from left to right. A path of one edge between two anchors has none.
	vertices []*vertex
	// back is true for the path of a back edge.
	back bool
	row  *row
}

func (p *path) anchors() [2]*vertex { return [2]*vertex{p.from, p.to} }

// span is a range of columns, with both its ends.
type span struct{ first, last int }

func (s span) contains(column int) bool { return s.first <= column && column <= s.last }

func (s span) overlaps(other span) bool { return other.first <= s.last && s.first <= other.last }

// span is the columns of the path's line.
func (p *path) span() span {
	start, end := p.from, p.to
	if start == nil {
		start = p.vertices[0]
	}
	if end == nil {
		end = p.vertices[len(p.vertices)-1]
	}
	return span{first: min(start.column, end.column), last: max(start.column, end.column)}
}

// decompose splits the grid into paths, each after those that it is anchored on, and inner ones before outer ones.
func (g *grid) decompose(s strategy) {
	d := &decomposer{grid: g, strategy: s}
	if s.seed != 0 {
		d.random = rand.New(rand.NewPCG(s.seed, 0)) //nolint:gosec // repeatable on purpose
	}
	g.paths = nil
	for _, v := range g.vertices {
		v.path = nil
		for _, e := range v.out {
			e.path = nil
		}
	}
	for _, source := range g.sources() {
		d.grow(&path{}, source)
	}
	d.closeLoops()
}

// sources lists the vertices that no forward edge enters: by reach, and else as the depth-first search took them.
func (g *grid) sources() (sources []*vertex) {
	for _, v := range slices.Backward(g.order) {
		if !slices.ContainsFunc(v.in, isForward) {
			sources = append(sources, v)
		}
	}
	slices.SortStableFunc(sources, func(x, y *vertex) int { return cmp.Compare(y.reach, x.reach) })
	return sources
}

type decomposer struct {
	*grid
	strategy
	// random is nil if the branches are not shuffled.
	random *rand.Rand
	// openLoops holds the back edges that leave a placed vertex and have no path yet.
	openLoops []*edge
}

// grow extends a path from a vertex until it ends or meets an earlier path, and then grows its branches.
func (d *decomposer) grow(p *path, at *vertex) {
	d.paths = append(d.paths, p)
	var branches [][]*edge // for each vertex, the edges that the path does not take
	for at != nil && at.path == nil {
		at.path = p
		p.vertices = append(p.vertices, at)
		for _, e := range at.out {
			if e.back {
				d.openLoops = append(d.openLoops, e)
			}
		}
		straight, others := d.choose(at)
		at = nil
		if straight != nil {
			straight.path = p
			branches = append(branches, others)
			at = straight.to
		}
	}
	p.to = at
	if d.loopsFirst {
		d.closeLoops()
	}
	// Of two nested blocks the inner one splits later, and it must get the nearer row.
	for _, others := range slices.Backward(branches) {
		for _, e := range others {
			e.path = &path{from: e.from}
			d.grow(e.path, e.to)
		}
	}
}

// choose picks the forward edge of a vertex that goes straight on, if it has any, and lists the others.
func (d *decomposer) choose(v *vertex) (straight *edge, others []*edge) {
	out := slices.DeleteFunc(slices.Clone(v.out), isBack)
	if len(out) == 0 {
		return nil, nil
	}
	byReach := true
	if d.random != nil {
		d.random.Shuffle(len(out), func(i, j int) { out[i], out[j] = out[j], out[i] })
		// Every other seed keeps the longest way as the main path, and varies only what hangs from it.
		byReach = v.path == d.paths[0] && d.seed%2 == 0
	}
	best := 0
	for i, e := range out {
		if e.exceptional {
			continue
		}
		if out[best].exceptional || byReach && e.to.reach > out[best].to.reach {
			best = i
		}
	}
	straight = out[best]
	return straight, slices.Delete(out, best, best+1)
}

// closeLoops adds a path for each back edge whose ends are placed. Short ones go first, so that they lie inside.
func (d *decomposer) closeLoops() {
	length := func(e *edge) int { return e.from.column - e.to.column }
	slices.SortStableFunc(d.openLoops, func(x, y *edge) int { return cmp.Compare(length(x), length(y)) })
	for _, e := range d.openLoops {
		if e.to.path != nil {
			e.path = &path{from: e.from, to: e.to, back: true}
			d.paths = append(d.paths, e.path)
		}
	}
	d.openLoops = slices.DeleteFunc(d.openLoops, func(e *edge) bool { return e.path != nil })
}
