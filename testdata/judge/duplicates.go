package judge

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/testdata/executor"
	"github.com/bpmnchor/bpmnchor/testdata/rawbpmn"
)

// afterNewJoins lists the ids of the nodes, in any pool, that a second token could reach for want of a join.
func (r repair) afterNewJoins(messages []*executor.Message) (ids []string) {
	next := func(node *element) []*element { return r.consequences(node, messages) }
	for _, node := range rawbpmn.Closure(r.after.All(r.isNewJoin), next) {
		ids = append(ids, rawbpmn.ID(node))
	}
	return ids
}

func (r repair) isNewJoin(e *element) bool {
	if e.Tag != "parallelGateway" && e.Tag != "inclusiveGateway" || len(r.after.Incoming(e)) < 2 {
		return false
	}
	old := r.before.ByID(rawbpmn.ID(e))
	return old == nil || old.Tag != e.Tag || len(r.before.Incoming(old)) < len(r.after.Incoming(e))
}

// consequences lists the nodes that a node can set going: by a flow, as its content, or by a message, signal or link.
func (r repair) consequences(node *element, messages []*executor.Message) []*element {
	next := r.after.Successors(node)
	for _, scope := range []*element{node, r.after.ByID(rawbpmn.Reference(node, "calledElement"))} {
		if scope != nil {
			next = append(next, scope.ChildElements()...)
		}
	}
	for _, m := range messages {
		if slices.Contains(m.Senders, rawbpmn.ID(node)) {
			for _, id := range m.Receivers {
				next = append(next, r.after.ByID(id))
			}
		}
	}
	throws := node.Tag == "intermediateThrowEvent" || node.Tag == "endEvent"
	for _, trigger := range []string{"signal", "link", "escalation"} {
		if throws && rawbpmn.Has(node, trigger) {
			next = append(next, r.after.All(func(e *element) bool { return rawbpmn.Has(e, trigger) })...)
		}
	}
	return slices.DeleteFunc(next, func(e *element) bool { return !rawbpmn.IsNode(e) })
}
