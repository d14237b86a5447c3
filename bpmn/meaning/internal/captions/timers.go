package captions

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/lookahead"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// insertRaces puts an event before the branches of a choice that a timer or condition wins, and reports whether there
// was one. Several such branches get a new choice after the event, which is handed to captionInner.
func insertRaces(v *skeleton.Vertex, races map[cfsm.Interaction][]*race, captionInner func(*skeleton.Vertex)) bool {
	inserted := false
	for _, r := range filedUnder(races, firstMessages(v)) {
		// A branch that leads to an event has been won by an earlier race.
		won := collect.Filter(v.Out, func(a *skeleton.Arc) bool { return a.To.Op != gmst.Link && wins(r, a) })
		if len(won) == 0 || len(won) == len(v.Out) {
			continue
		}
		inserted = true
		from := eventFor(r)
		skeleton.Connect(v, from)
		if len(won) > 1 {
			inner := skeleton.NewVertex(gmst.Choice)
			skeleton.Connect(from, inner)
			from = inner
		}
		for _, a := range won {
			a.SetFrom(from)
			a.Ending = soleEndEvent(r.outcomes)
		}
		if len(won) > 1 {
			captionInner(from)
		}
	}
	return inserted
}

// eventFor draws a timer as a timer, and anything else as a condition.
func eventFor(r *race) *skeleton.Vertex {
	trigger := bpmn.OnCondition
	if r.event.Has(bpmn.OnTimer) {
		trigger = bpmn.OnTimer
	}
	event := skeleton.NewVertex(gmst.Link)
	event.Node.Triggers = []bpmn.Trigger{{Kind: trigger}}
	adopt(event, r.event)
	return event
}

// wins tells whether a branch is what follows the race: all its first messages in which the pool takes part do, or it
// ends without a message and so can the race.
func wins(r *race, a *skeleton.Arc) bool {
	first, ends := a.First()
	if len(first) == 0 {
		return ends && slices.ContainsFunc(r.outcomes, func(o lookahead.Outcome) bool { return !o.IsMessage() })
	}
	own := collect.Filter(first, func(i cfsm.Interaction) bool { return i.From == r.role || i.To == r.role })
	return len(own) > 0 && collect.All(own, func(i cfsm.Interaction) bool { return leadsTo(r.outcomes, i) })
}
