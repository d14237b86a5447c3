package review

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// looseEnds are the nodes that are made to send or to receive a message, and have no flow.
type looseEnds struct {
	senders, receivers []looseEnd
}

type looseEnd struct {
	*flow.Node
	pool *collab.Pool
}

// findLooseEnds leaves out the nodes whose flow is broken, which have been reported.
func findLooseEnds(log *diag.Log, pools []*collab.Pool, talks func(*flow.Node) bool) looseEnds {
	var found looseEnds
	for _, p := range pools {
		for n := range p.Nodes {
			switch {
			case !n.Reachable() || talks(n):
			case awaitsMessage(n) && !log.Severed(n.ID):
				found.receivers = append(found.receivers, looseEnd{Node: n, pool: p})
			case sendsMessage(n) && !log.Severed(n.ID):
				found.senders = append(found.senders, looseEnd{Node: n, pool: p})
			}
		}
	}
	return found
}

func awaitsMessage(n *flow.Node) bool {
	return n.IsReceiver() && (n.Has(bpmn.OnMessage) || n.Kind == bpmn.ReceiveTask)
}

func sendsMessage(n *flow.Node) bool {
	return n.IsSender() && (n.Has(bpmn.OnMessage) || n.Kind == bpmn.SendTask)
}

// report notes each loose end. Messages to and from the world outside the drawing are ordinary. A wait is doubtful if
// another pool has a loose end for the same message, or if it holds up a pool that has only modelled ones to talk to.
func (l looseEnds) report(log *diag.Log, pools []*collab.Pool, talkers map[*collab.Pool]bool) {
	allModelled := collect.All(pools, func(p *collab.Pool) bool { return !p.BlackBox })
	for _, n := range l.receivers {
		n.Owner.Halt.Check()
		d := log.About(diag.Assumption, n.Origin, "waits for a message, but no flow leads to it. "+
			"It is taken to happen at any moment; draw the flow if a pool sends it.")
		switch at := slices.IndexFunc(l.senders, n.matches); {
		case at >= 0:
			sender := l.senders[at]
			d.Doubt("If it waits for %s in %s, it may wait for ever or leave that message unread.",
				names.Describe(sender.Origin), sender.pool.Role)
			d.AlsoAt(sender.Origin)
		case allModelled && talkers[n.pool] && holdsUp(n.Node):
			d.Doubt("Unless it comes from outside the drawing, %s waits there for ever.", n.pool.Role)
		}
	}
	for _, n := range l.senders {
		n.Owner.Halt.Check()
		log.About(diag.Assumption, n.Origin, "sends a message, but no flow leaves it. "+
			"The message is taken to go to nobody in the model; draw the flow if a pool receives it.")
	}
}

// matches tells whether two ends in different pools name one message.
func (e looseEnd) matches(other looseEnd) bool {
	if e.pool == other.pool {
		return false
	}
	if e.Message != "" && e.Message == other.Message && e.Owner.Doc == other.Owner.Doc {
		return true
	}
	name := cmp.Or(e.MessageName(), e.Name)
	return name != "" && names.Same(name, cmp.Or(other.MessageName(), other.Name))
}

// receiverIn finds a step of the pool that waits for a message and has no flow, or returns nil.
func (l looseEnds) receiverIn(p *collab.Pool) *flow.Node {
	if at := slices.IndexFunc(l.receivers, func(e looseEnd) bool { return e.pool == p }); at >= 0 {
		return l.receivers[at].Node
	}
	return nil
}

// blocked finds a receiver of the message that has no other way on if it does not come, or returns nil.
func blocked(m *collab.Message, messages *collab.Messages) *flow.Node {
	return collect.Find(m.Receivers, func(n *flow.Node) bool { return len(messages.In[n]) == 1 && holdsUp(n) })
}

// holdsUp tells whether a token can wait at the node that only a message lets go on.
func holdsUp(n *flow.Node) bool {
	competes := func(f *flow.SequenceFlow) bool { return f.From.Kind == bpmn.EventBased }
	optional := n.Kind == bpmn.StartEvent || n.Kind == bpmn.BoundaryEvent || n.Instantiates
	hasOtherWay := len(n.Boundaries) > 0 || slices.ContainsFunc(n.In, competes)
	return n.Reachable() && !optional && !hasOtherWay
}
