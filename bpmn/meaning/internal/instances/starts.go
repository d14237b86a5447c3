package instances

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
)

// Trigger is a kind of start that makes instances of its own.
type Trigger uint8

const (
	// AnyStart stands for all starts of a pool, as alternatives.
	AnyStart Trigger = iota
	// Asked is a message or a signal from a modelled pool.
	Asked
	// Outside is a message from a black box, or one that is not drawn.
	Outside
	// Timed is a timer, a condition or a signal that nobody throws.
	Timed
)

// starts is how a pool can start.
type starts struct {
	// nodes gives the triggers of each start, and of each event behind a gateway that starts. receivers are those of
	// them that wait for a trigger.
	nodes     map[*flow.Node][]Trigger
	receivers []*flow.Node
	// triggers is AnyStart alone, or lists several, those that lead to messages first.
	triggers []Trigger
	// asked says that it has an Asked start and no plain one. inTurn, unless empty, is why those instances are not
	// played side by side.
	asked  bool
	inTurn Reason
}

// Reason is why a pool serves its starts one after another.
type Reason string

// The reasons. Each but the first goes on from "because".
const (
	// TakesItLater says that a running instance can take the start message.
	TakesItLater Reason = "takes it later"
	BySignal     Reason = "a signal starts it"
	BySeveral    Reason = "it needs several messages to start"
	Shares       Reason = "it shares a decision"
	InACircle    Reason = "its instances lead to further ones without end"
)

func (p *Plan) startsOf(pool *collab.Pool) *starts {
	s := &starts{nodes: map[*flow.Node][]Trigger{}, triggers: []Trigger{AnyStart}}
	alternatives, _ := flow.Starts(pool.Graph.Top)
	var all []Trigger
	for _, n := range alternatives {
		for _, event := range awaitedAt(n) {
			s.nodes[event] = collect.AppendNew(s.nodes[event], p.triggersOf(event)...)
			s.nodes[n] = collect.AppendNew(s.nodes[n], s.nodes[event]...)
			s.receivers = append(s.receivers, event)
		}
		// A gateway or an event that has a timer among its triggers is one start, at which the first to come wins.
		// So is one that needs all of them.
		if len(s.nodes[n]) == 0 || len(s.nodes[n]) > 1 && (n.AwaitsAll || slices.Contains(s.nodes[n], Timed)) {
			s.nodes[n] = []Trigger{AnyStart}
		}
		all = collect.AppendNew(all, s.nodes[n]...)
	}
	if len(all) == 0 || slices.Contains(all, AnyStart) {
		return s
	}
	s.asked = slices.Contains(all, Asked)
	s.inTurn = p.reasonForTurns(pool, s.receivers)
	takesMessage := func(n *flow.Node) bool { return len(p.messages.In[n]) > 0 }
	byMessage := slices.Contains(all, Outside) || slices.ContainsFunc(s.receivers, takesMessage)
	if len(all) > 1 && byMessage && s.inTurn != Shares {
		slices.Sort(all)
		isSilent := func(t Trigger) bool { return t != Asked && !p.leadsToTalk(s, t) }
		s.triggers = slices.Concat(slices.DeleteFunc(slices.Clone(all), isSilent), collect.Filter(all, isSilent))
	}
	s.asked = s.asked && (len(all) == 1 || len(s.triggers) > 1)
	return s
}

// awaitedAt lists the nodes whose events make a start happen.
func awaitedAt(start *flow.Node) (events []*flow.Node) {
	if !start.Kind.IsGateway() {
		return []*flow.Node{start}
	}
	for _, f := range start.Out {
		if f.To != nil {
			events = append(events, f.To)
		}
	}
	return events
}

func (p *Plan) triggersOf(n *flow.Node) (triggers []Trigger) {
	if n.Kind.IsActivity() && n.Loop != bpmn.NoLoop {
		return []Trigger{AnyStart}
	}
	for _, m := range p.messages.In[n] {
		triggers = append(triggers, triggerOf(m))
	}
	if len(triggers) > 0 && !n.Has(bpmn.OnMessage) {
		return triggers // a flow into an event of another kind shows what sets it off
	}
	if len(triggers) == 0 && (n.Has(bpmn.OnMessage) || n.Kind == bpmn.ReceiveTask) {
		triggers = append(triggers, Outside)
	}
	switch {
	case p.hasThrownSignal(n):
		triggers = append(triggers, Asked)
	case n.AwaitsEnvironment():
		triggers = append(triggers, Timed)
	case len(triggers) == 0:
		triggers = append(triggers, AnyStart)
	}
	return triggers
}

