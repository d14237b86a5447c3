package generate

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// pairReplies makes one task of a request and the reply that follows it directly. That keeps the runs, because other
// threads may still come between the two messages of a task.
func pairReplies(s *skeleton.Skeleton, source *sourcemap.Map) {
	for _, v := range s.Vertices() {
		// A reply that has joined its request has no arcs left.
		if v.Op != gmst.Message || len(v.Out) == 0 {
			continue
		}
		if next := v.Out[0].To; next.Op == gmst.Message && isReply(source, v, next) {
			v.Messages = append(v.Messages, next.Messages[0])
			next.Bypass()
		}
	}
}

// isReply tells whether the second of two tasks in a row should join the first.
func isReply(source *sourcemap.Map, first, second *skeleton.Vertex) bool {
	request, reply := first.Messages[0], second.Messages[0]
	// A task has one marker for both of its messages.
	if !opposite(request, reply) || source.Message(request).Loop != source.Message(reply).Loop {
		return false
	}
	if shareNode(source, request, reply) {
		return true
	}
	third := second.Out[0].To
	isRequest := third.Op == gmst.Message && shareNode(source, reply, third.Messages[0])
	return !isRequest && !isOneOfSeveralReplies(first)
}

func opposite(x, y cfsm.Interaction) bool { return x.From == y.To && x.To == y.From }

// shareNode tells whether a node of the source sends one message and receives the other, which shows that they
// belong together.
func shareNode(source *sourcemap.Map, request, reply cfsm.Interaction) bool {
	overlap := func(x, y []*cfsm.Origin) bool {
		return slices.ContainsFunc(x, func(o *cfsm.Origin) bool { return slices.Contains(y, o) })
	}
	asked, answered := source.Message(request), source.Message(reply)
	return opposite(request, reply) &&
		(overlap(asked.Senders, answered.Receivers) || overlap(asked.Receivers, answered.Senders))
}

// isOneOfSeveralReplies tells whether a task begins a branch after a request that is still unanswered. In "order,
// then accept or refuse; after accept, pay", accept answers order, and is no request that pay answers.
func isOneOfSeveralReplies(task *skeleton.Vertex) bool {
	choice := task.In[0].From
	return choice.Op == gmst.Choice && slices.ContainsFunc(choice.PreviousTasks(), func(request *skeleton.Vertex) bool {
		return len(request.Messages) == 1 && opposite(request.Messages[0], task.Messages[0])
	})
}
