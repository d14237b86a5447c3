package meaning

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// reviewEnds remarks on a message that some modelled pool has no step for.
func (m *Model) reviewEnds(message *message) {
	at, quoted := message.wires[0].origin, `"`+string(message.label)+`"`
	switch {
	case message.openStart && message.openEnd:
		m.remark(Assumption, at, "No step sends or receives %s from %s to %s. It is taken to happen once, at any time.", quoted, message.from.Role, message.to.Role)
	case message.openStart && !message.from.BlackBox:
		m.remark(Assumption, at, "%s comes from the border of %s, not from one of its steps. It is taken to come whenever it is awaited.", quoted, message.from.Role)
	case message.openEnd && !message.to.BlackBox:
		m.remark(Assumption, at, "%s goes to the border of %s, not to one of its steps. It is taken to be accepted at any time.", quoted, message.to.Role)
	case !message.openStart && len(message.senders) == 0:
		m.remark(BrokenFlow, at, "%s expects %s from %s, but no step in %s sends a message of that name.",
			message.to.Role, quoted, message.from.Role, message.from.Origin.File).Severs = idsOf(m.Messages[message.interaction()].Receivers...)
	case !message.openEnd && len(message.receivers) == 0:
		m.remark(BrokenFlow, at, "%s sends %s to %s, but no step in %s receives a message of that name.",
			message.from.Role, quoted, message.to.Role, message.to.Origin.File).Severs = idsOf(m.Messages[message.interaction()].Senders...)
	}
}

// reviewFlows remarks on a node whose message flows do not suit its kind.
func (m *Model) reviewFlows(n *node, receives, sends bool) {
	if n.rank == 0 || !n.Kind.IsGateway() && (n.receiver() && receives || n.sender() && sends || !n.receiver() && !receives) {
		return
	}
	switch at := Describe(n.origin); {
	case slices.ContainsFunc(m.Remarks, func(r Remark) bool { return r.Rule == BrokenFlow && slices.Contains(r.Severs, n.ID) }):
	case n.Kind.IsGateway() && (receives || sends):
		remark := m.remark(Approximation, n.origin, "%s has a message flow, which a gateway cannot have. The message is taken to pass before the gateway; attach it to a task or an event.", at)
		for _, next := range append(n.next(), n) {
			remark.Severs = append(remark.Severs, next.ID)
		}
	case n.receiver() && sends && !receives:
		m.remark(Approximation, n.origin, "%s is made to receive, but its message flow goes out. It is taken to send; check the direction of the flow.", at)
	case n.sender() && receives && !sends:
		m.remark(Approximation, n.origin, "%s is made to send or end, but its message flow comes in. It is taken to receive; check the direction of the flow.", at)
	case n.receiver() && !receives && (n.Has(bpmn.OnMessage) || n.Kind == bpmn.ReceiveTask):
		m.remark(Assumption, n.origin, "%s waits for a message, but no flow leads to it. It is taken to happen at any moment; draw the flow if a pool sends it.", at)
	}
}
