package captions

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/lookahead"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// endEventFor finds the source's end event for an end: the one that a decision or timer before it leads to, or else
// the one that follows the last messages. It looks in the pool that began the conversation, whose outcome it is,
// then in the receiver's, then in the sender's.
func endEventFor(x *Index, end *skeleton.Vertex, starter cfsm.Role) *flow.Node {
	if a := end.In[0]; a.Ending != nil || a.From.Op == gmst.Link {
		return a.Ending
	}
	last := end.PreviousTasks()
	if n := endEventAfter(x, last, func(cfsm.Interaction) cfsm.Role { return starter }); n != nil {
		return n
	}
	if n := endEventAfter(x, last, func(i cfsm.Interaction) cfsm.Role { return i.To }); n != nil {
		return n
	}
	return endEventAfter(x, last, func(i cfsm.Interaction) cfsm.Role { return i.From })
}

// endEventAfter finds the one named end event that follows the tasks, each in the pool that whose picks.
func endEventAfter(x *Index, tasks []*skeleton.Vertex, whose func(cfsm.Interaction) cfsm.Role) *flow.Node {
	var outcomes []lookahead.Outcome
	for _, task := range tasks {
		message := task.Messages[0]
		for _, s := range x.sites[message] {
			if s.role == whose(message) {
				outcomes = append(outcomes, s.view.From(s.view.Net.Moves[s.move].Out...)...)
			}
		}
	}
	return soleEndEvent(outcomes)
}
