package tokennet

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
)

// MaxCount is the highest quantity, loop maximum or number of timer cycles that is honoured. Each multiplies the
// states of its pool, and a partner can seldom tell a larger number from no limit.
const MaxCount = 20

// quantity is how many tokens a start or completion quantity stands for.
func quantity(drawn int) int { return min(max(drawn, 1), MaxCount) }

// Rounds is the most rounds of a loop, or 0 if they are not counted. A counted loop is written out, so nested ones
// multiply, and it is their product that MaxCount limits.
func Rounds(n *flow.Node) int {
	if n.LoopMaximum == nil {
		return 0
	}
	rounds, _ := unrolling(n)
	return rounds
}

// unrolling also tells how many copies are made of the node inside that gets the most.
func unrolling(n *flow.Node) (rounds, copies int) {
	copies = 1
	for _, inner := range n.Inner() {
		_, innerCopies := unrolling(inner)
		copies = max(copies, innerCopies)
	}
	if !hasLoop(n) || n.LoopMaximum == nil || *n.LoopMaximum < 1 || *n.LoopMaximum > MaxCount/copies {
		return 0, copies
	}
	return *n.LoopMaximum, *n.LoopMaximum * copies
}

// Firings is how often an event can happen that has one timer and no other trigger, or 0 if that is not counted.
func Firings(event *flow.Node) int {
	if len(event.Triggers) != 1 || !event.Has(bpmn.OnTimer) {
		return 0
	}
	switch timer := event.Triggers[0]; {
	case !timer.Repeats:
		return 1
	case timer.Repetitions > MaxCount:
		return 0
	default:
		return timer.Repetitions
	}
}
