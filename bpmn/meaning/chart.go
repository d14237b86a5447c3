package meaning

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// chart is a process or choreography with its references resolved. Tools differ in where they put flows and
// boundary events, so those are filed by what they connect.
type chart struct {
	doc     *bpmn.Document
	element *bpmn.Element
	// lane is the name of its only lane.
	lane string
	// called says that it runs inside another.
	called bool
	top    []*node
	all    []*node
	byID   map[string]*node
	// broken lists the sequence flows that lack an end or cross a border.
	broken []*link
}

type node struct {
	*bpmn.Node
	chart      *chart
	origin     *cfsm.Origin
	parent     *node
	children   []*node
	boundaries []*node
	host       *node
	in, out    []*link
	// callee is what a call runs, if that is at hand.
	callee *chart
	// rank orders the nodes by their distance from the start, and is 0 for those that no token reaches.
	rank int
}

// link is a sequence flow, or the jump between two link events. A broken one lacks from or to.
type link struct {
	*bpmn.Flow
	from, to *node
}

func newChart(doc *bpmn.Document, element *bpmn.Element, graph *bpmn.Graph) *chart {
	c := &chart{doc: doc, element: element, byID: map[string]*node{}}
	c.collect(graph, nil)
	for _, n := range c.all {
		if host := c.byID[n.Host]; host != nil && n.Kind == bpmn.BoundaryEvent && host.Kind.IsActivity() {
			n.host, n.parent, host.boundaries = host, host.parent, append(host.boundaries, n)
		}
		if n.parent == nil {
			c.top = append(c.top, n)
		} else {
			n.parent.children = append(n.parent.children, n)
		}
	}
	var flows []*bpmn.Flow
	for inner := range graph.Walk {
		flows = append(flows, inner.Flows...)
	}
	for _, f := range sortedBy(flows, func(f *bpmn.Flow) string { return f.ID }) {
		c.connect(&link{f, c.byID[f.Source], c.byID[f.Target]})
	}
	c.jump()
	rank := 0
	c.rankFrom(c.top, &rank)
	return c
}

func (c *chart) collect(g *bpmn.Graph, parent *node) {
	for _, drawn := range g.Nodes {
		n := &node{Node: drawn, chart: c, parent: parent, origin: originOf(c.doc.File, kindInWords(drawn), &drawn.Element)}
		n.origin.Element = elementKind(drawn)
		c.all, c.byID[n.ID] = append(c.all, n), n
		c.collect(&drawn.Graph, n)
	}
}

func elementKind(n *bpmn.Node) cfsm.ElementKind {
	switch {
	case n.Has(bpmn.OnTimer):
		return cfsm.TimerEvent
	case n.Has(bpmn.OnCondition):
		return cfsm.ConditionalEvent
	case n.Kind == bpmn.Exclusive:
		return cfsm.ExclusiveGateway
	case n.Kind == bpmn.Parallel, n.Kind == bpmn.Inclusive:
		return cfsm.SynchronisingGateway
	case n.Kind == bpmn.Transaction, n.Kind == bpmn.CallActivity:
		return cfsm.OtherElement
	case n.Kind == bpmn.SubChoreography, n.Kind == bpmn.CallChoreography:
		return cfsm.OtherElement
	case n.Kind.IsActivity():
		return cfsm.Activity
	}
	return cfsm.OtherElement
}

func kindInWords(n *bpmn.Node) string {
	switch {
	case n.Has(bpmn.OnTimer):
		return "timer"
	case n.Has(bpmn.OnCondition):
		return "condition"
	case n.Handler:
		return "event sub-process"
	case n.Kind == bpmn.CatchEvent, n.Kind == bpmn.ThrowEvent:
		return "event"
	case n.Kind == bpmn.ChoreographyTask:
		return "task"
	}
	return n.Kind.Words()
}

func (c *chart) connect(l *link) {
	if l.from == nil || l.to == nil || l.from.parent != l.to.parent {
		c.broken = append(c.broken, &link{l.Flow, l.from, l.to})
		l.to = nil
	}
	if l.from != nil {
		l.from.out = append(l.from.out, l)
	}
	if l.to != nil {
		l.to.in = append(l.to.in, l)
	}
}

// jump connects link events by the link's name, else by the events' names, else because there is only one target.
func (c *chart) jump() {
	var targets []*node
	for _, n := range c.all {
		if n.Kind == bpmn.CatchEvent && n.Has(bpmn.OnLink) {
			targets = append(targets, n)
		}
	}
	for _, n := range c.all {
		if !n.throws() || !n.Has(bpmn.OnLink) {
			continue
		}
		near := slices.DeleteFunc(slices.Clone(targets), func(t *node) bool { return t.parent != n.parent })
		l := &link{Flow: &bpmn.Flow{Element: n.Element}, from: n}
		for _, name := range []func(*node) string{
			func(n *node) string { return n.code(bpmn.OnLink) }, func(n *node) string { return n.Name },
		} {
			if at := slices.IndexFunc(near, func(t *node) bool { return name(n) != "" && Key(name(t)) == Key(name(n)) }); at >= 0 {
				l.to = cmp.Or(l.to, near[at])
			}
		}
		if len(near) == 1 {
			l.to = near[0]
		}
		if l.to != nil || len(n.out) == 0 && n.Kind != bpmn.EndEvent {
			c.connect(l)
		}
	}
}

