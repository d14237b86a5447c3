package captions

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/lookahead"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// insertRaces puts an event before the branches of a choice that a timer or condition wins, and reports whether there
// was one. Several such branches get a new choice after the event, which is handed to captionInner.
func insertRaces(v *skeleton.Vertex, races map[cfsm.Interaction][]*race, captionInner func(*skeleton.Vertex)) bool {
	// Nothing tells which of several ends a timer leads to.
	empty := collect.Filter(v.Out, (*skeleton.Arc).IsEmpty)
	if len(empty) > 1 && slices.ContainsFunc(empty, func(a *skeleton.Arc) bool { return a.To.IsStuckEnd() }) {
		return false
	}
	inserted := false
	for _, r := range filedUnder(races, firstMessages(v)) {
		// A branch that leads to an event has been won by an earlier race.
		won := collect.Filter(v.Out, func(a *skeleton.Arc) bool { return a.To.Op != gmst.Link && wins(r, a) })
		if len(won) == 0 || len(won) == len(v.Out) {
			continue
		}
		inserted = true
		from := eventFor(r.event)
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

func eventFor(source *flow.Node) *skeleton.Vertex {
	event := skeleton.NewVertex(gmst.Link)
	adoptEvent(event, source)
	return event
}

// maxTriggerLabel lets a duration or a short condition name its event, but not a script.
const maxTriggerLabel = 40

// adoptEvent gives the vertex the words of an event, and its timers, signals and conditions. Without a name, it is
// named after what it waits for.
func adoptEvent(v *skeleton.Vertex, source *flow.Node) {
	adopt(v, source)
	v.Node.Triggers = collect.Filter(source.Triggers, func(t bpmn.Trigger) bool {
		return t.Kind == bpmn.OnTimer || t.Kind == bpmn.OnSignal || t.Kind == bpmn.OnCondition
	})
	v.Node.AwaitsAll = source.AwaitsAll && len(v.Node.Triggers) > 1
	if len(v.Node.Triggers) == 1 && len(v.Node.Triggers[0].Text()) <= maxTriggerLabel {
		v.Node.Name = cmp.Or(v.Node.Name, v.Node.Triggers[0].Text())
	}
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
