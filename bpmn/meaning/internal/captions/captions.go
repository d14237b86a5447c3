// Package captions gives the gateways and events of a generated diagram the words of its source: questions, answers,
// timers and the names of ends.
//
// Synthesis keeps only the order of messages, so nothing links a generated gateway to a drawn one. An [Index] files
// the source's decisions and timers under the messages that come next after them, and a vertex is matched by the
// messages that come next after it. Where that leaves a doubt it stays blank, since a wrong caption misleads.
package captions

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// Choreography captions a skeleton from the pools that it was derived from, and makes the choices event-based that
// no one participant decides. With an empty index it does only the latter.
func Choreography(s *skeleton.Skeleton, x *Index) {
	starter := soleStarter(s)
	if g := x.graphs[starter]; g != nil {
		if starts, _ := flow.Starts(g.Top); len(starts) == 1 && starts[0].Kind == bpmn.StartEvent {
			adoptEvent(s.Start, starts[0])
		}
	}
	captionInclusive(x, s)
	for _, v := range s.Vertices() {
		if v.Op == gmst.Choice {
			captionChoice(x, v, addTimers(x, v))
		}
	}
	// The events of later choices count too, so this comes when all are in place.
	for _, v := range s.Vertices() {
		if v.Node.Kind == bpmn.EventBased && !mayBeEventBased(v) {
			v.Node.Kind = bpmn.Exclusive
		}
	}
	// Ends come last, since the choices note on their branches where those lead.
	for _, v := range s.Vertices() {
		if v.Op != gmst.End || v.IsStuckEnd() {
			continue
		}
		if end := endEventFor(x, v, starter); end != nil && !x.namedAfterMessage(end) {
			adopt(v, end)
		}
	}
}

// Pool gives a projected pool the choreography's loop markers and events, and its words for the pool's own decisions
// and its ends.
func Pool(s *skeleton.Skeleton, x *Index, role cfsm.Role) {
	markLoops(x, s)
	captionInclusive(x, s)
	for _, v := range s.Vertices() {
		switch {
		case v.Op == gmst.Choice && v.Node.Kind == bpmn.Exclusive:
			if m := bestMatch(x, v); m != nil {
				m.apply(v)
			} else {
				captionOptional(x, v)
			}
		case v.Op == gmst.End:
			if end := endEventFor(x, v, ""); end != nil {
				adopt(v, end)
			}
		}
	}
	addWaits(x, s, role)
}

// markLoops gives a send task the loop marker of its choreography task, in place of the gateways that repeat it.
func markLoops(x *Index, s *skeleton.Skeleton) {
	isUnmarked := func(at site) bool { return at.view.Net.Action(at.move).Node.Loop != bpmn.Repeat }
	for _, v := range s.Vertices() {
		// A copy that was folded into its original has no arcs left.
		if v.Op != gmst.Message || v.Node.Kind != bpmn.SendTask || len(v.In) == 0 || v.Node.Loop != bpmn.NoLoop {
			continue
		}
		if sites := x.sites[v.Messages[0]]; len(sites) > 0 && !slices.ContainsFunc(sites, isUnmarked) && v.FoldLoop() {
			v.Node.Loop = bpmn.Repeat
		}
	}
}

// soleStarter is the role that sends the first message, if that is always the same.
func soleStarter(s *skeleton.Skeleton) cfsm.Role {
	first, _ := s.Start.Out[0].First()
	if len(first) == 0 || !collect.All(first, func(i cfsm.Interaction) bool { return i.From == first[0].From }) {
		return ""
	}
	return first[0].From
}

// addTimers puts events before the branches of a choice that timers win, and reports whether there were any.
func addTimers(x *Index, v *skeleton.Vertex) bool {
	captionInner := func(inner *skeleton.Vertex) { captionChoice(x, inner, false) }
	if insertRaces(v, x.racesByRival, captionInner) {
		return true
	}
	// Where the rival message runs in parallel, a race shows only as a choice between the timer's branch and nothing.
	optional := len(v.Out) == 2 && slices.ContainsFunc(v.Out, (*skeleton.Arc).IsEmpty)
	return optional && bestMatch(x, v) == nil && insertRaces(v, x.racesByAlarm, captionInner)
}

// captionChoice names a choice and settles its kind. timed says that some of its branches begin with a timer, so
// that only an event-based gateway of the source can be its counterpart.
func captionChoice(x *Index, v *skeleton.Vertex, timed bool) {
	m := bestMatch(x, v)
	if m == nil && !timed && captionOptional(x, v) {
		return
	}
	byData := m != nil && m.gateway.Kind != bpmn.EventBased
	if m != nil && (!timed || !byData) {
		m.apply(v)
	}
	// An event-based gateway cannot wait for nothing.
	if slices.ContainsFunc(v.Out, (*skeleton.Arc).IsEmpty) {
		return
	}
	if timed || !byData && hasRivalSenders(v) {
		v.Node.Kind = bpmn.EventBased
	}
}

// mayBeEventBased applies the standard's rules for choreographies: each branch begins with one task, timer or signal,
// and those tasks share their sender or their receiver.
func mayBeEventBased(v *skeleton.Vertex) bool {
	senders, receivers := map[cfsm.Role]bool{}, map[cfsm.Role]bool{}
	for _, a := range v.Out {
		openings, complete := a.Openings()
		if !complete || len(openings) == 0 {
			return false
		}
		for _, o := range openings {
			if o.IsForked() || o.Step.Node.Has(bpmn.OnCondition) {
				return false
			}
			if o.Step.Op == gmst.Message {
				senders[o.Step.Messages[0].From] = true
				receivers[o.Step.Messages[0].To] = true
			}
		}
	}
	return len(senders) < 2 || len(receivers) < 2
}

// hasRivalSenders tells whether the first sender of one branch can begin none of the messages of some later one.
func hasRivalSenders(v *skeleton.Vertex) bool {
	var sender cfsm.Role
	for _, a := range v.Out {
		switch first, _ := a.First(); {
		case len(first) == 0:
		case sender == "":
			sender = first[0].From
		case !sendsAny(sender, first):
			return true
		}
	}
	return false
}
