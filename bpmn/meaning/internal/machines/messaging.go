package machines

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/ambiguity"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// poolMessaging tells the token net of one pool what its nodes send and receive.
type poolMessaging struct {
	pool     *collab.Pool
	messages *collab.Messages
	reading  ambiguity.Reading
	shared   collab.SharedDecisions
	partners collect.Partition[*collab.Pool]
}

// Phases has a node receive and then send, unless the reading turns that round. It sends all its messages.
func (p *poolMessaging) Phases(n *flow.Node, _ flow.CallStack) (before, after []tokennet.Phase) {
	var receives, sends []tokennet.Phase
	if in := p.messages.In[n]; len(in) > 0 {
		receives = []tokennet.Phase{{Actions: p.actions(n, cfsm.Receive, in), AnyOne: p.needsOne(n)}}
	}
	if out := p.messages.Out[n]; len(out) > 0 {
		sends = []tokennet.Phase{{Actions: p.actions(n, cfsm.Send, out)}}
	}
	if p.reading.SendsFirst(n) {
		return sends, receives
	}
	return receives, sends
}

// needsOne tells whether any one of a node's incoming messages lets it go on.
func (p *poolMessaging) needsOne(n *flow.Node) bool {
	switch {
	case n.Kind == bpmn.ReceiveTask:
		return true
	case n.Kind.IsActivity():
		return p.reading.NeedsOne(n)
	}
	return !n.AwaitsAll
}

func (p *poolMessaging) actions(n *flow.Node, kind cfsm.Kind, messages []*collab.Message) []tokennet.Action {
	actions := make([]tokennet.Action, len(messages))
	for i, m := range messages {
		a := tokennet.Action{Kind: kind, Message: m.Interaction(), Node: n}
		var peer *collab.Pool
		if kind == cfsm.Send {
			peer = m.To
			a.Open = m.OpenEnd
		} else {
			peer = m.From
			a.Open = m.OpenStart
		}
		// An open end has no state, so nothing but the message itself can depend on it.
		a.Dependency = a.Message
		if !a.Open {
			a.Dependency = p.dependencyOn(peer)
		}
		actions[i] = a
	}
	return actions
}

// Decision is local unless the gateway is declared to choose like one of another pool.
func (p *poolMessaging) Decision(gateway *flow.Node, branch *flow.SequenceFlow) tokennet.Action {
	a := tokennet.LocalDecision(gateway, branch)
	if shared, isShared := p.shared[gateway]; isShared {
		a.Kind = cfsm.Agree
		a.Message = cfsm.Interaction{From: p.pool.Role, To: shared.Peer.Role, Label: shared.Question}
		a.Dependency = p.dependencyOn(shared.Peer)
	}
	return a
}

// dependencyOn stands for the whole group of a partner.
func (p *poolMessaging) dependencyOn(partner *collab.Pool) cfsm.Interaction {
	return cfsm.Interaction{From: p.partners.Find(partner).Role}
}

// partnerGroups groups the other pools by whether they are connected without this one. Only a pool that can have
// parallel branches needs to know; doing it for each of a long chain of pools would take quadratic time.
func partnerGroups(
	c *collab.Collaboration, pool *collab.Pool, messages *collab.Messages, shared collab.SharedDecisions,
) collect.Partition[*collab.Pool] {
	if !mayFork(pool, messages) {
		return nil
	}
	groups := collect.Partition[*collab.Pool]{}
	connect := func(x, y *collab.Pool) {
		if x != pool && y != pool {
			groups.Union(x, y)
		}
	}
	for _, m := range messages.All {
		if !m.OpenStart && !m.OpenEnd {
			connect(m.From, m.To)
		}
	}
	for gateway, decision := range shared {
		connect(c.PoolOf(gateway), decision.Peer)
	}
	return groups
}

func mayFork(pool *collab.Pool, messages *collab.Messages) bool {
	for n := range pool.Nodes {
		if n.Kind == bpmn.Parallel || len(messages.Out[n]) > 1 || len(messages.In[n]) > 1 {
			return true
		}
	}
	return false
}
