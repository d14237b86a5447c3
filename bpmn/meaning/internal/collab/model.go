package collab

import (
	"cmp"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Source is a file and the collaboration in it that is meant, if it has one.
type Source struct {
	*bpmn.Document
	Collaboration *bpmn.Collaboration
}

// Ref is an id with the file that it belongs to.
type Ref struct {
	Doc *bpmn.Document
	ID  string
}

// Pool is a participant with the process that it runs.
type Pool struct {
	*sourcemap.Participant
	// Graph is nil for a black box. Graphs lists it and all that it calls.
	Graph  *flow.Graph
	Graphs []*flow.Graph
	// Implicit says that no pool is drawn: its Origin is a process.
	Implicit bool

	name string
	// explained holds the nodes without a flow that a finding has dealt with.
	explained map[*flow.Node]bool
	// docs lists the files that draw it.
	docs []*bpmn.Document
}

// Nodes yields the nodes of all the pool's graphs.
func (p *Pool) Nodes(yield func(*flow.Node) bool) {
	for _, g := range p.Graphs {
		if !collect.All(g.Nodes, yield) {
			return
		}
	}
}

// Explained tells whether a finding has said why a node that is made to send or receive has no partner.
func (p *Pool) Explained(n *flow.Node) bool { return p.explained[n] }

func (p *Pool) explain(n *flow.Node) {
	if p.explained == nil {
		p.explained = map[*flow.Node]bool{}
	}
	p.explained[n] = true
}

// Endpoint is an end of a message flow: a node, or else the border of a pool.
type Endpoint struct {
	Pool *Pool
	Node *flow.Node
	// modelledElsewhere says that the file drew a black box, and another file has the pool's process.
	modelledElsewhere bool
}

// Rank is that of the node, or 0 for a border.
func (e Endpoint) Rank() int {
	if e.Node == nil {
		return 0
	}
	return e.Node.Rank
}

// name is what an end says about its message. A gateway's name is a question, so it says nothing.
func (e Endpoint) name() string {
	if e.Node == nil || e.Node.Kind.IsGateway() {
		return ""
	}
	return cmp.Or(e.Node.Origin.Name, e.Node.MessageName())
}

func (e Endpoint) describe() string {
	if e.Node != nil {
		return names.Describe(e.Node.Origin)
	}
	return "the pool " + string(e.Pool.Role)
}

// Route is a direction between two pools.
type Route struct{ From, To *Pool }

// MessageFlow joins two pools.
type MessageFlow struct {
	// Ref has no id, and Origin is nil, for a flow that is not drawn.
	Ref      Ref
	Origin   *cfsm.Origin
	From, To Endpoint
	// Name is the flow's, else its message's, else that of the message at its ends.
	Name string

	// borrowed says that the name is not on the flow, so that a choreography may know it by that of a step.
	borrowed      bool
	documentation string
	// sources lists the ids that an export recorded for it.
	sources []string
	// duplicates are further drawings of the same flow.
	duplicates []*MessageFlow
}

func (f *MessageFlow) borrowName(name string) {
	f.Name = name
	f.borrowed = true
}

func (f *MessageFlow) route() Route { return Route{From: f.From.Pool, To: f.To.Pool} }

// Message is the flows that are one message under some reading.
type Message struct {
	Route
	Flows []*MessageFlow
	Label cfsm.Label
	// Senders and Receivers are the nodes at its ends.
	Senders, Receivers []*flow.Node
	// An end without nodes is open, unless another file should have had one.
	OpenStart, OpenEnd bool
}

// Interaction is the message in the terms of the theory.
func (m *Message) Interaction() cfsm.Interaction {
	return cfsm.Interaction{From: m.From.Role, To: m.To.Role, Label: m.Label}
}
