// Package flow turns a process or choreography into a flow graph: nodes that point to their flows, their container,
// their boundary events and what they call.
//
// Tools differ in where they put flows and boundary events in the XML, so those are filed by what they connect.
// Building a graph never fails: a flow that cannot be followed is listed as broken. Flows are taken in the order of
// their ids, so that nothing depends on the order in the file.
package flow

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/neighbours"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/touch"
)

// Graph is a process or choreography with its references resolved.
type Graph struct {
	Doc     *bpmn.Document
	Element *bpmn.Element
	// Lane is the name of its lane, if it has exactly one.
	Lane string
	// Called says that it runs inside another graph.
	Called bool
	// Top lists the nodes outside all sub-processes, and Nodes those at every depth.
	Top, Nodes []*Node
	ByID       map[string]*Node
	// Broken lists the sequence flows that lack an end or cross a border, with the ends that they do have.
	Broken []*SequenceFlow
	// Words describes the elements of the document. It is nil until [Graph.DescribeBy].
	Words *neighbours.Words
	// Halt is for all passes over the graph. The walks of this package check it at each node.
	Halt *halt.Point

	// contacts lists the flows whose loose ends are taken to be connected.
	contacts []touch.Contact
}

// New builds the graph of an element's content. Its calls stay unresolved until [Graph.ResolveCalls].
func New(stop *halt.Point, doc *bpmn.Document, element *bpmn.Element, content *bpmn.Graph) *Graph {
	return AsSeen(stop, doc, element, content, nil)
}

// AsSeen is [New] with the loose ends of sequence flows connected to what they touch.
func AsSeen(
	stop *halt.Point, doc *bpmn.Document, element *bpmn.Element, content *bpmn.Graph, contacts touch.Contacts,
) *Graph {
	g := &Graph{Doc: doc, Element: element, Halt: stop, ByID: map[string]*Node{}}
	if len(content.Lanes) == 1 {
		g.Lane = names.Of(content.Lanes[0])
	}
	g.addNodes(content, nil)
	g.nest()
	drawn := g.seenFlows(content, contacts)
	for _, f := range collect.SortedBy(drawn, func(f *bpmn.Flow) string { return f.ID }) {
		g.connect(&SequenceFlow{Flow: f, From: g.ByID[f.Source], To: g.ByID[f.Target]})
	}
	for _, jump := range linkJumps(g.Nodes) {
		g.connect(jump)
	}
	rank(g.Top, 0)
	return g
}

func (g *Graph) addNodes(content *bpmn.Graph, parent *Node) {
	for _, drawn := range content.Nodes {
		g.Halt.Check()
		n := &Node{Node: drawn, Owner: g, Parent: parent, Origin: originOf(g.Doc.File, drawn, parent)}
		n.address()
		g.Nodes = append(g.Nodes, n)
		g.ByID[n.ID] = n
		g.addNodes(&drawn.Graph, n)
	}
}

// nest files each node under its parent, and each boundary event on and beside its activity.
func (g *Graph) nest() {
	for _, n := range g.Nodes {
		if host := g.ByID[n.Host]; host != nil && n.Kind == bpmn.BoundaryEvent && host.Kind.IsActivity() {
			n.AttachedTo = host
			n.Parent = host.Parent
			host.Boundaries = append(host.Boundaries, n)
		}
		if n.Parent == nil {
			g.Top = append(g.Top, n)
		} else {
			n.Parent.Children = append(n.Parent.Children, n)
		}
	}
}

// connect adds a flow to its ends. A broken flow still leaves its source, which may choose it, but leads nowhere.
func (g *Graph) connect(f *SequenceFlow) {
	g.Halt.Check()
	if f.From == nil || f.To == nil || f.From.Parent != f.To.Parent {
		g.Broken = append(g.Broken, new(*f))
		f.To = nil
	}
	if f.From != nil {
		f.From.Out = append(f.From.Out, f)
	}
	if f.To != nil {
		f.To.In = append(f.To.In, f)
	}
}

// MessageIndex maps the ids of a document's messages to them.
func MessageIndex(doc *bpmn.Document) map[string]*bpmn.Element {
	index := make(map[string]*bpmn.Element, len(doc.Messages))
	for _, m := range doc.Messages {
		index[m.ID] = m
	}
	return index
}
