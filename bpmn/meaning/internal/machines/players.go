package machines

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/replay"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Players builds the plain token net of each modelled pool anew, and lists the messages that belong to no step.
func (in *Interpretation) Players() (pools []replay.Pool, unattached []cfsm.Interaction) {
	options := tokennet.Options{Signals: in.signals()}
	for _, p := range in.Processes {
		messaging := &poolMessaging{pool: p.Pool, messages: in.Messages, reading: in.reading, shared: in.shared}
		net := tokennet.Build(p.Pool.Graph, messaging, options)
		pools = append(pools, replay.Pool{Role: p.Pool.Role, Net: net, Passive: p.Passive})
	}
	for _, m := range in.Messages.All {
		if m.OpenStart && m.OpenEnd {
			unattached = append(unattached, m.Interaction())
		}
	}
	return pools, unattached
}
