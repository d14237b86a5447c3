package captions

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/lookahead"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// This file carries the timers, signals and conditions of a choreography into its pools. Such an event goes to whoever
// sends after it, and to whoever stops waiting for a message when it happens.

// addWaits indexes the events of a choreography.
func (x *Index) addWaits(view *lookahead.View) {
	var starts []*flow.Node
	for move, m := range view.Net.Moves {
		a := view.Net.Action(move)
		if a.Node == nil {
			continue
		}
		isStart := a.Node.Kind == bpmn.StartEvent && a.Node.Parent == nil && !a.Node.Owner.Called
		if isStart {
			starts = collect.AppendNew(starts, a.Node)
		}
		if a.IsMessage() || isStart {
			for _, o := range view.From(m.Out...) {
				if o.IsMessage() {
					x.waits[o.Message] = collect.AppendNew(x.waits[o.Message], o.Timer)
				}
			}
		}
		if a.Occasion != cfsm.Awaited || !a.Node.AwaitsEnvironment() {
			continue
		}
		r := &race{event: a.Node, outcomes: view.Through(move)}
		if isStart {
			x.start = r
		} else {
			x.addRivals(r)
		}
	}
	if len(starts) > 1 {
		x.start = nil
	}
}

// addRivals files an event under the messages that the gateways before it can lead to instead.
func (x *Index) addRivals(r *race) {
	for _, f := range r.event.In {
		for _, d := range x.decisionsAt[f.From] {
			for _, o := range slices.Concat(d.branches...) {
				if o.IsMessage() && o.Timer == nil {
					x.racesByRival[o.Message] = collect.AppendNew(x.racesByRival[o.Message], r)
				}
			}
		}
	}
}

// addWaits puts the choreography's events into a pool.
func addWaits(x *Index, s *skeleton.Skeleton, role cfsm.Role) {
	if x.start != nil && s.Start.Node != nil && s.Start.Node.Kind == bpmn.StartEvent {
		if first, _ := s.Start.Out[0].First(); sendsAfter(x.start, role, first) {
			adoptEvent(s.Start, x.start.event)
		}
	}
	for _, v := range s.Vertices() {
		// So far the only events without a message are those by which a pool goes on by itself.
		if v.Op == gmst.Link && len(v.In) == 1 {
			if event := timeOutFor(x, v, role); event != nil {
				adoptEvent(v, event)
			}
		}
	}
	racing := map[*skeleton.Vertex]bool{}
	for _, v := range s.Vertices() {
		if v.Op != gmst.Message || v.Messages[0].From != role {
			continue
		}
		if event := soleWait(x, v.Messages[0]); event != nil && !comesAfter(v, event) {
			wait := eventFor(event)
			v.In[0].Insert(wait)
			racing[wait] = followsEventGateway(event)
		}
	}
	// An exclusive gateway would choose first, and then wait for a signal that may never come.
	for _, v := range s.Vertices() {
		if v.Op == gmst.Choice && v.Node.Kind == bpmn.Exclusive &&
			collect.All(v.Out, func(a *skeleton.Arc) bool { return racing[a.To] }) {
			v.Node.Kind = bpmn.EventBased
		}
	}
}

func followsEventGateway(event *flow.Node) bool {
	return len(event.In) == 1 && event.In[0].From.Kind == bpmn.EventBased
}

// soleWait is the event that always comes before a message, or nil.
func soleWait(x *Index, message cfsm.Interaction) *flow.Node {
	if events := x.waits[message]; len(events) == 1 {
		return events[0]
	}
	return nil
}

func sendsAfter(r *race, role cfsm.Role, messages []cfsm.Interaction) bool {
	return slices.ContainsFunc(messages, func(i cfsm.Interaction) bool {
		return i.From == role && leadsTo(r.outcomes, i)
	})
}

// timeOutFor finds the one event that competes with the messages beside a branch, and that leads to what the pool does
// on it.
func timeOutFor(x *Index, branch *skeleton.Vertex, role cfsm.Role) *flow.Node {
	first, _ := branch.In[0].First()
	var found []*flow.Node
	for _, r := range filedUnder(x.racesByRival, firstMessages(branch.In[0].From)) {
		concerns := func(o lookahead.Outcome) bool { return o.Message.From == role || o.Message.To == role }
		if sendsAfter(r, role, first) || len(first) == 0 && !collect.All(r.outcomes, concerns) {
			found = collect.AppendNew(found, r.event)
		}
	}
	if len(found) != 1 {
		return nil
	}
	return found[0]
}

// comesAfter tells whether only gateways lie between a task and some drawing of the event.
func comesAfter(task *skeleton.Vertex, event *flow.Node) bool {
	seen := map[*skeleton.Vertex]bool{}
	for todo := slices.Clone(task.In); len(todo) > 0; todo = todo[1:] {
		switch from := todo[0].From; {
		case seen[from], from.Op == gmst.Message, from.Node == nil:
		case slices.Contains(from.Node.Sources, event.ID):
			return true
		default:
			seen[from] = true
			todo = append(todo, from.In...)
		}
	}
	return false
}
