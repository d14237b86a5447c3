package bpmn

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/verbatim"
)

// lanes lists each new node in the lanes in which it is drawn, or else in those of its nearest neighbour.
func (r *rewriter) lanes() {
	if !r.uses["flowNodeRef"] {
		return
	}
	var added []string
	for _, n := range r.wanted.nodes {
		if e := r.elements[n.ID]; e != nil && e.Parsed == nil {
			added = append(added, n.ID)
		}
	}
	neighbours := r.wanted.nearest(added)
	drawings := map[string]map[string]Rect{} // the bounds in the first diagram that draws each element
	for _, d := range slices.Backward(r.wanted.Diagrams) {
		bounds := boundsByElement(d)
		for id := range bounds {
			drawings[id] = bounds
		}
	}
	candidates := r.lanesByOwner()
	for _, id := range added {
		r.halt.Check()
		n := r.wanted.node[id]
		drawn := id
		if n.Host != "" { // a boundary event may hang over the edge of its host's lane
			drawn = n.Host
		}
		lanes := lanesAround(drawn, drawings[drawn], candidates[n.owner])
		if len(lanes) == 0 {
			lanes = r.lanesListing(neighbours[id])
		}
		for _, lane := range lanes {
			r.list(r.add(lane, modelSpace, "flowNodeRef"), id)
		}
	}
}

// lanesByOwner holds the lanes in which the nodes of each graph are listed. Tools differ in whether a lane lists the
// nodes of its inner lanes, and those inside its sub-processes.
func (r *rewriter) lanesByOwner() map[string][]*verbatim.Element {
	lanes := map[string][]*verbatim.Element{}
	listsInner := false
	for _, g := range r.wanted.graphs { // outer graphs come first
		for _, lane := range g.Lanes {
			e := r.editable[lane.xml]
			if e != nil && (len(childrenOf(e, "flowNodeRef")) > 0 || !hasInnerLanes(e)) {
				lanes[g.owner] = append(lanes[g.owner], e)
			}
		}
	}
	for _, n := range r.old.nodes {
		if outer, isInner := r.old.node[n.owner]; isInner && len(outer.Lanes) == 0 {
			listsInner = listsInner || len(r.lanesListing(n.ID)) > 0
		}
	}
	for _, n := range r.wanted.nodes {
		if listsInner && len(n.Lanes) == 0 {
			lanes[n.ID] = lanes[n.owner]
		}
	}
	return lanes
}

func hasInnerLanes(lane *verbatim.Element) bool {
	return slices.ContainsFunc(childrenOf(lane, "childLaneSet"), func(set *verbatim.Element) bool {
		return len(childrenOf(set, "lane")) > 0
	})
}

// lanesAround picks the lanes whose shapes hold the centre of a node's.
func lanesAround(id string, bounds map[string]Rect, lanes []*verbatim.Element) (around []*verbatim.Element) {
	centre := centreOf(bounds[id])
	for _, lane := range lanes {
		box := bounds[lane.Get("id")]
		if box.X <= centre.X && centre.X < box.X+box.Width && box.Y <= centre.Y && centre.Y < box.Y+box.Height {
			around = append(around, lane)
		}
	}
	return around
}

// lanesListing finds the lanes that listed a node in the original.
func (r *rewriter) lanesListing(id string) (lanes []*verbatim.Element) {
	for _, entry := range r.entries[id] {
		if id != "" && entry.Tag == "flowNodeRef" && !slices.Contains(lanes, entry.Parent()) {
			lanes = append(lanes, entry.Parent())
		}
	}
	return lanes
}
