package layout

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// sheet is one graph on its grid.
type sheet struct {
	cells  []*cell
	byID   map[string]*cell
	routes []*route
	// order lists the cells so that only back edges lead to an earlier one.
	order []*cell
	ears  []*ear
	rows  []*row

	columns       *columns
	width, height float64
	// bottoms holds where each page ends.
	bottoms []float64
}

// cell is a node, or a junction: a point where lines meet or turn.
type cell struct {
	*figure
	in, out []*edge
	column  int
	ear     *ear
	// reach is the most nodes on a path from here, and more if that path comes to an end event.
	reach int
}

type edge struct {
	from, to *cell
	// back closes a loop, and aside is never part of a straight path.
	back, aside bool
	label       bpmn.Rect
	ear         *ear
}

// route is a sequence flow: a chain of edges through junctions.
type route struct {
	flow *bpmn.Flow
	core *edge
	// boundary is the event that the flow leaves, if it is on an activity's border.
	boundary *bpmn.Node
}

// turns tells whether lines may meet the cell from above and below.
func (c *cell) turns() bool { return c.node == nil || c.node.Kind.IsGateway() }

func (s *sheet) add(f *figure) *cell {
	s.cells = append(s.cells, &cell{figure: f})
	return s.cells[len(s.cells)-1]
}

func link(from, to *cell) *edge {
	e := &edge{from: from, to: to}
	from.out, to.in = append(from.out, e), append(to.in, e)
	return e
}

func (d *drawing) newSheet(g *bpmn.Graph) *sheet {
	s, boundaries := &sheet{byID: map[string]*cell{}}, map[string]*bpmn.Node{}
	hosts := map[string][]*bpmn.Node{}
	for _, n := range g.Nodes {
		if n.Kind == bpmn.BoundaryEvent && slices.ContainsFunc(g.Nodes, func(host *bpmn.Node) bool { return host.ID == n.Host && host.Kind.IsActivity() }) {
			boundaries[n.ID], hosts[n.Host] = n, append(hosts[n.Host], n)
		}
	}
	for _, n := range g.Nodes {
		if boundaries[n.ID] == nil {
			s.byID[n.ID] = s.add(d.newFigure(n, hosts[n.ID]))
		}
	}
	for id, n := range boundaries {
		s.byID[id] = s.byID[n.Host]
	}
	for _, f := range g.Flows {
		if from, to := s.byID[f.Source], s.byID[f.Target]; from != nil && to != nil {
			e := link(from, to)
			// A time-out is the exception, and the main path is the rule.
			e.aside = to.node.Has(bpmn.OnTimer)
			e.label, s.routes = metrics.Label(f.Name), append(s.routes, &route{f, e, boundaries[f.Source]})
		}
	}
	// A boundary event's flow is never the main path.
	for _, r := range s.routes {
		if out := r.core.from.out; r.boundary != nil {
			r.core.from.out = append(slices.DeleteFunc(out, func(e *edge) bool { return e == r.core }), r.core)
			r.core.aside = true
		}
	}
	s.sort()
	s.addJunctions()
	s.sort()
	return s
}

// sort searches depth first from the starts, which finds the back edges and an order for the rest.
func (s *sheet) sort() {
	const open, closed = 1, 2
	state := make(map[*cell]int, len(s.cells))
	s.order = s.order[:0]
	var visit func(*cell)
	visit = func(c *cell) {
		state[c], c.reach = open, 0
		if c.node != nil && len(c.out) == 0 {
			c.reach = len(s.cells)
		}
		for _, e := range c.out {
			if state[e.to] == 0 && !e.back {
				visit(e.to)
			}
			if e.back = e.back || state[e.to] == open; !e.back {
				c.reach = max(c.reach, e.to.reach)
			}
		}
		if state[c], s.order = closed, append(s.order, c); c.node != nil && !c.turns() {
			c.reach++
		}
	}
	for _, first := range []func(*cell) bool{
		func(c *cell) bool { return c.node != nil && c.node.Kind == bpmn.StartEvent && len(c.in) == 0 },
		func(c *cell) bool { return len(c.in) == 0 },
		func(*cell) bool { return true },
	} {
		for _, c := range s.cells {
			if state[c] == 0 && first(c) {
				visit(c)
			}
		}
	}
	slices.Reverse(s.order)
}

// addJunctions sees to it that verticals meet only gateways and junctions, and that those at one cell all come or
// all go.
func (s *sheet) addJunctions() {
	back := func(e *edge) bool { return e.back }
	for _, c := range slices.Clone(s.cells) {
		merges := len(c.in) > 1 || slices.ContainsFunc(c.in, back)
		splits := len(c.out) > 1 || slices.ContainsFunc(c.out, back) || len(c.boundaries) > 0 && len(c.out) > 0
		if merges && (!c.turns() || len(c.out) > 1) {
			junction := s.add(&figure{})
			for _, e := range c.in {
				e.to = junction
			}
			junction.in, c.in, merges = c.in, nil, false
			link(junction, c)
		}
		if splits && (!c.turns() || merges) {
			junction := s.add(&figure{})
			for _, e := range c.out {
				e.from = junction
			}
			junction.out, c.out = c.out, nil
			link(c, junction)
		}
	}
}
