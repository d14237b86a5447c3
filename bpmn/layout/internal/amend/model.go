package amend

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// model is a document's elements by their ids.
type model struct {
	nodes     map[string]*bpmn.Node
	flows     map[string]*bpmn.Flow
	lineKinds map[string]lineKind
	// roles holds the pools, lanes, groups and notes.
	roles map[string]role
	// owners holds the process or sub-process that each node lies in, and poolsOf the participants of each process.
	owners  map[string]string
	poolsOf map[string][]string
	// filled marks the processes and sub-processes that have nodes.
	filled map[string]bool
	// nodeList has each sub-process before its content, and flowList the sequence flows before all others.
	nodeList []*bpmn.Node
	flowList []*bpmn.Flow
}

func newModel(doc *bpmn.Document) *model {
	m := &model{
		nodes:     map[string]*bpmn.Node{},
		flows:     map[string]*bpmn.Flow{},
		lineKinds: map[string]lineKind{},
		roles:     map[string]role{},
		owners:    map[string]string{},
		poolsOf:   map[string][]string{},
		filled:    map[string]bool{},
	}
	for _, process := range doc.Processes {
		m.addGraph(process.ID, &process.Graph)
		// Some tools give the pool's shape to the process.
		m.roles[process.ID] = pool
		m.poolsOf[process.ID] = []string{process.ID}
	}
	for _, c := range slices.Concat(doc.Collaborations, doc.Choreographies) {
		m.addGraph(c.ID, &c.Graph)
		m.addFlows(c.MessageFlows, message)
		for _, participant := range c.Participants {
			m.roles[participant.ID] = pool
			m.poolsOf[participant.Process] = append(m.poolsOf[participant.Process], participant.ID)
		}
	}
	slices.SortStableFunc(m.flowList, func(f, g *bpmn.Flow) int { return int(m.lineKinds[f.ID] - m.lineKinds[g.ID]) })
	return m
}

func (m *model) addGraph(owner string, g *bpmn.Graph) {
	for _, n := range g.Nodes {
		// A second use of an id could make a node its own ancestor.
		if m.nodes[n.ID] != nil || n.ID == owner {
			continue
		}
		m.nodes[n.ID] = n
		m.owners[n.ID] = owner
		m.filled[owner] = true
		m.nodeList = append(m.nodeList, n)
		m.addGraph(n.ID, &n.Graph)
	}
	m.addFlows(g.Flows, sequence)
	m.addFlows(g.Associations, association)
	m.addRoles(g.Lanes, lane)
	m.addRoles(g.Groups, group)
	m.addRoles(g.Notes, artifact)
}

func (m *model) addFlows(flows []*bpmn.Flow, kind lineKind) {
	for _, f := range flows {
		if f.ID != "" && m.flows[f.ID] == nil {
			m.flows[f.ID] = f
			m.lineKinds[f.ID] = kind
			m.flowList = append(m.flowList, f)
		}
	}
}

func (m *model) addRoles(elements []*bpmn.Element, r role) {
	for _, e := range elements {
		m.roles[e.ID] = r
	}
}

func (m *model) has(id string) bool {
	_, hasRole := m.roles[id]
	return hasRole || m.nodes[id] != nil || m.flows[id] != nil
}

// edit is a model before and after.
type edit struct{ before, after *model }

func (e edit) added(id string) bool   { return e.after.has(id) && !e.before.has(id) }
func (e edit) removed(id string) bool { return e.before.has(id) && !e.after.has(id) }

// rewired tells whether a flow has other ends than it had.
func (e edit) rewired(id string) bool {
	was, is := e.before.flows[id], e.after.flows[id]
	return was != nil && is != nil && (was.Source != is.Source || was.Target != is.Target)
}

// renamed tells whether a node or a flow has another name than it had.
func (e edit) renamed(id string) bool {
	if was, is := e.before.nodes[id], e.after.nodes[id]; was != nil && is != nil {
		return was.Name != is.Name
	}
	was, is := e.before.flows[id], e.after.flows[id]
	return was != nil && is != nil && was.Name != is.Name
}

// figure is how a kind of node is drawn.
type figure int

const (
	rectangle figure = iota
	circle
	diamond
)

func figureOf(n *bpmn.Node) figure {
	switch {
	case n != nil && n.Kind.IsEvent():
		return circle
	case n != nil && n.Kind.IsGateway():
		return diamond
	}
	return rectangle
}
