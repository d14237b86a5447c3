package tokennet

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
)

// addGateway adds the join, any messages that are drawn on the gateway, and the split. A complex gateway is played
// as an inclusive one.
func addGateway(f *frame, n *flow.Node) {
	entry := f.entry(n)
	if n.IsJoin() {
		f.net.silent(n, game.Move{In: f.targets(n.In...), Out: places(entry), Inclusive: n.Kind != bpmn.Parallel})
	}
	addSplit(f, n, addMessages(f, n, entry, f.allPhases(n)))
}

func addSplit(f *frame, n *flow.Node, at game.Place) {
	switch {
	case len(n.Out) < 2, n.Kind == bpmn.Parallel, n.AwaitsAll:
		f.net.silent(n, game.Move{In: places(at), Out: f.targets(n.Out...), Pace: game.Through})
	case n.Kind == bpmn.EventBased:
		for _, branch := range n.Out {
			if !startsAnother(f, branch) {
				f.net.silent(n, game.Move{In: places(at), Out: f.targets(branch), Pace: game.Deferred})
			}
		}
	case n.Kind == bpmn.Exclusive:
		for _, branch := range n.Out {
			f.net.add(f.net.messaging.Decision(n, branch), game.Move{In: places(at), Out: f.targets(branch)})
		}
	default:
		// An inclusive split chooses among its flows as an activity does among conditional ones.
		addOutgoing(f, n, at)
	}
}

// startsAnother tells whether a branch of a gateway that starts the process is for another kind of instance.
func startsAnother(f *frame, branch *flow.SequenceFlow) bool {
	starts := f.net.Options.Starts
	isStart := f.owner == nil && branch.From.Instantiates && len(branch.From.In) == 0
	return isStart && starts != nil && branch.To != nil && !starts(branch.To)
}
