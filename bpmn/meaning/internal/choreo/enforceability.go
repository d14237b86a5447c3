package choreo

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/lookahead"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Unenforceable applies the standard's rules for choreographies: the initiator of a task took part in the task
// before it, the tasks after an event-based gateway share a sender or a receiver, and those after an exclusive
// gateway have one initiator, who can make the decision.
func Unenforceable(stop *halt.Point, net *tokennet.Net) diag.Log {
	var log diag.Log
	view := lookahead.New(stop, net)
	checkSequences(&log, view)
	// A gateway has several places if its choreography is called several times.
	reported := map[*flow.Node]bool{}
	for place, n := range net.NodeAt {
		if isChoice(n) && !reported[n] {
			reported[n] = checkChoice(&log, n, view.From(game.Place(place)))
		}
	}
	return log
}

func checkSequences(log *diag.Log, view *lookahead.View) {
	reported := map[[2]*flow.Node]bool{}
	for i := range view.Net.Moves {
		before := view.Net.Action(i)
		if before.Kind != cfsm.Send {
			continue
		}
		for _, next := range view.From(view.Net.Moves[i].Out...) {
			initiator := next.Message.From
			tookPart := initiator == before.Message.From || initiator == before.Message.To
			pair := [2]*flow.Node{before.Node, next.Node}
			if !isUntimedSend(next) || tookPart || reported[pair] {
				continue
			}
			reported[pair] = true
			log.Add(diag.UnenforceableOrder, next.Node.Origin,
				"%s cannot know when to start %s. It takes no part in %s before it. Let %s or %s tell %s.",
				initiator, names.Describe(next.Node.Origin), names.Describe(before.Node.Origin),
				before.Message.From, before.Message.To, initiator).AlsoAt(before.Node.Origin)
		}
	}
}

// isUntimedSend leaves out what follows a timer. An absolute timer can stand in for a message, and the standard leaves
// that to the modeller.
func isUntimedSend(o lookahead.Outcome) bool { return o.Kind == cfsm.Send && o.Timer == nil }

func isChoice(n *flow.Node) bool {
	return n != nil && len(n.Out) > 1 && (n.Kind == bpmn.EventBased || n.Kind == bpmn.Exclusive)
}

// checkChoice reports whether the gateway breaks its rule.
func checkChoice(log *diag.Log, gateway *flow.Node, outcomes []lookahead.Outcome) bool {
	var senders, receivers []cfsm.Role
	for _, o := range outcomes {
		// Tasks behind a fork are not alternatives to each other.
		if isUntimedSend(o) && !o.Forked {
			senders = collect.AppendNew(senders, o.Message.From)
			receivers = collect.AppendNew(receivers, o.Message.To)
		}
	}
	slices.Sort(senders)
	switch {
	case len(senders) > 1 && gateway.Kind == bpmn.Exclusive:
		log.Add(diag.UnenforceableOrder, gateway.Origin,
			"After %s, %s each start a branch. So they must share the data that it decides on. "+
				"Let one of them decide and tell the other.",
			names.Describe(gateway.Origin), names.List(senders, "and"))
	case len(senders) > 1 && len(receivers) > 1:
		log.Add(diag.UnenforceableOrder, gateway.Origin,
			"Nobody sees which task after %s comes first. They share neither a sender nor a receiver.",
			names.Describe(gateway.Origin))
	default:
		return false
	}
	return true
}
