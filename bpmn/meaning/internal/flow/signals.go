package flow

import (
	"cmp"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Signals maps a trigger of a signal event to the signals that it throws or catches. It holds only the signals that
// are both thrown and caught.
type Signals map[SignalTrigger][]cfsm.Label

// SignalTrigger is one signal definition of an event.
type SignalTrigger struct {
	Event *Node
	Code  string
}

// SignalTriggers lists the signal definitions of the node.
func (n *Node) SignalTriggers() []SignalTrigger {
	var triggers []SignalTrigger
	for _, t := range n.Triggers {
		if t.Kind == bpmn.OnSignal {
			triggers = append(triggers, SignalTrigger{Event: n, Code: t.Code})
		}
	}
	return triggers
}

// MatchSignals pairs the throws and the catches among the nodes. A throw that no token can reach counts too:
// its signal is the model's own and never comes, so it must not be taken to come from outside.
func MatchSignals(nodes []*Node) Signals {
	var throws, catches []SignalTrigger
	for _, n := range nodes {
		switch {
		case n.Throws():
			throws = append(throws, n.SignalTriggers()...)
		case n.Reachable():
			catches = append(catches, n.SignalTriggers()...)
		}
	}
	signals := Signals{}
	spellings := map[string]cfsm.Label{}
	for _, throw := range throws {
		throw.Event.Owner.Halt.Check()
		key := names.Key(throw.name())
		spellings[key] = cmp.Or(spellings[key], cfsm.Label(throw.name()))
		for _, catch := range collect.Filter(catches, throw.matches) {
			signals[throw] = []cfsm.Label{spellings[key]}
			signals[catch] = collect.AppendNew(signals[catch], spellings[key])
		}
	}
	return signals
}

func (t SignalTrigger) name() string { return cmp.Or(t.Code, t.Event.Origin.Name) }

// matches goes by the signals that the two refer to. If one refers to none, the names of the events count too.
func (t SignalTrigger) matches(other SignalTrigger) bool {
	same := func(x, y string) bool { return x != "" && names.Same(x, y) }
	bothRefer := t.Code != "" && other.Code != ""
	return same(t.name(), other.name()) || !bothRefer && same(t.Event.Origin.Name, other.Event.Origin.Name)
}
