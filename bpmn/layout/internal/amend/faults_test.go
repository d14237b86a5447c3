package amend_test

import (
	"maps"
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// picture judges a diagram by comparing everything with everything. It shares no code with the package.
type picture struct {
	shapes map[string]bpmn.Shape
	edges  map[string]bpmn.Edge
	nodes  map[string]*bpmn.Node
	flows  map[string]*bpmn.Flow
	// parents holds the sub-process or pool of each node, and frames marks the pools, lanes and groups.
	parents map[string]string
	frames  map[string]bool
	// lanes holds the lanes of each node's own process or sub-process.
	lanes map[string][]*bpmn.Element
}

func pictureOf(doc *bpmn.Document, d *bpmn.Diagram) *picture {
	p := &picture{
		shapes: map[string]bpmn.Shape{}, edges: map[string]bpmn.Edge{}, nodes: map[string]*bpmn.Node{},
		flows: map[string]*bpmn.Flow{}, parents: map[string]string{}, frames: map[string]bool{},
		lanes: map[string][]*bpmn.Element{},
	}
	for _, s := range d.Shapes {
		p.shapes[s.Element] = s
	}
	for _, e := range d.Edges {
		p.edges[e.Element] = e
	}
	pools := map[string]string{}
	for _, c := range doc.Collaborations {
		p.add(&c.Graph, "")
		for _, f := range c.MessageFlows {
			p.flows[f.ID] = f
		}
		for _, participant := range c.Participants {
			p.frames[participant.ID] = true
			if p.has(participant.ID) {
				pools[participant.Process] = participant.ID
			}
		}
	}
	for _, process := range doc.Processes {
		p.frames[process.ID] = true
		p.add(&process.Graph, pools[process.ID])
	}
	return p
}

func (p *picture) add(g *bpmn.Graph, parent string) {
	// Some tools write the bounds of lanes relative to their pool, which makes them meaningless here.
	lanes := slices.DeleteFunc(slices.Clone(g.Lanes), func(lane *bpmn.Element) bool {
		return p.has(parent) && !contains(grown(p.box(parent), 5), p.box(lane.ID))
	})
	for _, n := range g.Nodes {
		p.nodes[n.ID], p.parents[n.ID], p.lanes[n.ID] = n, parent, lanes
		if p.hides(n) {
			for inner := range n.AllNodes {
				delete(p.shapes, inner.ID)
			}
			for inner := range n.Walk {
				for _, f := range inner.Flows {
					delete(p.edges, f.ID)
				}
			}
		}
		p.add(&n.Graph, n.ID)
	}
	for _, f := range g.Flows {
		p.flows[f.ID] = f
	}
	for _, frame := range slices.Concat(g.Lanes, g.Groups) {
		p.frames[frame.ID] = true
	}
}

// hides tells whether a sub-process is collapsed, so that viewers leave out the shapes of its content.
func (p *picture) hides(n *bpmn.Node) bool {
	isInside := func(inner *bpmn.Node) bool { return contains(p.box(n.ID), p.box(inner.ID)) }
	return p.has(n.ID) && !p.shapes[n.ID].Expanded && !slices.ContainsFunc(n.Nodes, isInside)
}

func (p *picture) has(id string) bool { return p.shapes[id].Element != "" }

func (p *picture) box(id string) bpmn.Rect { return p.shapes[id].Bounds }

func (p *picture) centre(id string) bpmn.Point { return centre(p.box(id)) }

func centre(b bpmn.Rect) bpmn.Point { return bpmn.Point{X: b.X + b.Width/2, Y: b.Y + b.Height/2} }

func (p *picture) within(id, outer string) bool {
	return id != "" && (p.parents[id] == outer || p.within(p.parents[id], outer))
}

func grown(b bpmn.Rect, by float64) bpmn.Rect {
	return bpmn.Rect{X: b.X - by, Y: b.Y - by, Width: b.Width + 2*by, Height: b.Height + 2*by}
}

func overlap(a, b bpmn.Rect) bool {
	return a.X < b.X+b.Width && b.X < a.X+a.Width && a.Y < b.Y+b.Height && b.Y < a.Y+a.Height
}

func holds(b bpmn.Rect, p bpmn.Point) bool { return overlap(b, bpmn.Rect{X: p.X, Y: p.Y}) }

func contains(outer, inner bpmn.Rect) bool {
	outer = grown(outer, 0.01)
	return holds(outer, bpmn.Point{X: inner.X, Y: inner.Y}) &&
		holds(outer, bpmn.Point{X: inner.X + inner.Width, Y: inner.Y + inner.Height})
}

func onOutline(b bpmn.Rect, p bpmn.Point) bool {
	return holds(grown(b, 2), p) && !holds(grown(b, -min(b.Width, b.Height)/3-1), p)
}

// pierces walks along an edge in small steps.
func pierces(e bpmn.Edge, b bpmn.Rect) bool {
	for i := 1; i < len(e.Points); i++ {
		from, to := e.Points[i-1], e.Points[i]
		reach := bpmn.Rect{
			X: min(from.X, to.X), Y: min(from.Y, to.Y), Width: math.Abs(to.X - from.X), Height: math.Abs(to.Y - from.Y),
		}
		if !overlap(reach, b) {
			continue
		}
		steps := math.Ceil(reach.Width + reach.Height)
		for k := 0.0; k <= steps; k++ {
			if holds(b, bpmn.Point{X: from.X + (to.X-from.X)*k/steps, Y: from.Y + (to.Y-from.Y)*k/steps}) {
				return true
			}
		}
	}
	return false
}

func slanted(e bpmn.Edge) bool {
	for i := 1; i < len(e.Points); i++ {
		if min(math.Abs(e.Points[i].X-e.Points[i-1].X), math.Abs(e.Points[i].Y-e.Points[i-1].Y)) > 0.01 {
			return true
		}
	}
	return false
}

// coincide tells whether two edges run on top of each other for a stretch.
func coincide(e, f bpmn.Edge) bool {
	shared := func(a, b, c, d float64) bool { return min(max(a, b), max(c, d))-max(min(a, b), min(c, d)) > 5 }
	for i := 1; i < len(e.Points); i++ {
		for j := 1; j < len(f.Points); j++ {
			a, b, c, d := e.Points[i-1], e.Points[i], f.Points[j-1], f.Points[j]
			if a.X == b.X && c.X == d.X && math.Abs(a.X-c.X) < 2 && shared(a.Y, b.Y, c.Y, d.Y) ||
				a.Y == b.Y && c.Y == d.Y && math.Abs(a.Y-c.Y) < 2 && shared(a.X, b.X, c.X, d.X) {
				return true
			}
		}
	}
	return false
}

// faults lists what no amendment may add, and blemishes what it may add only rarely.
func (p *picture) faults() (faults, blemishes []string) {
	for _, id := range slices.Sorted(maps.Keys(p.nodes)) {
		faults = append(faults, p.faultsOfNode(p.nodes[id])...)
	}
	ids := slices.Sorted(maps.Keys(p.flows))
	for i, id := range ids {
		f := p.flows[id]
		faults = append(faults, p.faultsOfFlow(f)...)
		for _, other := range ids[:i] {
			g := p.flows[other]
			if f.Source != g.Source && f.Target != g.Target && coincide(p.edges[id], p.edges[other]) {
				blemishes = append(blemishes, id+" runs on "+other)
			}
		}
	}
	return faults, append(blemishes, p.hiddenLabels()...)
}

func (p *picture) faultsOfNode(n *bpmn.Node) (faults []string) {
	if !p.has(n.ID) {
		return nil
	}
	box := p.box(n.ID)
	if parent := p.parents[n.ID]; p.has(parent) && !contains(p.box(parent), box) {
		faults = append(faults, n.ID+" sticks out of "+parent)
	}
	if p.has(n.Host) && (!overlap(box, p.box(n.Host)) || contains(p.box(n.Host), box)) {
		faults = append(faults, n.ID+" is off its host")
	}
	for _, lane := range p.lanes[n.ID] {
		if n.Host == "" && overlap(grown(box, -1), p.box(lane.ID)) && !contains(p.box(lane.ID), box) {
			faults = append(faults, n.ID+" sticks out of "+lane.ID)
		}
	}
	for id, s := range p.shapes {
		related := id == n.ID || id == n.Host || p.nodes[id] != nil && p.nodes[id].Host == n.ID ||
			p.within(id, n.ID) || p.within(n.ID, id) ||
			p.nodes[id] == nil && len(n.Nodes) > 0 && contains(box, s.Bounds)
		if !related && !p.frames[id] && !p.frames[n.ID] && overlap(grown(box, -0.01), s.Bounds) {
			faults = append(faults, n.ID+" overlaps "+id)
		}
	}
	return faults
}

func (p *picture) faultsOfFlow(f *bpmn.Flow) (faults []string) {
	e := p.edges[f.ID]
	if !p.has(f.Source) || !p.has(f.Target) {
		return nil
	}
	if len(e.Points) < 2 {
		return []string{f.ID + " is not drawn"}
	}
	if !onOutline(p.box(f.Source), e.Points[0]) || !onOutline(p.box(f.Target), e.Points[len(e.Points)-1]) {
		faults = append(faults, f.ID+" misses an end")
	}
	if slanted(e) {
		faults = append(faults, f.ID+" is slanted")
	}
	for id, s := range p.shapes {
		box := grown(s.Bounds, -2)
		if id == f.Source || id == f.Target {
			box = grown(s.Bounds, -min(s.Bounds.Width, s.Bounds.Height)/3-1)
		}
		if !p.frames[id] && !p.within(f.Source, id) && !p.within(f.Target, id) && pierces(e, box) {
			faults = append(faults, f.ID+" runs through "+id)
		}
	}
	return faults
}

func (p *picture) hiddenLabels() (blemishes []string) {
	labels := map[string]bpmn.Rect{}
	add := func(id, name string, bounds bpmn.Rect) {
		if text := metrics.Label(name); text.Width > 0 && bounds.Width > 0 {
			text.X, text.Y = centre(bounds).X-text.Width/2, bounds.Y
			labels[id] = grown(text, -2)
		}
	}
	for id, n := range p.nodes {
		if !n.Kind.IsActivity() {
			add(id, n.Name, p.shapes[id].Label)
		}
	}
	for id, f := range p.flows {
		add(id, f.Name, p.edges[id].Label)
	}
	for id, label := range labels {
		for other, n := range p.nodes {
			if other != id && len(n.Nodes) == 0 && !p.frames[other] && overlap(label, grown(p.box(other), -5)) {
				blemishes = append(blemishes, "the label of "+id+" lies on "+other)
			}
		}
		for other, e := range p.edges {
			if pierces(e, label) {
				blemishes = append(blemishes, other+" strikes the label of "+id)
			}
		}
		for other, box := range labels {
			if other < id && overlap(label, box) {
				blemishes = append(blemishes, "the labels of "+id+" and "+other+" overlap")
			}
		}
	}
	return blemishes
}

// newFaults lists what is wrong with the diagrams after an edit, but was not before.
func newFaults(before, after *bpmn.Document) (faults, blemishes []string) {
	for i, d := range after.Diagrams {
		was, is := pictureOf(before, before.Diagrams[i]), pictureOf(after, d)
		for _, id := range was.impliedFrames() {
			is.frames[id] = true
		}
		oldFaults, oldBlemishes := was.faults()
		oldFaults = append(oldFaults, is.inheritedSlants(was)...)
		allFaults, allBlemishes := is.faults()
		faults = append(faults, is.changedLanes(was)...)
		faults = append(faults, without(allFaults, oldFaults)...)
		blemishes = append(blemishes, without(allBlemishes, oldBlemishes)...)
	}
	return faults, blemishes
}

// impliedFrames lists the shapes round nodes that are not theirs, as an expanded call activity is.
func (p *picture) impliedFrames() (ids []string) {
	for id, s := range p.shapes {
		for inner := range p.nodes {
			if inner != id && p.has(inner) && !p.within(inner, id) && contains(s.Bounds, p.box(inner)) {
				ids = append(ids, id)
			}
		}
	}
	return ids
}

// inheritedSlants excuses a flow that has taken over a slanted route of the author's to or from the same node.
func (p *picture) inheritedSlants(was *picture) (faults []string) {
	for id, f := range p.flows {
		for _, old := range was.flows {
			is := p.flows[old.ID]
			gaveUp := is == nil || is.Source != old.Source || is.Target != old.Target
			if gaveUp && slanted(was.edges[old.ID]) && (f.Source == old.Source || f.Target == old.Target) {
				faults = append(faults, id+" is slanted")
			}
		}
	}
	return faults
}

func (p *picture) changedLanes(was *picture) (faults []string) {
	for id, n := range p.nodes {
		for _, lane := range p.lanes[id] {
			wasInside := n.Host == "" && was.has(id) && contains(was.box(lane.ID), was.box(id))
			if wasInside && !holds(p.box(lane.ID), p.centre(id)) {
				faults = append(faults, id+" has left "+lane.ID)
			}
		}
	}
	return faults
}

func without(all, old []string) []string {
	return slices.DeleteFunc(all, func(fault string) bool { return slices.Contains(old, fault) })
}
