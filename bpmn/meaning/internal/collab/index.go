package collab

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/neighbours"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/touch"
)

// index finds the elements of all sources by their ids.
type index struct {
	sources []Source
	halt    *halt.Point
	setting Setting
	words   map[*bpmn.Document]*neighbours.Words
	// graphs lists the processes that have content.
	graphs []*flow.Graph
	nodes  map[Ref]*flow.Node
	// regions maps processes and their lanes to their graphs.
	regions map[Ref]*flow.Graph
	// withID lists the processes of each id, and content has what each graph was built from.
	withID  map[string][]*flow.Graph
	content map[*flow.Graph]*bpmn.Process
	// borders and poolOf are filled as pools are added. poolOf has called processes too.
	borders map[Ref]*Pool
	poolOf  map[*flow.Graph]*Pool
	// contacts has the sequence flows whose loose ends touch something, and messageContacts such message flows.
	contacts, messageContacts touch.Contacts
}

func newIndex(stop *halt.Point, sources []Source, setting Setting) *index {
	x := indexWith(stop, sources, setting, nil)
	if contacts := x.sequenceContacts(); len(contacts) > 0 {
		x = indexWith(stop, sources, setting, contacts)
	}
	x.messageContacts = x.findMessageContacts()
	return x
}

func indexWith(stop *halt.Point, sources []Source, setting Setting, contacts touch.Contacts) *index {
	x := &index{
		contacts: contacts,
		sources:  sources,
		halt:     stop,
		setting:  setting,
		words:    map[*bpmn.Document]*neighbours.Words{},
		withID:   map[string][]*flow.Graph{},
		content:  map[*flow.Graph]*bpmn.Process{},
		nodes:    map[Ref]*flow.Node{},
		regions:  map[Ref]*flow.Graph{},
		borders:  map[Ref]*Pool{},
		poolOf:   map[*flow.Graph]*Pool{},
	}
	for _, s := range sources {
		x.words[s.Document] = neighbours.Describe(stop, s.Document)
		for _, p := range s.Processes {
			if len(p.Nodes) > 0 {
				x.addProcess(s.Document, p)
			}
		}
	}
	return x
}

func (x *index) newGraph(doc *bpmn.Document, p *bpmn.Process) *flow.Graph {
	g := flow.AsSeen(x.halt, doc, &p.Element, &p.Graph, x.contacts)
	g.DescribeBy(x.words[doc])
	x.setting.rewire(g)
	return g
}

func (x *index) addProcess(doc *bpmn.Document, p *bpmn.Process) {
	g := x.newGraph(doc, p)
	x.content[g] = p
	x.withID[p.ID] = append(x.withID[p.ID], g)
	x.graphs = append(x.graphs, g)
	x.regions[Ref{doc, p.ID}] = g
	for content := range p.Walk {
		for _, lane := range content.Lanes {
			x.regions[Ref{doc, lane.ID}] = g
		}
	}
	for _, n := range g.Nodes {
		x.nodes[Ref{doc, n.ID}] = n
	}
}

// lookUp finds an id in the file that mentions it, or else in one that it may import.
func lookUp[T any](table map[Ref]*T, ref Ref, sources []Source) *T {
	found := table[ref]
	for i := 0; found == nil && i < len(sources); i++ {
		found = table[Ref{sources[i].Document, ref.ID}]
	}
	return found
}

// processOf finds the graph that a participant refers to. An empty process of its own file makes it a black box,
// even if another file uses the same id, as files from one template do.
func (x *index) processOf(doc *bpmn.Document, p *bpmn.Participant) *flow.Graph {
	x.halt.Check()
	ref := Ref{doc, p.Process}
	if slices.ContainsFunc(doc.Processes, func(own *bpmn.Process) bool { return own.ID == p.Process }) {
		return x.regions[ref]
	}
	return lookUp(x.regions, ref, x.sources)
}

// callee finds the process that a node calls, by its id or else its name.
func (x *index) callee(n *flow.Node) *flow.Graph {
	x.halt.Check()
	if n.Calls == "" {
		return nil
	}
	if g := lookUp(x.regions, Ref{n.Owner.Doc, n.Calls}, x.sources); g != nil {
		return g
	}
	return collect.Find(x.graphs, func(g *flow.Graph) bool { return g.Element.Name == n.Calls })
}

// callees lists the processes that one calls.
func (x *index) callees(g *flow.Graph) []*flow.Graph {
	var found []*flow.Graph
	for _, n := range g.Nodes {
		if callee := x.callee(n); callee != nil {
			found = append(found, callee)
		}
	}
	return found
}

// endpoint finds the end of a message flow that an id stands for. Its Pool is nil if there is none.
func (x *index) endpoint(ref Ref) Endpoint {
	x.halt.Check()
	if p := x.borders[ref]; p != nil {
		return Endpoint{Pool: p, modelledElsewhere: p.Graph != nil && p.Origin.File != ref.Doc.File}
	}
	if n := lookUp(x.nodes, ref, x.sources); n != nil {
		return Endpoint{Pool: x.poolOf[n.Owner], Node: n}
	}
	if g := lookUp(x.regions, ref, x.sources); g != nil {
		return Endpoint{Pool: x.poolOf[g]}
	}
	return Endpoint{Pool: lookUp(x.borders, ref, x.sources)}
}

// foreign tells whether a process belongs to another collaboration of its file, and not to this one.
func (x *index) foreign(g *flow.Graph) bool {
	x.halt.Check()
	shows := func(p *bpmn.Participant) bool { return p.Process == g.Element.ID }
	return x.poolOf[g] == nil && slices.ContainsFunc(g.Doc.Collaborations, func(other *bpmn.Collaboration) bool {
		return slices.ContainsFunc(other.Participants, shows)
	})
}
