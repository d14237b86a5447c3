package amend

import "math"

// spotsApart puts a chain that no flow ties to anything, such as an event sub-process, under or above its siblings.
func (s *sheet) spotsApart(c chain) (spots []spot) {
	first, h := &s.shapes[c.first()], s.course(c.first())
	a, across := h.axis, h.axis.other()
	row := s.rowOf(c.nodes, h)
	hull := row.hull()
	content, hasContent := s.siblingsOf(c.first())
	if !hasContent {
		origin := originIn(content, hull, h)
		frame := s.frameAt(first.parent, origin)
		return []spot{{origin: origin, heading: h, cut: cut{across, origin[across]}, frame: frame, slides: true}}
	}
	columns := append(s.columns(c, row, a), s.columnsForContent(c.first(), a)...)
	aligned := len(columns)
	start := content.side(h.reversed()) - hull.side(h.reversed())
	finish := content.side(h) - hull.side(h)
	columns = append(columns, start, math.Round((start+finish)/2), finish)
	for k, column := range columns {
		for _, side := range []heading{{across, 1}, {across, -1}} {
			origin := a.at(column, content.side(side)+side.sign*leastGap-hull.side(side.reversed()))
			at := spot{origin: origin, heading: h, cut: cut{across, content.side(side) + side.sign}, slides: true}
			at.frame = s.frameAt(first.parent, a.at(content.centre()[a], content.side(side)))
			at.cost = float64(max(0, k-aligned+1)) * unusualCost / 3
			if side.sign < 0 {
				at.cost += unusualCost
			}
			spots = append(spots, at)
		}
	}
	return spots
}

// originIn puts the hull of a row at the start of an empty room, halfway across.
func originIn(room, hull box, h heading) point {
	origin := room.centre().minus(hull.centre())
	origin[h.axis] = room.side(h.reversed()) + h.sign*indent - hull.side(h.reversed())
	return point{math.Round(origin[0]), math.Round(origin[1])}
}

// columnsForContent lists centres for a new sub-process at which its first node faces a partner.
func (s *sheet) columnsForContent(i int, a axis) (origins []float64) {
	for _, n := range s.shapes[i].node.Nodes {
		j := s.find(n.ID)
		if j == none || s.shapes[i].role != subProcess || len(s.neighbours(j, sequence, source)) > 0 {
			continue
		}
		inner := s.rowOf(s.chainFrom(j, target), s.course(i)).hull()
		offset := originIn(s.shapes[i].interior(), inner, s.course(i)).minus(s.shapes[i].centre())
		for _, partner := range s.partners(j) {
			return append(origins, s.shapes[partner].centre()[a]-offset[a])
		}
	}
	return nil
}

// siblingsOf is the box round the placed nodes of a node's process. If there are none, it is the room for them.
func (s *sheet) siblingsOf(i int) (content box, found bool) {
	owner := s.after.owners[s.shapes[i].id]
	var everything box
	for j := range s.shapes {
		sh := &s.shapes[j]
		if sh.waiting {
			continue
		}
		everything = everything.union(sh.box)
		if sh.node != nil && s.after.owners[sh.id] == owner {
			if !found {
				content, found = sh.box, true
			}
			content = content.union(sh.box)
		}
	}
	switch parent := s.shapes[i].parent; {
	case found:
		return content, true
	case parent != none:
		return s.shapes[parent].interior(), false
	}
	const room = 300
	corner := point{everything.low[horizontal], everything.high[vertical]}
	return box{corner, corner.plus(point{2 * room, room})}, false
}
