package machines

import (
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// signals pairs the signal events of all pools. A signal event that a message flow leads to waits for that instead.
func (in *Interpretation) signals() flow.Signals {
	var events []*flow.Node
	for _, pool := range in.Collaboration.Pools {
		for n := range pool.Nodes {
			byMessage := !n.Throws() && len(in.Messages.In[n]) > 0 && !n.Has(bpmn.OnMessage)
			if n.Has(bpmn.OnSignal) && !byMessage {
				events = append(events, n)
			}
		}
	}
	return in.withAwaited(flow.MatchSignals(events))
}

// uncaughtThrows lists the events that throw a signal which no event catches.
func (in *Interpretation) uncaughtThrows() (throws []*flow.Node) {
	signals := in.signals()
	isUncaught := func(trigger flow.SignalTrigger) bool { return len(signals[trigger]) == 0 }
	for _, pool := range in.Collaboration.Pools {
		for n := range pool.Nodes {
			if n.Throws() && slices.ContainsFunc(n.SignalTriggers(), isUncaught) {
				throws = append(throws, n)
			}
		}
	}
	return throws
}

// ownSignals leaves out the signals that another pool throws, which can then come at any moment.
func (in *Interpretation) ownSignals(pool *collab.Pool) flow.Signals {
	signals := in.signals()
	foreign := map[cfsm.Label]bool{}
	for trigger, labels := range signals {
		if trigger.Event.Throws() && in.Collaboration.PoolOf(trigger.Event) != pool {
			foreign[labels[0]] = true
		}
	}
	maps.DeleteFunc(signals, func(_ flow.SignalTrigger, labels []cfsm.Label) bool {
		return slices.ContainsFunc(labels, func(l cfsm.Label) bool { return foreign[l] })
	})
	return signals
}
