package flow

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/expression"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// Address is what a node says about a message that it sends or awaits, apart from any flow.
type Address struct {
	// Name is set if it is fixed, and Expression if an engine computes it.
	Name, Expression string
	// id is that of the message element, with its file.
	id string
}

// Key is equal for the addresses of one message, and empty if nothing identifies it. Engines go by the name. Without
// one, only references to one element are known to mean the same.
func (a Address) Key() string {
	if a.Name != "" {
		return names.Key(a.Name)
	}
	return a.id
}

// Label is the name, unless a tool has made that up.
func (a Address) Label() string {
	if names.IsPlaceholder(a.Name) {
		return ""
	}
	return a.Name
}

func addressOf(text string) Address {
	if name, fixed := expression.Constant(text); fixed {
		return Address{Name: name}
	}
	return Address{Expression: text}
}

// or is the first of two addresses that identifies a message, or else that says anything.
func (a Address) or(other Address) Address {
	if a.Name == "" && other.Name != "" || a.Key() == "" && other.Key() != "" {
		return other
	}
	return cmp.Or(a, other)
}

// address finds what the node sends and awaits. An engine subscribes by a catch's reference, but sends whatever a
// throw's extension says.
func (n *Node) address() {
	var referred Address
	if n.Message != "" {
		if message := n.messageElement(); message != nil {
			referred = addressOf(message.Name)
		}
		// No key of a name has a space.
		referred.id = n.Owner.Doc.File + " " + n.Message
	}
	n.Sends = addressOf(n.Engine.Sends)
	n.Awaits = addressOf(n.Engine.Receives)
	switch {
	case n.IsSender():
		n.Sends = n.Sends.or(referred)
	case n.IsReceiver():
		n.Awaits = referred.or(n.Awaits)
	}
	// Flowable's registry events have no event definition.
	if n.Kind.IsEvent() && len(n.Triggers) == 0 && n.Engine.Receives != "" {
		n.Node = new(*n.Node)
		n.Triggers = []bpmn.Trigger{{Kind: bpmn.OnMessage}}
	}
}

// messageElement is the message that the node refers to, or nil.
func (n *Node) messageElement() *bpmn.Element {
	messages := n.Owner.Doc.Messages // the reader sorts them by id
	at, found := slices.BinarySearchFunc(messages, n.Message, func(m *bpmn.Element, id string) int {
		return cmp.Compare(m.ID, id)
	})
	if !found {
		return nil
	}
	return messages[at]
}

// MessageName is the name of the message that the node sends or awaits, if it gives one.
func (n *Node) MessageName() string {
	if message := n.messageElement(); message != nil && n.Engine.Sends == "" && names.Of(message) == "" {
		return ""
	}
	return cmp.Or(n.Sends.Name, n.Awaits.Name)
}

// SendsMessage tells whether the node is made to send a message, with or without a flow.
func (n *Node) SendsMessage() bool {
	return n.Sends != Address{} || n.Kind == bpmn.SendTask || n.Throws() && n.Has(bpmn.OnMessage)
}

// AwaitsMessage tells whether the node is made to wait for a message, with or without a flow.
func (n *Node) AwaitsMessage() bool {
	return n.Awaits != Address{} || n.Kind == bpmn.ReceiveTask || n.IsReceiver() && n.Has(bpmn.OnMessage)
}

// HoldsUp tells whether a token can wait at the node that only a message lets go on.
func (n *Node) HoldsUp() bool {
	competes := func(f *SequenceFlow) bool { return f.From.Kind == bpmn.EventBased }
	optional := n.Kind == bpmn.StartEvent || n.Kind == bpmn.BoundaryEvent || n.Instantiates
	hasOtherWay := len(n.Boundaries) > 0 || slices.ContainsFunc(n.In, competes)
	return n.Reachable() && !optional && !hasOtherWay
}
