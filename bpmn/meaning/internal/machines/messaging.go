package machines

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/ambiguity"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// poolMessaging tells the token net of one pool what its nodes send and receive.
type poolMessaging struct {
	pool     *collab.Pool
	messages *collab.Messages
	// takes lists what a node receives.
	takes   func(*flow.Node) []*collab.Message
	reading ambiguity.Reading
	shared  collab.SharedDecisions
}

// Phases has a node receive and then send, unless the reading turns that round. It sends all its messages.
func (p *poolMessaging) Phases(n *flow.Node, _ flow.CallStack) (before, after []tokennet.Phase) {
	var receives, sends []tokennet.Phase
	if in := p.takes(n); len(in) > 0 {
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
		a.Open = m.OpenStart
		if kind == cfsm.Send {
			a.Open = m.OpenEnd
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
	}
	return a
}
