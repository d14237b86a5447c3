package meaning

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Source is a file and the collaboration in it that is meant, if it has one.
type Source struct {
	*bpmn.Document
	Collaboration *bpmn.Collaboration
}

// Collaborations lists the collaborations of a file that are worth analysing: those with message flows, or else the
// one with the most pools. Tools add empty ones for further pages.
func Collaborations(doc *bpmn.Document) []*bpmn.Collaboration {
	found := slices.DeleteFunc(slices.Clone(doc.Collaborations), func(c *bpmn.Collaboration) bool { return len(c.MessageFlows) == 0 })
	if len(found) > 0 || len(doc.Collaborations) == 0 {
		return found
	}
	return sortedBy(doc.Collaborations, func(c *bpmn.Collaboration) int { return -len(c.Participants) })[:1]
}

// pool is a party with the process that it runs. A black box has no chart.
type pool struct {
	*Party
	name  string
	chart *chart
	// charts lists chart and all that it calls.
	charts []*chart
	docs   []*bpmn.Document
}

// end is an end of a message flow: a node, or else the border of a pool.
type end struct {
	pool *pool
	node *node
	// standIn says that the file drew a black box, and another file models it.
	standIn bool
}

type reference struct {
	doc *bpmn.Document
	id  string
}

// collaboration is the resolved drawing of one system, from one file or several.
type collaboration struct {
	Cast
	sources []Source
	charts  []*chart
	pools   []*pool
	wires   []*wire
	borders map[reference]*pool
	nodes   map[reference]*node
	// regions maps processes and lanes to their charts; owners maps charts to the pools that run them.
	regions map[reference]*chart
	owners  map[*chart]*pool
}

// lookUp finds an id in the file that mentions it, or else in one that it may import.
func lookUp[T any](c *collaboration, index map[reference]*T, doc *bpmn.Document, id string) *T {
	found := index[reference{doc, id}]
	for _, s := range c.sources {
		found = cmp.Or(found, index[reference{s.Document, id}])
	}
	return found
}

func resolve(sources []Source) (*collaboration, error) {
	c := &collaboration{
		sources: sources, borders: map[reference]*pool{}, nodes: map[reference]*node{},
		regions: map[reference]*chart{}, owners: map[*chart]*pool{},
	}
	c.Origin.File, c.Origin.Kind = sources[0].File, "collaboration"
	for _, s := range sources {
		c.index(s.Document)
		if s.Collaboration != nil && c.Origin.ID == "" {
			c.Origin, c.Documentation = *originOf(s.File, "collaboration", &s.Collaboration.Element), s.Collaboration.Documentation
		}
	}
	for _, s := range sources {
		if s.Collaboration == nil {
			continue
		}
		for _, p := range s.Collaboration.Participants {
			process := c.regions[reference{s.Document, p.Process}]
			if process == nil && !slices.ContainsFunc(s.Processes, func(own *bpmn.Process) bool { return own.ID == p.Process }) {
				process = lookUp(c, c.regions, s.Document, p.Process)
			}
			if err := c.addPool(s.Document, &p.Element, process, p.Multiple); err != nil {
				return nil, err
			}
		}
	}
	for _, p := range c.pools {
		c.own(p)
	}
	if err := c.adoptProcesses(); err != nil {
		return nil, err
	}
	c.nameRoles()
	c.wire()
	return c, nil
}

func (c *collaboration) index(doc *bpmn.Document) {
	for _, p := range doc.Processes {
		if len(p.Nodes) == 0 {
			continue
		}
		chart := newChart(doc, &p.Element, &p.Graph)
		c.charts, c.regions[reference{doc, p.ID}] = append(c.charts, chart), chart
		for g := range p.Walk {
			for _, lane := range g.Lanes {
				c.regions[reference{doc, lane.ID}] = chart
			}
		}
		if len(p.Lanes) == 1 {
			chart.lane = nameOf(p.Lanes[0])
		}
		for _, n := range chart.all {
			c.nodes[reference{doc, n.ID}] = n
		}
	}
}

// addPool adds a pool, or joins it to the one of its name from another file.
func (c *collaboration) addPool(doc *bpmn.Document, e *bpmn.Element, process *chart, multiple bool) error {
	name, origin := nameOf(e), originOf(doc.File, "pool", e)
	if process != nil {
		name = cmp.Or(name, nameOf(process.element), process.lane)
	}
	var p *pool
	for _, other := range c.pools {
		if len(c.sources) > 1 && !slices.Contains(other.docs, doc) && (name != "" && Key(other.name) == Key(name) || process != nil && other.chart == process) {
			p = cmp.Or(p, other)
		}
	}
	if p == nil {
		p = &pool{Party: &Party{Origin: origin, BlackBox: true}, name: name}
		c.pools = append(c.pools, p)
	}
	switch {
	case process == nil, p.chart == process:
	case p.chart != nil:
		return &bpmn.Error{File: doc.File, Line: e.Line, Cause: fmt.Sprintf(
			"the pool %q has a process here and in %s; make it a black box in one of the files", name, p.Origin.File)}
	case c.owners[process] != nil:
		c.remark(Approximation, origin, "%s shows the same process as another pool. It is taken as a black box.", Describe(origin))
	default:
		p.chart, p.Origin, p.name, p.BlackBox, c.owners[process] = process, origin, name, false, p
	}
	p.docs, p.IDs = append(p.docs, doc), slices.Concat(p.IDs, []string{e.ID}, e.Sources)
	p.Documentation, p.Multiple = cmp.Or(p.Documentation, e.Documentation), p.Multiple || multiple
	c.borders[reference{doc, e.ID}] = p
	return nil
}

