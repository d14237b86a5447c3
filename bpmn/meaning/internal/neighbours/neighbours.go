// Package neighbours finds words for the elements that have no name: the timer on "Wait for reply".
//
// An element is described by the first clue that fits no other unnamed element of its kind in its pool. Clues come from
// names and connections only, so the words depend neither on ids nor on the order in the file. The line is the last
// resort. Each clue costs one pass over a pool, and the passes end as soon as all its elements are told apart.
package neighbours

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Words describes the nodes, flows and pools of one document.
type Words struct {
	doc  *bpmn.Document
	halt *halt.Point
	byID map[string]*element
	// graphs lists the processes and choreographies.
	graphs []*graph
	// hasSequenceFlows says that those are in byID. They are added on demand, since few findings are about one.
	hasSequenceFlows bool
}

// element is a node, a flow or a pool.
type element struct {
	*bpmn.Element
	kind, name string
	// words describe an element without a name.
	words string
	// mention is how a node is spoken of as a neighbour: by its name, or else by its message. It may be empty.
	mention string

	// node is nil for a flow or a pool. graph is what a node lies in or a pool shows, and parent a node's sub-process.
	node   *bpmn.Node
	graph  *graph
	parent *element
	// sides are indexed by direction.
	sides [2]side
	// flow is nil for a node or a pool.
	flow *bpmn.Flow
	// pool is the name of the pool that the element is, or lies in.
	pool string
}

// direction tells what comes into an element from what goes out.
type direction int

const (
	incoming direction = iota
	outgoing
)

func (d direction) opposite() direction { return outgoing - d }

// side is what an element is connected to in one direction.
type side struct {
	// next lists the nodes at the other ends of its sequence flows, and branches the names of those flows.
	next     []*element
	branches []string
	// messages lists the names of its messages, and partners the pools at their other ends.
	messages, partners []string
	// landmark is the mention of the nearest node that has one.
	landmark string
}

// graph is a process or a choreography.
type graph struct {
	content *bpmn.Graph
	nodes   []*element
}

func (g *graph) has(e *element) bool { return e != nil && e.node != nil && e.graph == g }

// Describe finds the words for a document.
func Describe(stop *halt.Point, doc *bpmn.Document) *Words {
	w := &Words{doc: doc, halt: stop, byID: map[string]*element{}}
	for _, m := range doc.Messages {
		w.add(m, "message")
	}
	pools := w.addPools()
	for _, c := range doc.Choreographies {
		w.addGraph(&c.Graph, "")
	}
	messageFlows := w.addMessageFlows()
	for _, g := range w.graphs {
		w.connect(g)
		w.tellApart(g.nodes, w.nodeClues(g))
	}
	w.tellApart(pools, poolClues)
	w.tellApart(messageFlows, w.flowClues())
	return w
}

// Origin points to an element of the document. The kind is for a reader: "message flow". Without words, an origin
// is described by its line.
func (w *Words) Origin(file, kind string, e *bpmn.Element) *cfsm.Origin {
	origin := names.Origin(file, kind, e)
	if origin.Name == "" {
		origin.Description = w.Unnamed(e.ID)
	}
	return origin
}

// Unnamed describes an element that has no name. It is empty for any other id, and for nil.
func (w *Words) Unnamed(id string) string {
	if w == nil {
		return ""
	}
	if e := w.find(id); e != nil {
		return e.words
	}
	return ""
}

// Of describes an element with or without a name. It is empty if the document has no such element.
func (w *Words) Of(id string) string {
	e := w.find(id)
	if e == nil {
		return ""
	}
	return names.Describe(&cfsm.Origin{Kind: e.kind, Name: e.name, Description: e.words, Line: e.Line})
}

// Complete describes all that is otherwise left until it is asked for. After that, the words are only read.
func (w *Words) Complete() {
	if w.hasSequenceFlows {
		return
	}
	w.hasSequenceFlows = true
	for _, g := range w.graphs {
		var flows []*element
		for content := range g.content.Walk {
			for _, f := range content.Flows {
				flows = append(flows, w.addFlow(f, sequenceFlow))
			}
		}
		w.tellApart(flows, w.flowClues())
	}
}

func (w *Words) find(id string) *element {
	if w.byID[id] == nil {
		w.Complete()
	}
	return w.byID[id]
}

func (w *Words) add(drawn *bpmn.Element, kind string) *element {
	w.halt.Check()
	e := &element{Element: drawn, kind: kind, name: names.Of(drawn)}
	if drawn.ID != "" {
		w.byID[drawn.ID] = e
	}
	return e
}

func (w *Words) addFlow(f *bpmn.Flow, kind string) *element {
	e := w.add(&f.Element, kind)
	e.flow = f
	return e
}

