package layout

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

type row struct {
	index int
	// pages holds where the row lies on each page.
	pages []rowOnPage
}

// position counts rows and the gaps round them from the top: row i is 2i+1, between the gaps 2i and 2i+2.
// A path that goes to a gap gets a new row there.
func (r *row) position() int { return 2*r.index + 1 }

// What a position costs. The first four lie so far apart that, in a graph of any usual size, each is worse than all
// that follow it together. The unit is a distance of one position from an anchor.
const (
	occupied  = 1 << 50 // another path has that stretch of the row
	collision = 1 << 36 // a vertical runs through a node, or along another vertical
	crossing  = 1 << 22 // a vertical crosses a line
	wrongSide = 1 << 14 // a branch lies above its anchor, or a loop below
	newRow    = 3       // more than the 2 by which, for two anchors, the gap is nearer than the row beyond it
)

// assignRows gives each path in turn its cheapest row, and returns what the crossings and collisions cost.
func (g *grid) assignRows(stop *halt.Point) (total int64) {
	g.rows = nil
	spans := make([]span, len(g.paths))
	for i, p := range g.paths {
		stop.Check()
		spans[i] = p.span()
		costs := newCosts(len(g.rows))
		for j, earlier := range g.paths[:i] {
			if spans[i].overlaps(spans[j]) {
				costs.chargeConflicts(p, earlier, spans[i], spans[j])
			}
		}
		position, cost := costs.cheapest(p)
		total += cost - cost%crossing // without the mere preferences
		if isGap := position%2 == 0; isGap {
			g.insertRow(position / 2)
		}
		p.row = g.rows[position/2]
	}
	return total
}

func (g *grid) insertRow(index int) {
	g.rows = slices.Insert(g.rows, index, &row{})
	for i, r := range g.rows {
		r.index = i
	}
}

// costs holds a cost for each position, as differences, so that a range is charged in constant time.
// Its last entry only ends ranges.
type costs []int64

func newCosts(rows int) costs { return make(costs, 2*rows+2) }

func (c costs) lastPosition() int { return len(c) - 2 }

// charge adds a cost to the positions from first to last.
func (c costs) charge(first, last int, cost int64) {
	if first <= last {
		c[first] += cost
		c[last+1] -= cost
	}
}

// chargeBeyond charges the positions that lie behind an obstacle, as seen from a viewpoint.
func (c costs) chargeBeyond(viewpoint, obstacle int, cost int64) {
	if obstacle > viewpoint {
		c.charge(obstacle+1, c.lastPosition(), cost)
	} else if obstacle < viewpoint {
		c.charge(0, obstacle-1, cost)
	}
}

// chargeConflicts charges what a new path would cross or hit of a placed one whose span overlaps its own.
func (c costs) chargeConflicts(p, placed *path, ownSpan, placedSpan span) {
	placedAt := placed.row.position()
	c.charge(placedAt, placedAt, occupied)
	// Beyond the placed path, the new one's verticals would pass its line.
	for _, anchor := range p.anchors() {
		if anchor != nil && placedSpan.contains(anchor.column) {
			c.chargeBeyond(anchor.position(), placedAt, placed.costOfVertical(anchor))
		}
	}
	// Between the placed path and its anchors, the new one's line would pass its verticals.
	for _, anchor := range placed.anchors() {
		if anchor != nil && ownSpan.contains(anchor.column) {
			top, bottom := min(anchor.position(), placedAt), max(anchor.position(), placedAt)
			c.charge(top+1, bottom-1, p.costOfVertical(anchor))
		}
	}
}

// cheapest is the topmost of the positions that cost a path least.
func (c costs) cheapest(p *path) (best int, least int64) {
	least = occupied
	var charged int64
	for position := range c.lastPosition() + 1 {
		charged += c[position]
		if cost := charged + p.preference(position, len(c)); cost < least {
			best = position
			least = cost
		}
	}
	return best, least
}

// position is that of the vertex's row.
func (v *vertex) position() int { return v.path.row.position() }

// costOfVertical is the cost of a vertical from an anchor that passes the path's line.
func (p *path) costOfVertical(anchor *vertex) int64 {
	// The branches of one gateway share its vertical.
	if p.from == anchor || p.to == anchor {
		return 0
	}
	_, hitsVertex := slices.BinarySearchFunc(p.vertices, anchor.column, func(v *vertex, column int) int {
		return cmp.Compare(v.column, column)
	})
	if s := p.span(); hitsVertex || anchor.column == s.first || anchor.column == s.last {
		return collision
	}
	return crossing
}

// preference keeps a path near its anchors, branches below them and loops above. All positions are less than limit.
func (p *path) preference(position, limit int) (cost int64) {
	first := cmp.Or(p.from, p.to)
	if first == nil {
		// A part that is joined to nothing goes to the bottom: the cost falls from twice wrongSide towards 0.
		return 2 * (int64(limit-position) * wrongSide / int64(limit))
	}
	if isGap := position%2 == 0; isGap {
		cost += newRow
	}
	if above := position < first.position(); above != p.back {
		cost += wrongSide
	}
	for _, anchor := range p.anchors() {
		if anchor != nil {
			distance := position - anchor.position()
			cost += int64(max(distance, -distance))
		}
	}
	return cost
}