// own gives a pool the processes that it calls. One that is a pool itself is not called: it runs by itself.
func (c *collaboration) own(p *pool) {
	if p.chart == nil {
		return
	}
	p.charts = p.chart.resolveCalls(&c.Cast, func(n *node) *chart {
		callee := c.called(n)
		if owner := c.owners[callee]; owner != nil && owner != p {
			if owner.chart != callee {
				c.remark(Approximation, n.origin, "%s calls a process that another pool calls too. Here it is taken as a step without messages.", Describe(n.origin))
			}
			return nil
		}
		return callee
	})
	for _, chart := range p.charts {
		c.owners[chart] = p
	}
}

func (c *collaboration) called(n *node) *chart {
	if n.Calls == "" {
		return nil
	}
	callee := lookUp(c, c.regions, n.chart.doc, n.Calls)
	for _, other := range c.charts {
		if callee == nil && other.element.Name == n.Calls {
			callee = other
		}
	}
	return callee
}

// adoptProcesses makes a pool of each process without one that takes part: it has message flows or shares a
// message, or its file draws no pool at all. Processes that others call come last, as a new pool may own them.
func (c *collaboration) adoptProcesses() error {
	involved, called := map[*chart]bool{}, map[*chart]bool{}
	for _, s := range c.sources {
		if s.Collaboration == nil {
			continue
		}
		for _, f := range s.Collaboration.MessageFlows {
			for _, id := range []string{f.Source, f.Target} {
				if n := lookUp(c, c.nodes, s.Document, id); n != nil {
					involved[n.chart] = true
				}
				involved[lookUp(c, c.regions, s.Document, id)] = true
			}
		}
	}
	for _, pair := range c.sharedMessages() {
		if c.unpooled(pair[0].chart) && c.unpooled(pair[1].chart) {
			involved[pair[0].chart], involved[pair[1].chart] = true, true
		}
	}
	for _, chart := range c.charts {
		for _, n := range chart.all {
			if callee := c.called(n); callee != nil && callee != chart {
				called[callee], involved[chart] = true, involved[chart] || involved[callee] && c.owners[callee] == nil
			}
		}
	}
	for _, late := range []bool{false, true} {
		for _, chart := range c.charts {
			bare := !slices.ContainsFunc(c.sources, func(s Source) bool {
				return s.Document == chart.doc && s.Collaboration != nil && len(s.Collaboration.Participants) > 0
			})
			if c.owners[chart] != nil || called[chart] != late || !involved[chart] && !bare {
				continue
			}
			if err := c.addPool(chart.doc, chart.element, chart, false); err != nil {
				return err
			}
			c.owners[chart].Origin.Kind = "process"
			c.own(c.owners[chart])
		}
	}
	return nil
}

// unpooled is false for a process that belongs to another collaboration of its file.
func (c *collaboration) unpooled(chart *chart) bool {
	return c.owners[chart] != nil || !slices.ContainsFunc(chart.doc.Collaborations, func(other *bpmn.Collaboration) bool {
		return slices.ContainsFunc(other.Participants, func(p *bpmn.Participant) bool { return p.Process == chart.element.ID })
	})
}

func (c *collaboration) nameRoles() {
	taken, unnamed := unique{}, 0
	for _, p := range sortedBy(c.pools, func(p *pool) string {
		if p.name == "" {
			return "2"
		}
		return map[bool]string{false: "0", true: "1"}[p.BlackBox]
	}) {
		name := p.name
		if name == "" {
			unnamed++
			name = fmt.Sprintf("Pool %d", unnamed)
		}
		p.Role = cfsm.Role(taken.name(name, "%s (%d)"))
	}
	c.pools = sortedBy(c.pools, func(p *pool) cfsm.Role { return p.Role })
	for _, p := range c.pools {
		c.Parties = append(c.Parties, p.Party)
	}
}

// locate finds the end that an id stands for. Its pool is nil if there is none.
func (c *collaboration) locate(doc *bpmn.Document, id string) end {
	if p := c.borders[reference{doc, id}]; p != nil {
		return end{pool: p, standIn: p.chart != nil && p.Origin.File != doc.File}
	}
	if n := lookUp(c, c.nodes, doc, id); n != nil {
		return end{pool: c.owners[n.chart], node: n}
	}
	if chart := lookUp(c, c.regions, doc, id); chart != nil {
		return end{pool: c.owners[chart]}
	}
	return end{pool: lookUp(c, c.borders, doc, id)}
}
