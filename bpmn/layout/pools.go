package layout

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

const (
	// poolHeader is the strip on the left in which viewers set the name upright.
	poolHeader = 30
	// poolPadding parts a pool's border from its content.
	poolPadding = 30
	// poolGap holds a message flow's label of three lines.
	poolGap = 56
	// blackBoxHeight holds a name of up to three lines.
	blackBoxHeight = 60
	// narrowestPool is the least width for the content, so that black boxes alone have room for their names.
	narrowestPool = 320
	// longestPoolName is the most that the upright name can heighten a pool to. A longer one wraps.
	longestPoolName = 320
	// contentLeft is where the grids of all pools begin.
	contentLeft = margin + poolHeader + poolPadding
)

// pool is a participant with its process on a grid. A black box has an empty grid.
type pool struct {
	*bpmn.Participant
	graph *bpmn.Graph
	grid  *grid
	// index counts the pools from the top.
	index int
	// contentTop is where the grid begins.
	contentTop float64
}

// drawCollaboration stacks the pools. They share their columns, so that a message mostly runs straight up or down.
func (d *drawing) drawCollaboration(doc *bpmn.Document, c *bpmn.Collaboration, top float64) {
	pools := poolsOf(doc, c)
	flows := messageFlowsOf(c, pools)
	d.messageBelow = map[string]bool{}
	for _, f := range flows {
		d.messageBelow[f.from.id] = f.runsDown()
		d.messageBelow[f.to.id] = !f.runsDown()
	}
	var grids []*grid
	for _, p := range pools {
		p.grid = d.newGrid(p.graph)
		grids = append(grids, p.grid)
	}
	d.arrange(grids, messageConstraints(flows), 0)
	for _, p := range pools {
		top += d.drawPool(p, top) + poolGap
	}
	d.drawMessageFlows(flows, pools)
}

// poolsOf pairs the participants with their processes. Of several with the same process, only the first shows it.
func poolsOf(doc *bpmn.Document, c *bpmn.Collaboration) (pools []*pool) {
	shown := map[string]bool{}
	for i, participant := range c.Participants {
		p := &pool{Participant: participant, graph: &bpmn.Graph{}, index: i}
		at := slices.IndexFunc(doc.Processes, func(process *bpmn.Process) bool { return process.ID == p.Process })
		if at >= 0 && !shown[p.Process] {
			p.graph = &doc.Processes[at].Graph
			shown[p.Process] = true
		}
		pools = append(pools, p)
	}
	return pools
}

// messageConstraints keeps each receiver from standing before its sender. A message to or from a pool's border ties its
// node to itself, which orders nothing but gets it a column of its own.
func messageConstraints(flows []messageFlow) (constraints []constraint) {
	for _, f := range flows {
		sender, receiver := f.from.vertex(), f.to.vertex()
		if sender != nil || receiver != nil {
			before, after := cmp.Or(sender, receiver), cmp.Or(receiver, sender)
			constraints = append(constraints, constraint{before: before, after: after, distance: 0})
		}
	}
	return constraints
}

// drawPool draws a pool with its content, and returns its height.
func (d *drawing) drawPool(p *pool, top float64) (height float64) {
	height = blackBoxHeight
	if len(p.grid.vertices) > 0 {
		nameLength := min(metrics.Width(p.Name), longestPoolName)
		height = max(p.grid.height+2*poolPadding, nameLength+2*padding)
	}
	width := poolHeader + max(p.grid.width, narrowestPool) + 2*poolPadding
	d.add(bpmn.Shape{Element: p.ID, Bounds: bpmn.Rect{X: margin, Y: top, Width: width, Height: height}})
	p.contentTop = top + even(height-p.grid.height)/2
	d.drawGrid(p.grid, bpmn.Point{X: contentLeft, Y: p.contentTop})
	return height
}
