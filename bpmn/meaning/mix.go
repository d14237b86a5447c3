package meaning

import (
	"cmp"
	"context"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/machines"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Member is one party of a [Mix].
type Member struct {
	// Role is its name in the mix, and Own that in its Version. A party that its version lacks does nothing.
	Role, Own cfsm.Role
	// Version is a model that [Interpret] has returned without an error, or nil.
	Version *Model
	// Name gives each message of the version its name in the mix. Both its ends must be members. Messages
	// that get one name become one.
	Name func(cfsm.Interaction) cfsm.Interaction
}

// Mix joins pools from several versions of a collaboration. Each pool keeps the reading that it has in its version,
// and neither sends nor takes a message that this lacks. Instances and signals follow from the mix, as they would from
// a drawing of it, but a signal whose thrower is left out never comes. The model has no remarks, and only its Cast,
// System and Analysis may be used.
func Mix(ctx context.Context, members []Member, options cfsm.Options) (_ *Model, err error) {
	stop := halt.On(ctx)
	defer stop.End(&err)
	inner := make([]machines.Member, len(members))
	for i, member := range members {
		inner[i] = machines.Member{Role: member.Role, Own: member.Own, Name: member.Name}
		if member.Version.hasPools() {
			inner[i].Version = member.Version.interpretation
		}
	}
	options.Channels = cmp.Or(options.Channels, cfsm.Mailbox)
	mixed, err := machines.Mix(ctx, inner, options)
	if err != nil {
		return nil, err
	}
	return &Model{Cast: castOf(mixed.Collaboration.SourceMap), System: mixed.System, Analysis: mixed.Analysis}, nil
}
