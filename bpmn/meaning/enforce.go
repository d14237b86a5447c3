package meaning

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Unenforceable applies the standard's rules for choreographies: the initiator of a task took part in the task
// before it, the tasks after an event-based gateway share a sender or a receiver, and those after an exclusive
// gateway have one initiator, who can make the decision.
func (p *Performance) Unenforceable() []Remark {
	var cast Cast
	view := newOutlook(p.net)
	seen := map[[2]*node]bool{}
	for i := range p.net.Moves {
		before := view.act(i)
		if before.kind != cfsm.Send {
			continue
		}
		for _, o := range view.ahead(p.net.Moves[i].Out...) {
			next, pair := o.act, [2]*node{before.node, o.act.node}
			// An absolute timer can stand in for a message, and the standard leaves that to the modeller.
			if next.kind != cfsm.Send || o.timer != nil || seen[pair] || next.message.From == before.message.From || next.message.From == before.message.To {
				continue
			}
			seen[pair] = true
			remark := cast.remark(UnenforceableOrder, next.node.origin,
				"%s starts %s, but takes no part in %s before it, and so cannot know when to start. Let %s or %s tell %s.",
				next.message.From, Describe(next.node.origin), Describe(before.node.origin), before.message.From, before.message.To, next.message.From)
			remark.At = append(remark.At, before.node.origin)
		}
	}
	for place, n := range p.net.stands {
		if n == nil || len(n.out) < 2 || n.Kind != bpmn.EventBased && n.Kind != bpmn.Exclusive || seen[[2]*node{n}] {
			continue
		}
		var senders, receivers []cfsm.Role
		for _, o := range view.ahead(game.Place(place)) {
			if o.act.kind == cfsm.Send && o.timer == nil && !o.forked {
				senders, receivers = appendNew(senders, o.act.message.From), appendNew(receivers, o.act.message.To)
			}
		}
		switch slices.Sort(senders); {
		case len(senders) < 2:
		case n.Kind == bpmn.Exclusive:
			seen[[2]*node{n}] = true
			cast.remark(UnenforceableOrder, n.origin, "After %s, %s each start a branch, so they must share the data that it decides on. Let one of them decide and tell the other.",
				Describe(n.origin), List(senders, "and"))
		case len(receivers) > 1:
			seen[[2]*node{n}] = true
			cast.remark(UnenforceableOrder, n.origin, "The tasks after %s share neither a sender nor a receiver, so nobody sees which comes first.", Describe(n.origin))
		}
	}
	return cast.Remarks
}