func (n *node) throws() bool { return n.Kind == bpmn.ThrowEvent || n.Kind == bpmn.EndEvent }

func (n *node) code(kind bpmn.TriggerKind) string {
	for _, t := range n.Triggers {
		if t.Kind == kind {
			return t.Code
		}
	}
	return ""
}

// inner lists the nodes that an activity runs.
func (n *node) inner() []*node {
	if n.callee != nil {
		return n.callee.top
	}
	return n.children
}

// source tells whether the node could start only by having no incoming flow.
func (n *node) source() bool {
	return len(n.in) == 0 && n.Kind != bpmn.BoundaryEvent && !n.Handler && !n.Compensates && !n.Has(bpmn.OnLink)
}

// starts returns where a graph begins: at one of the alternatives or, if there is none, at all the sources.
func starts(nodes []*node) (alternatives, sources []*node) {
	for _, n := range nodes {
		switch {
		case n.Kind == bpmn.StartEvent, n.Instantiates && n.source():
			alternatives = append(alternatives, n)
		case n.source():
			sources = append(sources, n)
		}
	}
	if len(alternatives) > 0 {
		return alternatives, nil
	}
	return nil, sources
}

// next lists the nodes to which a token can pass from this one, within its graph.
func (n *node) next() []*node {
	var next []*node
	for _, l := range n.out {
		if l.to != nil {
			next = append(next, l.to)
		}
	}
	for _, boundary := range n.boundaries {
		if !boundary.Has(bpmn.OnCompensate) {
			next = append(next, boundary)
		}
	}
	return next
}

func (c *chart) rankFrom(nodes []*node, rank *int) {
	alternatives, sources := starts(nodes)
	todo := slices.Concat(alternatives, sources)
	for _, n := range nodes {
		if n.Handler && !n.compensation() {
			todo = append(todo, n)
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		if n := todo[0]; n.rank == 0 {
			*rank++
			n.rank = *rank
			c.rankFrom(n.children, rank)
			todo = append(todo, n.next()...)
		}
	}
}

// compensation tells whether only compensation starts the activity.
func (n *node) compensation() bool {
	return n.Compensates && len(n.in) == 0 ||
		n.Handler && slices.ContainsFunc(n.children, func(c *node) bool { return c.Kind == bpmn.StartEvent && c.Has(bpmn.OnCompensate) })
}

// within yields the node and all that it runs. Calls form no cycle; see resolveCalls.
func (n *node) within(yield func(*node) bool) { n.walk(yield) }

func (n *node) walk(yield func(*node) bool) bool {
	return yield(n) && !slices.ContainsFunc(n.inner(), func(inner *node) bool { return !inner.walk(yield) })
}

// downstream lists the node and those that a token can reach from it, as long as they are admitted.
func (n *node) downstream(admit func(*node) bool) []*node {
	found, seen := []*node{n}, map[*node]bool{n: true}
	for i := 0; i < len(found); i++ {
		for _, next := range found[i].next() {
			if !seen[next] && admit(next) {
				seen[next], found = true, append(found, next)
			}
		}
	}
	return found
}

// maxInlined bounds the nodes that calls add to one chart, since calls of calls multiply.
const maxInlined = 100_000

// resolveCalls sets the callee of every call under the chart and returns the charts that it can run, itself first.
// A call that is recursive, or that would make the chart too large, stays a task.
func (c *chart) resolveCalls(cast *Cast, find func(*node) *chart) []*chart {
	used, size := []*chart{}, map[*chart]int{}
	var visit func(*chart)
	visit = func(caller *chart) {
		used, size[caller] = append(used, caller), -1
		total := len(caller.all)
		for _, n := range caller.all {
			if n.callee = nil; !n.Kind.IsActivity() || len(n.children) > 0 {
				continue
			}
			callee := find(n)
			if callee == nil {
				continue
			}
			if _, seen := size[callee]; !seen {
				visit(callee)
			}
			if size[callee] < 0 || total+size[callee] > maxInlined+len(caller.all) {
				cast.remark(Approximation, n.origin, "%s calls what is already running, or too much to unfold. It is taken as a step without messages.", Describe(n.origin))
				continue
			}
			n.callee, callee.called, total = callee, true, total+size[callee]
		}
		size[caller] = total
	}
	visit(c)
	return used
}
