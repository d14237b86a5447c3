package machines

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/instances"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/replay"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Players builds the plain token net of each modelled pool anew, and lists the messages that belong to no step.
// Unless sideBySide is 0, the net of a pool that can have several instances has room for so many, of any kind.
func (in *Interpretation) Players(sideBySide int) (pools []replay.Pool, unattached []cfsm.Interaction) {
	options := tokennet.Options{Signals: in.signals()}
	for _, p := range in.Processes {
		played := in.shownInstance(p.Pool)
		several := sideBySide > 0 && in.mayHaveSeveral(p)
		if several {
			played.trigger = instances.AnyStart
		}
		messaging, options := in.setting(played, options)
		if several {
			options.SideBySide = sideBySide
		}
		net := tokennet.Build(p.Pool.Graph, messaging, options)
		pools = append(pools, replay.Pool{Role: p.Pool.Role, Net: net, Passive: p.Passive && !several})
	}
	for _, m := range in.Messages.All {
		if m.OpenStart && m.OpenEnd {
			unattached = append(unattached, m.Interaction())
		}
	}
	return pools, unattached
}

func (in *Interpretation) mayHaveSeveral(p *Process) bool {
	return in.plan.IsOnDemand(p.Pool) || len(in.plan.Triggers(p.Pool)) > 1 || in.shown.Instances(p.Pool) > 1
}
