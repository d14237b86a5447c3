package collab

import (
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Fan is the unnamed flows from one node to one pool. They may be alternative ways of one message, or several.
type Fan struct {
	Node *flow.Node
	To   *Pool
}

// Messages is the messages of a collaboration under one reading, in the order of their first flows.
type Messages struct {
	All []*Message
	// In and Out list those that each node receives and sends.
	In, Out map[*flow.Node][]*Message
}

// identity is equal for the flows of one message. Besides the route it has one of a name, a fan's node and a flow.
type identity struct {
	route Route
	name  string
	fan   *flow.Node
	flow  *MessageFlow
}

func identityOf(f *MessageFlow, united func(Fan) bool) identity {
	if name := names.Key(f.Name); name != "" {
		return identity{route: f.route(), name: name}
	}
	if f.From.Node != nil && united(Fan{Node: f.From.Node, To: f.To.Pool}) {
		return identity{route: f.route(), fan: f.From.Node}
	}
	return identity{route: f.route(), flow: f}
}

func groupFlows(stop *halt.Point, flows []*MessageFlow, united func(Fan) bool) *Messages {
	messages := &Messages{In: map[*flow.Node][]*Message{}, Out: map[*flow.Node][]*Message{}}
	known := make(map[identity]*Message, len(flows))
	for _, f := range flows {
		stop.Check()
		id := identityOf(f, united)
		if known[id] == nil {
			known[id] = &Message{Route: id.route, Label: cfsm.Label(f.Name), OpenStart: true, OpenEnd: true}
			messages.All = append(messages.All, known[id])
		}
		addFlow(known[id], f)
	}
	labelUnnamed(stop, messages.All)
	for _, m := range messages.All {
		for _, n := range m.Senders {
			messages.Out[n] = append(messages.Out[n], m)
		}
		for _, n := range m.Receivers {
			messages.In[n] = append(messages.In[n], m)
		}
	}
	return messages
}

func addFlow(m *Message, f *MessageFlow) {
	m.Flows = append(m.Flows, f)
	// Of several spellings the least is taken, so that the order of the flows does not matter.
	m.Label = min(m.Label, cfsm.Label(f.Name))
	if f.From.Node != nil {
		m.Senders = collect.AppendNew(m.Senders, f.From.Node)
	}
	if f.To.Node != nil {
		m.Receivers = collect.AppendNew(m.Receivers, f.To.Node)
	}
	if f.From.Node != nil || f.From.modelledElsewhere {
		m.OpenStart = false
	}
	if f.To.Node != nil || f.To.modelledElsewhere {
		m.OpenEnd = false
	}
}
