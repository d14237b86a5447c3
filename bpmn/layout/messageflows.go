package layout

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// messageFlow is a flow between two pools.
type messageFlow struct {
	*bpmn.Flow
	from, to port
}

func (f messageFlow) runsDown() bool { return f.to.pool.index > f.from.pool.index }

// port is an end of a message flow: a node of a pool at any depth, or the pool's border.
type port struct {
	id   string
	pool *pool
	// outermost is the node at the pool's top level that is, or contains, the end. It is nil for the border.
	outermost *bpmn.Node
}

// vertex is the port's place in its pool's grid. It is nil for the border.
func (p port) vertex() *vertex {
	if p.outermost == nil {
		return nil
	}
	return p.pool.grid.byID[p.outermost.ID]
}

// messageFlowsOf lists the flows that can be drawn: those whose ends exist, in different pools.
func messageFlowsOf(c *bpmn.Collaboration, pools []*pool) (flows []messageFlow) {
	ports := map[string]port{}
	for _, p := range pools {
		ports[p.ID] = port{id: p.ID, pool: p}
		for _, n := range p.graph.Nodes {
			ports[n.ID] = port{id: n.ID, pool: p, outermost: n}
			for inner := range n.AllNodes {
				ports[inner.ID] = port{id: inner.ID, pool: p, outermost: n}
			}
		}
	}
	for _, f := range c.MessageFlows {
		from, to := ports[f.Source], ports[f.Target]
		if from.id != "" && to.id != "" && from.pool != to.pool {
			flows = append(flows, messageFlow{Flow: f, from: from, to: to})
		}
	}
	return flows
}

// messageRouter draws message flows between pools that are drawn.
type messageRouter struct {
	*drawing
	pools []*pool
	// labelHeights holds the height of the labels so far at each spot where flows pass between two pools.
	labelHeights map[bpmn.Point]float64
}

func (d *drawing) drawMessageFlows(flows []messageFlow, pools []*pool) {
	r := &messageRouter{drawing: d, pools: pools, labelHeights: map[bpmn.Point]float64{}}
	for i, f := range flows {
		d.halt.Check()
		// Flows take three lanes in turn, at -6, 0 and 6, so that those in one gap seldom hide each other.
		const lanes, laneWidth = 3, 6
		r.draw(f, float64(i%lanes-1)*laneWidth)
	}
}

// draw runs a flow straight if nothing is in the way. Else the flow leaves its row, goes sideways to a track in the gap
// between two columns, follows that, and reaches its other end in the same way.
func (r *messageRouter) draw(f messageFlow, laneOffset float64) {
	start, startTurn := r.dock(f.from, f.to, f.runsDown())
	end, endTurn := r.dock(f.to, f.from, !f.runsDown())
	track := start.X
	if start.X != end.X || r.isBlocked(start, end) {
		// A sender's own column may have a straight flow and its label, so a second flow goes by its receiver.
		if beside := cmp.Or(f.to.vertex(), f.from.vertex()); beside != nil {
			c := f.from.pool.grid.columns.list[beside.column]
			track = contentLeft + c.x - c.left - columnGap/2 + laneOffset
		}
	}
	// A border can be met anywhere.
	if f.from.outermost == nil {
		start.X = track
	}
	if f.to.outermost == nil {
		end.X = track
	}
	points := []bpmn.Point{
		start, {X: start.X, Y: startTurn}, {X: track, Y: startTurn},
		{X: track, Y: endTurn}, {X: end.X, Y: endTurn}, end,
	}
	label := r.placeLabel(f, track, laneOffset)
	r.Edges = append(r.Edges, bpmn.Edge{Element: f.ID, Points: straightened(points), Label: label})
}

// dock returns where a flow meets the top or the bottom of a port, and the y at which it is clear of the port's row and
// may turn.
func (r *messageRouter) dock(p, other port, atBottom bool) (at bpmn.Point, turn float64) {
	box := r.bounds[p.id]
	at = bpmn.Point{X: box.X + box.Width/2, Y: box.Y}
	if atBottom {
		at.Y += box.Height
	}
	if p.outermost == nil {
		// A border is met in line with the node at the other end.
		if other.outermost != nil {
			partner := r.bounds[other.id]
			at.X = partner.X + partner.Width/2
		}
		return at, at.Y
	}
	row := p.vertex().path.row.pages[0] // pools are never wrapped
	if atBottom {
		return at, p.pool.contentTop + row.y + row.down + rowGap/2
	}
	return at, p.pool.contentTop + row.y - row.up - rowGap/2
}

// isBlocked tells whether a vertical between two points would pass through a node or a label.
func (r *messageRouter) isBlocked(start, end bpmn.Point) bool {
	top, bottom := min(start.Y, end.Y), max(start.Y, end.Y)
	inTheWay := func(box bpmn.Rect) bool {
		across := box.X <= start.X && start.X <= box.X+box.Width
		return across && top < box.Y && box.Y+box.Height < bottom
	}
	isPool := func(id string) bool {
		return slices.ContainsFunc(r.pools, func(p *pool) bool { return p.ID == id })
	}
	return slices.ContainsFunc(r.Shapes, func(s bpmn.Shape) bool {
		return inTheWay(s.Label) || inTheWay(s.Bounds) && !isPool(s.Element)
	})
}

// placeLabel puts a flow's label to the right of its track, in the gap next to the sender's pool, and below the labels
// that are there already.
func (r *messageRouter) placeLabel(f messageFlow, track, laneOffset float64) bpmn.Rect {
	sender := r.bounds[f.from.pool.ID]
	gapMiddle := sender.Y - poolGap/2
	if f.runsDown() {
		gapMiddle = sender.Y + sender.Height + poolGap/2
	}
	spot := bpmn.Point{X: track - laneOffset, Y: gapMiddle} // the same for all lanes of a track
	label := metrics.Label(f.Name)
	corner := bpmn.Point{X: track + labelGap, Y: gapMiddle - label.Height/2 + r.labelHeights[spot]}
	r.labelHeights[spot] += label.Height
	return movedLabel(label, corner)
}
