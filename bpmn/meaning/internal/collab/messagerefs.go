package collab

import (
	"cmp"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// refPair is a throw and a catch in different processes that alone refer to one message.
type refPair struct{ sender, receiver *flow.Node }

// messageRefPairs finds the pairs. Several files share a message by its name, since each has ids of its own.
func messageRefPairs(x *index) []refPair {
	users := map[Ref][]*flow.Node{}
	var messages []Ref
	for _, g := range x.graphs {
		for _, n := range g.Nodes {
			if n.Message == "" || x.foreign(g) {
				continue
			}
			message := Ref{g.Doc, n.Message}
			if name := n.MessageName(); len(x.sources) > 1 && name != "" {
				message = Ref{ID: names.Key(name)}
			}
			if users[message] == nil {
				messages = append(messages, message)
			}
			users[message] = append(users[message], n)
		}
	}
	var pairs []refPair
	for _, message := range messages {
		if len(users[message]) != 2 {
			continue
		}
		sender, receiver := users[message][0], users[message][1]
		if !receiver.IsReceiver() {
			sender, receiver = receiver, sender
		}
		if sender.IsSender() && receiver.IsReceiver() && sender.Owner != receiver.Owner {
			pairs = append(pairs, refPair{sender: sender, receiver: receiver})
		}
	}
	return pairs
}

// addUndrawnFlows connects the nodes that have no flow, but say which message they mean.
func addUndrawnFlows(x *index, log *diag.Log, flows []*MessageFlow) []*MessageFlow {
	connected := map[*flow.Node]bool{}
	for _, f := range flows {
		connected[f.From.Node] = true
		connected[f.To.Node] = true
	}
	for _, pair := range messageRefPairs(x) {
		from := Endpoint{Pool: x.poolOf[pair.sender.Owner], Node: pair.sender}
		to := Endpoint{Pool: x.poolOf[pair.receiver.Owner], Node: pair.receiver}
		if connected[from.Node] || connected[to.Node] || !joinsTwoPools(from, to) {
			continue
		}
		connected[from.Node] = true
		connected[to.Node] = true
		undrawn := &MessageFlow{Ref: Ref{Doc: from.Node.Owner.Doc}, From: from, To: to, Name: from.Node.MessageName()}
		flows = append(flows, undrawn)
		log.Add(diag.Assumption, from.Node.Origin,
			"No flow joins %s and %s, but they alone refer to one message. They are taken as joined.",
			from.describe(), to.describe()).AlsoAt(to.Node.Origin)
	}
	var copies []*MessageFlow
	for _, f := range flows {
		copies = append(copies, attachByName(f, &f.From, (*flow.Node).IsSender, connected)...)
		copies = append(copies, attachByName(f, &f.To, (*flow.Node).IsReceiver, connected)...)
	}
	return append(flows, copies...)
}

// attachByName moves an end of a flow from the border of a pool that another file models to the nodes of the flow's
// name, and returns a copy of the flow for each. Such a process may have no flows at all, only events with names.
func attachByName(
	f *MessageFlow, end *Endpoint, suits func(*flow.Node) bool, connected map[*flow.Node]bool,
) []*MessageFlow {
	if !end.modelledElsewhere || f.Name == "" {
		return nil
	}
	var copies []*MessageFlow
	for _, n := range end.Pool.Graph.Nodes {
		n.Owner.Halt.Check()
		if !connected[n] && suits(n) && names.Same(cmp.Or(n.MessageName(), n.Name), f.Name) {
			*end = Endpoint{Pool: end.Pool, Node: n}
			copies = append(copies, new(*f))
		}
	}
	return copies
}
