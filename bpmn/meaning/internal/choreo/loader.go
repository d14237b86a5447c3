package choreo

import (
	"cmp"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/neighbours"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/touch"
)

// loader mends a choreography and those that it calls, and builds their flow graphs.
type loader struct {
	doc    *bpmn.Document
	log    *diag.Log
	halt   *halt.Point
	words  *neighbours.Words
	graphs map[string]*flow.Graph
	// globalTasks holds the called choreographies that are a single task: they have message flows but no nodes.
	globalTasks map[string]*bpmn.Collaboration
	// contacts is nil until a graph has a broken flow.
	contacts touch.Contacts
	// err is the first failure to mend one.
	err error
}

func newLoader(stop *halt.Point, doc *bpmn.Document, log *diag.Log) *loader {
	return &loader{
		doc: doc, log: log, halt: stop, words: neighbours.Describe(stop, doc),
		graphs: map[string]*flow.Graph{}, globalTasks: map[string]*bpmn.Collaboration{},
	}
}

// load returns the graphs that the choreography can run, its own first.
func (l *loader) load(c *bpmn.Collaboration) ([]*flow.Graph, error) {
	g := l.addGraph(c)
	drawnFlows := make([][]string, len(g.Nodes))
	for i, n := range g.Nodes {
		drawnFlows[i] = n.MessageFlows
	}
	l.mend(c)
	for i, n := range g.Nodes {
		drawn, mended := drawnFlows[i], n.MessageFlows
		if len(drawn) == 1 && len(mended) == 2 && mended[1] == drawn[0] {
			l.log.About(diag.Approximation, n.Origin,
				"has only a message to its initiator. That is taken as the reply to a request that is not drawn; "+
					"if it is not, change the initiator.")
		}
	}
	graphs := g.ResolveCalls(l.log, l.callee)
	return graphs, l.err
}

func (l *loader) addGraph(c *bpmn.Collaboration) *flow.Graph {
	g := flow.AsSeen(l.halt, l.doc, &c.Element, &c.Graph, l.contacts)
	if len(g.Broken) > 0 && l.contacts == nil {
		l.contacts = touch.Contacts{}
		l.contacts.SequenceFlows(l.halt, l.doc)
		return l.addGraph(c)
	}
	g.DescribeBy(l.words)
	l.graphs[c.ID] = g
	return g
}

func (l *loader) mend(c *bpmn.Collaboration) { l.err = cmp.Or(l.err, l.doc.Mend(c)) }

// callee returns the graph that a node runs, or nil.
func (l *loader) callee(n *flow.Node) *flow.Graph {
	c := calleeOf(l.doc, n.Node)
	switch {
	case c == nil:
		return nil
	case len(c.Nodes) == 0 && n.Calls != "":
		l.globalTasks[c.ID] = c
		l.mend(c)
		return nil
	case l.graphs[c.ID] == nil:
		l.addGraph(c)
		l.mend(c)
	}
	if n.Calls == "" {
		l.log.About(diag.Assumption, n.Origin, "is empty. The choreography of the same name is taken as its content.")
	}
	return l.graphs[c.ID]
}
