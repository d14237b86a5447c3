package layout

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// constraint asks that one vertex stand at least so many columns after another. The two may be in different grids.
type constraint struct {
	before, after *vertex
	distance      int
}

// assignColumns gives each vertex the least column that its edges and the constraints allow. It is a topological sort
// by Kahn's method. Constraints that form a cycle, as when two pools each wait for the other, are dropped.
func assignColumns(stop *halt.Point, grids []*grid, constraints []constraint) {
	l := newLayering(grids, constraints)
	unreleased := l.all
	for {
		for len(l.ready) > 0 {
			stop.Check()
			next := l.ready[0]
			l.ready = l.ready[1:]
			l.pushSuccessors(next)
		}
		unreleased = slices.DeleteFunc(unreleased, func(w *waiting) bool { return w.released })
		if len(unreleased) == 0 {
			return
		}
		// Forward edges form no cycle, so some vertex waits for constraints alone.
		stuck := unreleased[slices.IndexFunc(unreleased, func(w *waiting) bool { return w.edges == 0 })]
		stuck.constraints = 0
		l.releaseIfFree(stuck)
	}
}

// layering is the state of assignColumns.
type layering struct {
	all []*waiting
	of  map[*vertex]*waiting
	// ready holds the vertices whose columns are final, but have not been passed on to their successors.
	ready []*waiting
}

// waiting is a vertex with the numbers of forward edges and of constraints that may yet push it to the right.
type waiting struct {
	*vertex
	edges, constraints int
	released           bool
	// leaving holds the constraints in which the vertex comes before.
	leaving []constraint
}

func newLayering(grids []*grid, constraints []constraint) *layering {
	l := &layering{of: map[*vertex]*waiting{}}
	for _, g := range grids {
		for _, v := range g.order {
			v.column = 0
			w := &waiting{vertex: v}
			for _, e := range v.in {
				if !e.back {
					w.edges++
				}
			}
			l.all = append(l.all, w)
			l.of[v] = w
		}
	}
	for _, c := range constraints {
		if c.before != c.after {
			before := l.of[c.before]
			before.leaving = append(before.leaving, c)
			l.of[c.after].constraints++
		}
	}
	for _, w := range l.all {
		l.releaseIfFree(w)
	}
	return l
}

func (l *layering) releaseIfFree(w *waiting) {
	if w.edges == 0 && w.constraints == 0 {
		w.released = true
		l.ready = append(l.ready, w)
	}
}

func (l *layering) pushSuccessors(w *waiting) {
	for _, e := range w.out {
		if !e.back {
			next := l.of[e.to]
			next.column = max(next.column, w.column+1)
			next.edges--
			l.releaseIfFree(next)
		}
	}
	for _, c := range w.leaving {
		// A vertex that is released already has had its constraints dropped.
		if next := l.of[c.after]; !next.released {
			next.column = max(next.column, w.column+c.distance)
			next.constraints--
			l.releaseIfFree(next)
		}
	}
}

// isolateGateways gives each gateway and junction a column that no other vertex of its grid has.
func isolateGateways(grids []*grid) {
	slots := map[*vertex]int{}
	for _, g := range grids {
		lastSlot := map[int]int{} // by column
		for _, v := range g.order {
			if v.takesVerticals() {
				lastSlot[v.column]++
				slots[v] = lastSlot[v.column]
			}
		}
	}
	splitColumns(grids, slots)
}

// isolateMessages gives the two ends of each message a column to themselves, so that its flow has a clear way.
func isolateMessages(grids []*grid, messages []constraint) {
	slots := map[*vertex]int{}
	for i, m := range messages {
		if slots[m.before] == 0 && slots[m.after] == 0 {
			slots[m.before] = i + 1
			slots[m.after] = i + 1
		}
	}
	// A node with several messages can line up with only one. The other ends get slots after all those above.
	for i, m := range messages {
		spare := len(messages) + i + 1
		slots[m.before] = cmp.Or(slots[m.before], spare)
		slots[m.after] = cmp.Or(slots[m.after], spare)
	}
	splitColumns(grids, slots)
}

// splitColumns splits each column into one for each slot that its vertices use. A vertex without a slot has slot 0.
func splitColumns(grids []*grid, slots map[*vertex]int) {
	type place struct{ column, slot int }
	compare := func(x, y place) int { return cmp.Or(cmp.Compare(x.column, y.column), cmp.Compare(x.slot, y.slot)) }
	var places []place
	for _, g := range grids {
		for _, v := range g.order {
			places = append(places, place{v.column, slots[v]})
		}
	}
	slices.SortFunc(places, compare)
	places = slices.Compact(places)
	for _, g := range grids {
		for _, v := range g.order {
			v.column, _ = slices.BinarySearchFunc(places, place{v.column, slots[v]}, compare)
		}
	}
}

// exitConstraints makes each branch that never returns end before the block or loop that it leaves does, so that it
// need not cross the line that closes that.
func (g *grid) exitConstraints() (constraints []constraint) {
	for _, p := range g.paths {
		if p.from == nil || p.to != nil {
			continue
		}
		if end := endOfBlock(p.from); end != nil {
			last := p.vertices[len(p.vertices)-1]
			constraints = append(constraints, constraint{before: last, after: end, distance: 1})
		}
	}
	return constraints
}

// endOfBlock is the next vertex after v at which flows merge or loop back. It is nil if there is none.
func endOfBlock(v *vertex) *vertex {
	p := v.path
	for _, later := range p.vertices[slices.Index(p.vertices, v)+1:] {
		if len(later.in) > 1 || slices.ContainsFunc(later.out, isBack) {
			return later
		}
	}
	// A branch of a branch that never returns is still inside the block that the first one leaves.
	if p.to == nil && p.from != nil {
		return endOfBlock(p.from)
	}
	return p.to
}
