package bpmn

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/beevik/etree"
)

// settleAssociations ties the notes of removed elements to their nearest neighbours. Other associations of such
// elements go with them.
func (c *change) settleAssociations() {
	isNote := map[string]bool{}
	for _, g := range c.wanted.graphs {
		for _, note := range g.Notes {
			isNote[note.ID] = true
		}
	}
	heirs := c.old.nearest(slices.Sorted(maps.Keys(c.gone)))
	var moved []*Flow
	stays := map[string]bool{}
	for _, g := range c.wanted.graphs {
		var kept []*Flow
		for _, a := range g.Associations {
			switch {
			case !c.gone[a.Source] && !c.gone[a.Target]:
			case isNote[a.Target] && heirs[a.Source] != "":
				a.Source = heirs[a.Source]
				moved = append(moved, a)
			case isNote[a.Source] && heirs[a.Target] != "":
				a.Target = heirs[a.Target]
				moved = append(moved, a)
			default:
				continue
			}
			kept = append(kept, a)
			stays[a.ID] = true
		}
		g.Associations = kept
	}
	for _, a := range c.old.associations {
		if a.ID != "" && !stays[a.ID] {
			c.gone[a.ID] = true
		}
	}
	if len(moved) > 0 {
		c.redraw(moved)
	}
}

// redraw gives each of the associations that was drawn a straight line between its ends.
func (c *change) redraw(associations []*Flow) {
	wasDrawn := map[string]bool{}
	for _, d := range c.old.Diagrams {
		for _, edge := range d.Edges {
			wasDrawn[edge.Element] = edge.Element != ""
		}
	}
	redrawn := map[string]bool{}
	for _, a := range associations {
		redrawn[a.ID] = wasDrawn[a.ID]
	}
	for _, d := range c.wanted.Diagrams {
		d.Edges = slices.DeleteFunc(d.Edges, func(edge Edge) bool { return redrawn[edge.Element] })
		bounds := boundsByElement(d)
		for _, a := range associations {
			source, hasSource := bounds[a.Source]
			target, hasTarget := bounds[a.Target]
			if redrawn[a.ID] && hasSource && hasTarget {
				points := []Point{c.outline(a.Source, source, target), c.outline(a.Target, target, source)}
				d.Edges = append(d.Edges, Edge{Element: a.ID, Points: points})
			}
		}
	}
}

func boundsByElement(d *Diagram) map[string]Rect {
	bounds := map[string]Rect{}
	for _, s := range slices.Backward(d.Shapes) { // the first shape of an element counts
		bounds[s.Element] = s.Bounds
	}
	return bounds
}

func centreOf(box Rect) Point { return Point{X: box.X + box.Width/2, Y: box.Y + box.Height/2} }

// outline is where the line from the centre of an element's box to that of another crosses the element's outline.
func (c *change) outline(id string, box, other Rect) Point {
	from, to := centreOf(box), centreOf(other)
	// The way to the other centre, in halves of the box. A size of 0 counts as 1.
	across := math.Abs(to.X-from.X) / max(box.Width/2, 1)
	down := math.Abs(to.Y-from.Y) / max(box.Height/2, 1)
	reach := max(across, down)
	if n, isNode := c.wanted.node[id]; isNode && n.Kind.IsEvent() {
		reach = math.Hypot(across, down)
	} else if isNode && n.Kind.IsGateway() {
		reach = across + down
	}
	reach = cmp.Or(reach, 1)
	return Point{X: math.Round(from.X + (to.X-from.X)/reach), Y: math.Round(from.Y + (to.Y-from.Y)/reach)}
}

// associations matches by the XML, since associations need no ids.
func (r *rewriter) associations() {
	wanted := map[*etree.Element]heldFlow{}
	for _, a := range r.wanted.associations {
		wanted[a.xml] = a
	}
	for _, old := range r.old.associations {
		e := r.editable[old.xml]
		if a, kept := wanted[old.xml]; kept {
			r.ends(e, old.Flow, a.Flow)
		} else {
			e.Remove()
		}
	}
}
