package remedy

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// sequel is how a pool goes on after a new receipt.
type sequel struct {
	// words follow "and then".
	words   string
	oddness int
	lead    func(d *draft.Draft, receipt *draft.Step)
}

func ending() sequel {
	return sequel{words: "end", lead: func(d *draft.Draft, receipt *draft.Step) { mergeAt(d, receipt, spot{}) }}
}

func goingOn(p spot, oddness int) sequel {
	if p.flow == nil {
		return ending()
	}
	return sequel{
		words: fmt.Sprintf("go on with %s", p.flow.To.Ref), oddness: oddness,
		lead: func(d *draft.Draft, receipt *draft.Step) { mergeAt(d, receipt, p) },
	}
}

// news is what it means to a pool that the message it waits for does not come.
type news uint8

const (
	// omission is that of a partner with whom the talk goes on. The pool may do without the message, or try again.
	omission news = iota
	// farewell is that of a partner who has nothing more to say.
	farewell
	// refusal is the farewell of a partner who was asked. What follows the wait is the way of success, and is barred.
	refusal
)

// newsAt tells what a message means that a partner sends at a spot to a pool at a place.
func (s *Situation) newsAt(p spot, place *draft.Step) news {
	isSender := func(m *draft.Message) bool { return m.From == p.after.Role }
	if !slices.ContainsFunc(s.awaitedAt(place), isSender) {
		return refusal // a third pool has stopped what the message was to come from
	}
	goesOn := p.flow != nil && s.talksLater(p.flow.To, place.Role)
	if goesOn || p.after.Parent != nil && s.talksAfter(p.after.Parent, place.Role) {
		return omission
	}
	asksIt := func(step *draft.Step) bool {
		return slices.ContainsFunc(s.sent[step], func(m *draft.Message) bool { return m.To == p.after.Role })
	}
	for step := place; step != nil; step = step.Parent {
		if slices.ContainsFunc(step.Upstream(), asksIt) {
			return refusal
		}
	}
	return farewell
}

// talksLater tells whether a step, or one that follows it, exchanges a message with a pool.
func (s *Situation) talksLater(from *draft.Step, role cfsm.Role) bool {
	follows := setOf(from.Downstream())
	isLater := func(step *draft.Step) bool {
		for ; step != nil; step = step.Parent {
			if follows(step) {
				return true
			}
		}
		return false
	}
	return slices.ContainsFunc(s.messages, func(m *draft.Message) bool {
		return (m.From == role || m.To == role) && slices.ContainsFunc(slices.Concat(m.Senders, m.Receivers), isLater)
	})
}

func (s *Situation) talksAfter(step *draft.Step, role cfsm.Role) bool {
	return slices.ContainsFunc(step.Successors(), func(next *draft.Step) bool { return s.talksLater(next, role) })
}

// sequelsAt lists how a pool could go on if what it waits for at a place does not come. It may end, leave out some of
// the steps that follow, or try again. The steps right after the wait deal with its message, so those are left out
// first. After a refusal it goes on only at a join, or where the paths from the wait meet again.
func (s *Situation) sequelsAt(place *draft.Step, meaning news) []sequel {
	const mostAhead, mostBack = 5, 2
	later := place.Downstream()
	isLater := setOf(later)
	matters := func(step *draft.Step) bool {
		if meaning == refusal {
			return step.IsJoin() || len(filter(step.Predecessors(), isLater)) > 1
		}
		return s.talks(step) || len(step.In) > 1 || len(step.Out) > 1
	}
	var ahead, back []spot
	entered := map[*draft.Step]bool{place: true}
	for _, step := range later {
		for _, f := range filter(step.Out, (*draft.Flow).IsWhole) {
			if !entered[f.To] && step.Kind != bpmn.EventBased && matters(f.To) {
				ahead = append(ahead, on(f)...)
			}
			entered[f.To] = true
		}
	}
	for _, step := range place.Upstream()[1:] {
		if meaning == omission && len(s.sent[step]) > 0 && step.Previous() != nil && gatewayBefore(step) == nil {
			back = append(back, on(step.In[0])...)
		}
	}
	meets := func(p spot) bool { return len(p.flow.To.In) > 1 }
	ahead = first(mostAhead, ahead)
	ahead = appendNew(filter(ahead, meets), ahead...)
	sequels := []sequel{ending()}
	if place.Parent != nil {
		sequels[0].words = fmt.Sprintf("leave %s", place.Parent.Ref)
	}
	for i, p := range slices.Concat(ahead, first(mostBack, back)) {
		sequels = append(sequels, goingOn(p, 1+i))
	}
	return sequels
}

// listeningAt is where a pool that waits at a place should hear the news. A refusal inside a sub-process must also bar
// what follows that, so it interrupts the sub-process, unless nothing that a partner sees comes after it.
func (s *Situation) listeningAt(place *draft.Step, meaning news) *draft.Step {
	listener := place
	for parent := place.Parent; meaning == refusal && parent != nil && !parent.Handler; parent = parent.Parent {
		if slices.ContainsFunc(parent.Downstream()[1:], s.talks) && len(parent.In) > 0 {
			listener = parent
		}
	}
	return listener
}

// addAlternative is [addRival] for a place at which a run has stopped. A task that has sent its request there gives its
// receipts to an event after it, since a boundary event could come before the request.
func (s *Situation) addAlternative(d *draft.Draft, t trouble, place *draft.Step, name string) *draft.Step {
	hasAsked := slices.ContainsFunc(t.run, func(step finding.Step) bool {
		return step.Action == finding.Send && step.Origin != nil && draft.RefOf(step.Origin) == place.Ref
	})
	isPlain := len(place.Boundaries) == 0 && place.Loop == bpmn.NoLoop && len(place.Out) == 1 && len(after(place)) > 0
	if !hasAsked || !isPlain || len(s.received[place]) != 1 {
		return addRival(d, place, name)
	}
	reply := addReceipt(d, place, string(s.received[place][0].Label))
	s.moveReceipts(d, s.received[place], place, reply)
	// The flow out of the task now leaves the reply, since sequels refer to it.
	d.StartAt(place.Out[0], reply)
	d.Link(place, reply)
	return addRival(d, reply, name)
}
