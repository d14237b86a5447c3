package layout

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

const (
	poolHeader, poolPadding = 30, 30
	poolGap                 = 56
	blackBoxHeight          = 60
)

// pool is a participant with its process on a sheet. A black box has an empty sheet.
type pool struct {
	*bpmn.Participant
	*sheet
	graph *bpmn.Graph
	// top is where the sheet begins.
	top float64
}

// port is an end of a message flow: a cell of the pool's sheet or something in it, or else the pool's border.
type port struct {
	pool int
	cell *cell
	id   string
}

// pools stacks the participants. They share their columns, so that a message mostly runs straight up or down.
func (d *drawing) pools(doc *bpmn.Document, c *bpmn.Collaboration, y float64) {
	pools, home := poolsOf(doc, c), map[string]port{}
	for i, p := range pools {
		home[p.ID] = port{pool: i, id: p.ID}
		for n := range p.graph.AllNodes {
			home[n.ID] = port{pool: i, id: n.ID}
		}
	}
	flows := slices.DeleteFunc(slices.Clone(c.MessageFlows), func(f *bpmn.Flow) bool {
		return home[f.Source].id == "" || home[f.Target].id == "" || home[f.Source].pool == home[f.Target].pool
	})
	d.fromBelow, d.labelled = map[string]bool{}, map[bpmn.Point]float64{}
	for _, f := range flows {
		d.fromBelow[f.Source], d.fromBelow[f.Target] = home[f.Target].pool > home[f.Source].pool, home[f.Source].pool > home[f.Target].pool
	}
	var sheets []*sheet
	for i, p := range pools {
		p.sheet = d.newSheet(p.graph)
		sheets = append(sheets, p.sheet)
		for _, n := range p.graph.Nodes {
			home[n.ID] = port{i, p.byID[n.ID], n.ID}
			for inner := range n.AllNodes {
				home[inner.ID] = port{i, p.byID[n.ID], inner.ID}
			}
		}
	}
	var ties []tie
	for _, f := range flows {
		if from, to := home[f.Source].cell, home[f.Target].cell; from != nil || to != nil {
			ties = append(ties, tie{cmp.Or(from, to), cmp.Or(to, from), 0})
		}
	}
	if !d.arrange(sheets, ties, 0) {
		return
	}
	const left = margin + poolHeader + poolPadding
	for _, p := range pools {
		height := float64(blackBoxHeight)
		if len(p.cells) > 0 {
			height = max(p.height+2*poolPadding, min(metrics.Width(p.Name), widestTask)+2*padding)
		}
		d.add(bpmn.Shape{Element: p.ID, Bounds: bpmn.Rect{X: margin, Y: y, Width: max(p.width, widestTask) + poolHeader + 2*poolPadding, Height: height}})
		p.top = y + even(height-p.height)/2
		d.sheet(p.sheet, left, p.top)
		y += height + poolGap
	}
	for i, f := range flows {
		if d.stopped() != nil {
			return
		}
		d.messageFlow(f, pools, home[f.Source], home[f.Target], left, float64(i%3-1)*labelGap)
	}
}

// poolsOf pairs the participants with their processes.
func poolsOf(doc *bpmn.Document, c *bpmn.Collaboration) (pools []*pool) {
	drawn := map[string]bool{}
	for _, participant := range c.Participants {
		p := &pool{Participant: participant, graph: &bpmn.Graph{}}
		if at := slices.IndexFunc(doc.Processes, func(process *bpmn.Process) bool { return process.ID == p.Process }); at >= 0 && !drawn[p.Process] {
			p.graph, drawn[p.Process] = &doc.Processes[at].Graph, true
		}
		pools = append(pools, p)
	}
	return pools
}

// messageFlow runs straight if nothing is in the way, and else through the gap beside the receiver's column.
func (d *drawing) messageFlow(f *bpmn.Flow, pools []*pool, from, to port, left, offset float64) {
	down := to.pool > from.pool
	dock := func(p, other port, bottom bool) (at bpmn.Point, free float64) {
		box := d.bounds[p.id]
		if at = (bpmn.Point{X: box.X + box.Width/2, Y: box.Y}); bottom {
			at.Y += box.Height
		}
		if p.cell == nil {
			if partner := d.bounds[other.id]; other.cell != nil {
				at.X = partner.X + partner.Width/2
			}
			return at, at.Y
		}
		r := p.cell.ear.row
		if bottom {
			return at, pools[p.pool].top + r.y[0] + r.down[0] + rowGap/2
		}
		return at, pools[p.pool].top + r.y[0] - r.up[0] - rowGap/2
	}
	start, startClear := dock(from, to, down)
	end, endClear := dock(to, from, !down)
	track := start.X
	if beside := from.cell; start.X != end.X || d.blocked(start, end, pools) {
		// A sender's own column may have a straight flow and its label, so a second flow goes by its receiver.
		if to.cell != nil {
			beside = to.cell
		}
		k := pools[0].columns
		if beside != nil {
			track = left + k.x[beside.column] - k.left[beside.column] - columnGap/2 + offset
		}
	}
	if from.cell == nil {
		start.X = track
	}
	if to.cell == nil {
		end.X = track
	}
	label, gap := metrics.Label(f.Name), d.bounds[pools[from.pool].ID]
	if label.X, label.Y = track+labelGap, gap.Y-poolGap/2-label.Height/2; down {
		label.Y += gap.Height + poolGap
	}
	spot := bpmn.Point{X: track - offset, Y: label.Y + label.Height/2}
	label.Y += d.labelled[spot]
	d.labelled[spot] += label.Height
	d.Edges = append(d.Edges, bpmn.Edge{Element: f.ID, Label: shifted(label, bpmn.Point{}), Points: straightened([]bpmn.Point{
		start, {X: start.X, Y: startClear}, {X: track, Y: startClear}, {X: track, Y: endClear}, {X: end.X, Y: endClear}, end,
	})})
}

// blocked tells whether a vertical between two points would pass through a node or a label.
func (d *drawing) blocked(start, end bpmn.Point, pools []*pool) bool {
	hits := func(r bpmn.Rect) bool {
		return r.X <= start.X && start.X <= r.X+r.Width && r.Y > min(start.Y, end.Y) && r.Y+r.Height < max(start.Y, end.Y)
	}
	return slices.ContainsFunc(d.Shapes, func(s bpmn.Shape) bool {
		return hits(s.Label) || hits(s.Bounds) && !slices.ContainsFunc(pools, func(p *pool) bool { return p.ID == s.Element })
	})
}