func triggerOf(m *collab.Message) Trigger {
	if m.OpenStart {
		return Outside
	}
	return Asked
}

// hasThrownSignal tells whether the node is one end of a signal that the model both throws and catches.
func (p *Plan) hasThrownSignal(n *flow.Node) bool {
	return slices.ContainsFunc(n.SignalTriggers(), func(t flow.SignalTrigger) bool { return len(p.signals[t]) > 0 })
}

func (p *Plan) reasonForTurns(pool *collab.Pool, receivers []*flow.Node) Reason {
	if p.sharing[pool] {
		return Shares
	}
	isStart := func(n *flow.Node) bool { return slices.Contains(receivers, n) && !recurs(n) }
	for _, n := range receivers {
		in := p.messages.In[n]
		switch {
		case p.hasThrownSignal(n):
			return BySignal
		case n.AwaitsAll && len(in) > 1, slices.ContainsFunc(n.In, isFromParallelStart):
			return BySeveral
		case !collect.All(in, func(m *collab.Message) bool { return m.OpenStart || collect.All(m.Receivers, isStart) }):
			return TakesItLater
		}
	}
	return ""
}

func isFromParallelStart(f *flow.SequenceFlow) bool { return f.From != nil && f.From.AwaitsAll }

func (p *Plan) leadsToTalk(s *starts, trigger Trigger) bool {
	talks := func(n *flow.Node) bool {
		return len(p.messages.In[n])+len(p.messages.Out[n]) > 0 || p.hasThrownSignal(n)
	}
	for start, triggers := range s.nodes {
		if !slices.Contains(triggers, trigger) {
			continue
		}
		handlers := collect.Filter(start.Owner.Top, func(n *flow.Node) bool { return n.Handler })
		for _, n := range append(start.Downstream(func(*flow.Node) bool { return true }), handlers...) {
			if n.Contains(talks) {
				return true
			}
		}
	}
	return false
}

// Triggers lists the kinds of instance that a pool has. The first leads to messages, if any does.
func (p *Plan) Triggers(pool *collab.Pool) []Trigger { return p.starts[pool].triggers }

// StartsAt tells whether an instance of that kind can start at one of the pool's starts, or a branch of one.
func (p *Plan) StartsAt(pool *collab.Pool, trigger Trigger, start *flow.Node) bool {
	return trigger == AnyStart || slices.Contains(p.starts[pool].nodes[start], trigger)
}

// StartsTalk tells whether a start is one of a kind whose instances can be noticed.
func (p *Plan) StartsTalk(pool *collab.Pool, start *flow.Node) bool {
	s := p.starts[pool]
	return p.StartsAt(pool, s.triggers[0], start) ||
		slices.ContainsFunc(s.nodes[start], func(t Trigger) bool { return p.leadsToTalk(s, t) })
}

// Takes lists the messages that a node receives in an instance of that kind.
func (p *Plan) Takes(pool *collab.Pool, trigger Trigger, n *flow.Node) []*collab.Message {
	in := p.messages.In[n]
	if trigger == AnyStart || !slices.Contains(p.starts[pool].receivers, n) {
		return in
	}
	if own := collect.Filter(in, func(m *collab.Message) bool { return triggerOf(m) == trigger }); len(own) > 0 {
		return own
	}
	return in
}

// IsOnDemand tells whether each start message gets an instance of the pool that runs beside the others.
func (p *Plan) IsOnDemand(pool *collab.Pool) bool {
	s := p.starts[pool]
	return s != nil && s.asked && s.inTurn == ""
}

// ServeInTurn takes back that a pool is on demand.
func (p *Plan) ServeInTurn(pool *collab.Pool, reason Reason) { p.starts[pool].inTurn = reason }

// Opens tells whether a message starts an instance of its receiver.
func (p *Plan) Opens(m *collab.Message) bool {
	isStart := func(n *flow.Node) bool { return slices.Contains(p.starts[m.To].receivers, n) }
	return !m.OpenStart && p.IsOnDemand(m.To) && slices.ContainsFunc(m.Receivers, isStart)
}

// recurs tells whether a running instance can come back to a node at which it has started.
func recurs(n *flow.Node) bool {
	return slices.ContainsFunc(n.In, func(f *flow.SequenceFlow) bool {
		return f.From != nil && (!f.From.Instantiates || len(f.From.In) > 0)
	})
}
