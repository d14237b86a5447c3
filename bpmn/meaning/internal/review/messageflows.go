package review

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// messageEnds reports a message that some modelled pool has no step for. That is doubtful where a step of
// a modelled pool could hang because of it.
func messageEnds(log *diag.Log, m *collab.Message, messages *collab.Messages, loose looseEnds) {
	at := m.Flows[0].Origin
	from, to := m.From.Role, m.To.Role
	switch {
	case m.OpenStart && m.OpenEnd:
		log.Add(diag.Assumption, at,
			`No step sends or receives "%s" from %s to %s. It is taken to happen once, at any time.`, m.Label, from, to)
	case m.OpenStart && !m.From.BlackBox:
		d := log.Add(diag.Assumption, at,
			`"%s" comes from the border of %s, not from one of its steps. It is taken to come whenever it is awaited.`,
			m.Label, from)
		if n := blocked(m, messages); n != nil {
			d.Doubt("If %s does not send it, %s waits for ever at %s. Start the flow at the step that sends it.",
				from, to, names.Describe(n.Origin))
		}
	case m.OpenEnd && !m.To.BlackBox:
		d := log.Add(diag.Assumption, at,
			`"%s" goes to the border of %s, not to one of its steps. It is taken to be accepted at any time.`,
			m.Label, to)
		if n := loose.receiverIn(m.To); n != nil {
			d.Doubt("If it is meant for %s, that step may wait for ever or leave it unread. End the flow there.",
				names.Describe(n.Origin))
		}
	case !m.OpenStart && len(m.Senders) == 0:
		d := log.Add(diag.BrokenFlow, at, `%s expects "%s" from %s, but no step in %s sends a message of that name.`,
			to, m.Label, from, m.From.Origin.File)
		d.Severs = idsOf(m.Receivers)
	case !m.OpenEnd && len(m.Receivers) == 0:
		d := log.Add(diag.BrokenFlow, at, `%s sends "%s" to %s, but no step in %s receives a message of that name.`,
			from, m.Label, to, m.To.Origin.File)
		d.Severs = idsOf(m.Senders)
	}
}

// messageDirection reports a node whose message flows do not suit its kind, unless a broken flow explains that.
func messageDirection(log *diag.Log, n *flow.Node, receives, sends bool) {
	if !n.Reachable() {
		return
	}
	var text string
	var severs []string
	rule := diag.Approximation
	switch {
	case n.Kind.IsGateway() && (receives || sends):
		text = "has a message flow, which a gateway cannot have. " +
			"The message is taken to pass before the gateway; attach it to a task or an event."
		severs = idsOf(append(n.Successors(), n))
	case n.IsReceiver() && sends && !receives:
		text = "is made to receive, but its message flow goes out. " +
			"It is taken to send; check the direction of the flow."
	case n.IsSender() && receives && !sends:
		text = "is made to send or end, but its message flow comes in. " +
			"It is taken to receive; check the direction of the flow."
	case n.Kind.IsEvent() && (receives || sends) && len(n.Triggers) > 0 && !n.Has(bpmn.OnMessage):
		rule = diag.NonStandard
		text = "has a message flow, which the standard allows only on message events. " +
			"The message is taken to pass as drawn; give it a message event of its own."
	default:
		return
	}
	if !log.Severed(n.ID) {
		d := log.About(rule, n.Origin, "%s", text)
		d.Severs = severs
	}
}

func idsOf(nodes []*flow.Node) []string {
	ids := make([]string, len(nodes))
	for i, n := range nodes {
		ids[i] = n.ID
	}
	return ids
}
