package review

import (
	"cmp"
	"fmt"
	"slices"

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
			case n.AwaitsMessage() && !log.Severed(n.ID):
				found.receivers = append(found.receivers, looseEnd{Node: n, pool: p})
			case n.SendsMessage() && !log.Severed(n.ID):
				found.senders = append(found.senders, looseEnd{Node: n, pool: p})
			}
		}
	}
	return found
}

// report notes each loose end. Messages to and from the world outside the drawing are ordinary. A wait is doubtful if
// another pool has a loose end for the same message, or if it holds up a pool that has only modelled ones to talk to.
func (l looseEnds) report(log *diag.Log, pools []*collab.Pool, talkers map[*collab.Pool]bool) {
	allModelled := collect.All(pools, func(p *collab.Pool) bool { return !p.BlackBox })
	for _, n := range l.receivers {
		n.Owner.Halt.Check()
		if n.pool.Explained(n.Node) {
			continue
		}
		d := log.About(diag.Assumption, n.Origin, "%s", n.unserved())
		switch at := slices.IndexFunc(l.senders, n.matches); {
		case at >= 0:
			sender := l.senders[at]
			d.Doubt("If it waits for %s in %s, it may wait for ever or leave that message unread.",
				names.Describe(sender.Origin), sender.pool.Role)
			d.AlsoAt(sender.Origin)
		case allModelled && talkers[n.pool] && n.HoldsUp():
			d.Doubt("Unless it comes from outside the drawing, %s waits there for ever.", n.pool.Role)
		}
	}
	for _, n := range l.senders {
		n.Owner.Halt.Check()
		if n.pool.Explained(n.Node) {
			continue
		}
		log.About(diag.Assumption, n.Origin, "sends a message, but no flow leaves it. "+
			"The message is taken to go to nobody in the model; draw the flow if a pool receives it.")
	}
}

// unserved says how a wait without a partner is taken.
func (e looseEnd) unserved() string {
	switch {
	case e.Awaits.Expression != "":
		return fmt.Sprintf("waits for a message whose name comes from the expression %s. It is taken to happen at any "+
			`moment. To join it, say under "elements" in the configuration what %s receives.`,
			e.Awaits.Expression, e.ID)
	case e.Awaits.Name != "" && e.pool.Implicit:
		return fmt.Sprintf(`waits for "%s", which no other process is seen to send. `+
			"It is taken to come from outside, at any moment.", e.Awaits.Name)
	}
	return "waits for a message, but no flow leads to it. " +
		"It is taken to happen at any moment; draw the flow if a pool sends it."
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
	return collect.Find(m.Receivers, func(n *flow.Node) bool { return len(messages.In[n]) == 1 && n.HoldsUp() })
}
