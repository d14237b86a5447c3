package petri

import (
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// workflow is a net in which nothing leads back to the start, and whose runs are complete at a final marking.
type workflow struct {
	Net
	// ends is false if no run can complete.
	ends  bool
	final Marking
}

// maxEndSearch bounds the search for threads that end apart. A synthesised net has none, and one that was built by
// hand is small.
const maxEndSearch = 10_000

// workflow adds a source place if need be, and a sink place after the transitions that take the last token.
func (n *Net) workflow() workflow {
	w := workflow{Net: Net{Places: n.Places, Start: n.Start, Transitions: slices.Clone(n.Transitions)}}
	if slices.ContainsFunc(n.Transitions, func(t Transition) bool { return slices.Contains(t.Out, n.Start) }) {
		w.Start = w.addPlace()
		w.step(w.Start, lts.Tau, n.Start)
	}
	w.ends = slices.ContainsFunc(n.Transitions, func(t Transition) bool { return len(t.Out) == 0 })
	if !w.ends {
		return w
	}
	closed := w
	closed.Transitions = slices.Clone(w.Transitions)
	closed.final = Marking{closed.addPlace()}
	for i, t := range closed.Transitions {
		if len(t.Out) == 0 {
			closed.Transitions[i].Out = closed.final
		}
	}
	// Threads that end apart would each put a token on the sink. Then the final marking stays the empty one.
	if _, err := closed.Graph(lts.Budget{}.AtMost(maxEndSearch)); errors.Is(err, ErrUnsafe) {
		return w
	}
	return closed
}
