package generate

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// drawChoice makes a choice that messages decide event-based. Its other branches then wait for a condition, since
// each branch of such a gateway must begin with an event.
func (p *part) drawChoice(v *skeleton.Vertex) {
	own := collect.Filter(v.Out, p.takesByItself)
	if len(own) == len(v.Out) {
		return
	}
	v.Node.Kind = bpmn.EventBased
	for _, a := range own {
		goOnByItself(a)
	}
}

func goOnByItself(a *skeleton.Arc) {
	event := skeleton.NewVertex(gmst.Link)
	event.Node.Name = "Goes on by itself"
	event.Node.Triggers = []bpmn.Trigger{{Kind: bpmn.OnCondition}}
	a.Insert(event)
}

// takesByItself tells whether the pool can take a branch without getting a message.
func (p *part) takesByItself(a *skeleton.Arc) bool {
	first, ends := a.First()
	if a.To.Op == gmst.Join || ends && len(first) == 0 {
		return true
	}
	return slices.ContainsFunc(first, func(i cfsm.Interaction) bool { return i.From == p.role })
}

// straighten gives the event-based gateways and the start the shapes that the standard allows.
func (p *part) straighten() {
	for _, v := range p.eventGateways() {
		for _, a := range v.Out {
			if !p.beginsByWaiting(a) {
				goOnByItself(a)
			}
		}
	}
	p.Straighten()
	if p.passive {
		p.startByMessages()
	}
	for _, v := range p.eventGateways() {
		receiveAlike(v)
	}
}

func (p *part) eventGateways() []*skeleton.Vertex {
	return collect.Filter(p.Vertices(), func(v *skeleton.Vertex) bool {
		return v.Node != nil && v.Node.Kind == bpmn.EventBased
	})
}

// beginsByWaiting tells whether each way to begin a branch is an event or a receipt.
func (p *part) beginsByWaiting(a *skeleton.Arc) bool {
	openings, complete := a.Openings()
	sends := func(o skeleton.Opening) bool { return o.Step.Node.Kind == bpmn.SendTask }
	return complete && len(openings) > 0 && !slices.ContainsFunc(openings, sends)
}

// receiveAlike turns the message events after a gateway into receive tasks if there is one, as they must not be mixed.
func receiveAlike(gateway *skeleton.Vertex) {
	if !slices.ContainsFunc(gateway.Out, func(a *skeleton.Arc) bool { return a.To.Node.Kind == bpmn.ReceiveTask }) {
		return
	}
	for _, a := range collect.Filter(gateway.Out, leadsToMessage) {
		a.To.Node.Kind = bpmn.ReceiveTask
		a.To.Node.Triggers = nil
	}
}

func leadsToMessage(a *skeleton.Arc) bool { return a.To.Op == gmst.Message }

// startByMessages makes start events of the receives with which a process begins. Where it begins with more than
// that and must start on demand, it gets an instantiating gateway.
func (p *part) startByMessages() {
	next := p.Start.Out[0].To
	switch {
	case next.Op == gmst.Message:
	case next.Node.Kind == bpmn.EventBased && collect.All(next.Out, leadsToMessage):
		p.startAt(next)
	case !p.onDemand:
		return
	case next.Node.Kind == bpmn.Parallel && collect.All(next.Out, leadsToMessage):
		p.startAt(next)
		p.instantiate()
		next.Node.AwaitsAll = true
		return
	case p.beginsByWaiting(p.Start.Out[0]):
		p.StraightenStart()
	default:
		return
	}
	if !collect.All(p.Start.Out, leadsToMessage) {
		p.instantiate()
		return
	}
	for _, a := range p.Start.Out {
		a.To.Node.Kind = bpmn.StartEvent
		a.To.Node.Triggers = []bpmn.Trigger{{Kind: bpmn.OnMessage}}
		a.To.Node.Loop = bpmn.NoLoop
	}
	// The start stays, undrawn, to hold the start events together.
	p.Start.Op = gmst.Link
	p.Start.Node = nil
}

func (p *part) startAt(gateway *skeleton.Vertex) {
	gateway.In = nil
	p.Start = gateway
}

func (p *part) instantiate() {
	p.Start.Node.Kind = bpmn.EventBased
	p.Start.Node.Instantiates = true
}