// addPools adds the participants, and the processes with their nodes.
func (w *Words) addPools() (pools []*element) {
	showing := map[string][]*element{}
	for _, c := range w.doc.Collaborations {
		for _, p := range c.Participants {
			pool := w.add(&p.Element, "pool")
			pool.pool = pool.name
			pools = append(pools, pool)
			showing[p.Process] = append(showing[p.Process], pool)
		}
	}
	for _, c := range w.doc.Choreographies {
		for _, p := range c.Participants {
			participant := w.add(&p.Element, "participant")
			participant.pool = participant.name
			pools = append(pools, participant)
		}
	}
	for _, p := range w.doc.Processes {
		process := w.add(&p.Element, "process")
		process.pool = poolName(p, showing[p.ID])
		g := w.addGraph(&p.Graph, process.pool)
		for _, pool := range showing[p.ID] {
			pool.pool = cmp.Or(pool.name, process.pool)
			pool.graph = g
		}
	}
	return pools
}

// poolName is that of a pool that shows the process, or else that of the process or of its only lane.
func poolName(p *bpmn.Process, pools []*element) string {
	if named := namesOf(pools); len(named) > 0 {
		return slices.Min(named)
	}
	if name := names.Of(&p.Element); name != "" || len(p.Lanes) != 1 {
		return name
	}
	return names.Of(p.Lanes[0])
}

func (w *Words) addGraph(content *bpmn.Graph, pool string) *graph {
	g := &graph{content: content}
	var addNodes func(content *bpmn.Graph, parent *element)
	addNodes = func(content *bpmn.Graph, parent *element) {
		for _, n := range content.Nodes {
			e := w.add(&n.Element, Kind(n))
			e.node, e.graph, e.parent, e.pool = n, g, parent, pool
			g.nodes = append(g.nodes, e)
			addNodes(&n.Graph, e)
		}
	}
	addNodes(content, nil)
	w.graphs = append(w.graphs, g)
	return g
}

// addMessageFlows adds the flows, and tells their ends of them.
func (w *Words) addMessageFlows() (flows []*element) {
	for _, c := range slices.Concat(w.doc.Collaborations, w.doc.Choreographies) {
		for _, f := range c.MessageFlows {
			e := w.addFlow(f, "message flow")
			flows = append(flows, e)
			ends := [2]*element{incoming: w.byID[f.Target], outgoing: w.byID[f.Source]}
			for d, end := range ends {
				if end == nil {
					continue
				}
				s := &end.sides[d]
				s.messages = appendName(s.messages, w.carried(e))
				if other := ends[direction(d).opposite()]; other != nil {
					s.partners = appendName(s.partners, other.pool)
				}
			}
		}
	}
	return flows
}

// carried is the name of a message flow, or else of its message.
func (w *Words) carried(f *element) string { return cmp.Or(f.name, w.messageName(f.flow.Message)) }

func (w *Words) messageName(id string) string {
	if m := w.byID[id]; m != nil && !names.IsPlaceholder(m.name) {
		return m.name
	}
	return ""
}

// connect tells the nodes of their sequence flows, and of the messages that they name themselves.
func (w *Words) connect(g *graph) {
	for content := range g.content.Walk {
		for _, f := range content.Flows {
			w.halt.Check()
			from, to := w.byID[f.Source], w.byID[f.Target]
			if !g.has(from) || !g.has(to) {
				continue
			}
			from.sides[outgoing].next = append(from.sides[outgoing].next, to)
			to.sides[incoming].next = append(to.sides[incoming].next, from)
			to.sides[incoming].branches = appendName(to.sides[incoming].branches, names.Of(&f.Element))
		}
	}
	for _, e := range g.nodes {
		s := &e.sides[actsIn(e.node)]
		if len(s.messages) == 0 {
			s.messages = appendName(nil, w.messageName(e.node.Message))
		}
		for _, id := range e.node.MessageFlows {
			if f := w.byID[id]; f != nil && f.flow != nil {
				s.messages = appendName(s.messages, w.carried(f))
			}
		}
		e.mention = cmp.Or(
			quoted(e.name), fill("receiving %s", message(e, incoming)), fill("sending %s", message(e, outgoing)))
	}
}

// actsIn is the direction of the messages and signals that a node refers to.
func actsIn(n *bpmn.Node) direction {
	switch n.Kind {
	case bpmn.ThrowEvent, bpmn.EndEvent, bpmn.SendTask, bpmn.ServiceTask, bpmn.ChoreographyTask:
		return outgoing
	default:
		return incoming
	}
}

func appendName(list []string, name string) []string {
	if name == "" {
		return list
	}
	return append(list, name)
}

func namesOf(elements []*element) (list []string) {
	for _, e := range elements {
		list = appendName(list, e.name)
	}
	return list
}

// Kind is the sort of node for a reader.
func Kind(n *bpmn.Node) string {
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
