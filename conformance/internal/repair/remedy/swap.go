package remedy

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// mostPassed is how many steps with messages a step may be moved past.
const mostPassed = 3

// laterTalkers lists the steps with messages that always follow a step, and only that.
func (s *Situation) laterTalkers(step *draft.Step) []*draft.Step {
	spots := after(step)
	if len(spots) == 0 {
		return nil
	}
	return first(mostPassed, filter(spots[0].own(), func(later *draft.Step) bool {
		return s.talks(later) && len(after(later)) > 0 && !later.Kind.IsGateway()
	}))
}

// swapSteps lets a pool do a later step before it waits.
func (s *Situation) swapSteps(wait *draft.Step) {
	if len(wait.In) == 0 || wait.Kind.IsGateway() {
		return
	}
	for rank, later := range s.laterTalkers(wait) {
		oddness := rank + unless(len(s.sent[later]) > 0, 1)
		switch {
		case gatewayBefore(wait) != nil:
			s.moveBefore(later, gatewayBefore(wait), oddness+2)
		case later == wait.Next():
			s.propose(Swap, wait.Ref, oddness, "Swap %s and %s.", wait.Ref, later.Ref).by(func(d *draft.Draft) {
				d.Displace(wait)
				putBefore(d, later, wait)
			})
		default:
			// The steps between may prepare the later one, or else deal with the message.
			s.propose(Swap, wait.Ref, oddness+1, "Move %s behind %s.", wait.Ref, later.Ref).by(func(d *draft.Draft) {
				d.Lift(wait)
				putAfter(d, wait, later)
			})
			s.moveBefore(later, wait, oddness+2)
		}
	}
}

func (s *Situation) moveBefore(step, next *draft.Step, oddness int) {
	s.propose(Swap, next.Ref, oddness, "Move %s before %s.", step.Ref, next.Ref).
		by(func(d *draft.Draft) { putBefore(d, step, next) })
}

// putBefore moves a step. An end event leaves a plain one in its place.
func putBefore(d *draft.Draft, step, next *draft.Step) {
	if step.Kind == bpmn.EndEvent {
		d.Change(step).Kind = bpmn.ThrowEvent
		d.Link(step, d.Add(step, bpmn.EndEvent, ""))
	}
	d.Lift(step)
	d.InsertBefore(next, step)
}

// putAfter inserts a step that has been lifted, and so has a flow of its own.
func putAfter(d *draft.Draft, step, previous *draft.Step) {
	if len(previous.Out) == 0 {
		d.RemoveFlow(d.Own(step).Out[0])
	}
	after(d.Own(previous))[0].put(d, step)
}

// startBySending serves where each pool is started by the other's message. One of them starts by itself, and takes
// that message after its first send.
func (s *Situation) startBySending() {
	for _, start := range s.draft.Steps {
		if start.Kind != bpmn.StartEvent || start.Parent != nil || len(start.Triggers) > 1 || len(start.Receives) == 0 {
			continue
		}
		later := s.laterTalkers(start)
		at := slices.IndexFunc(later, func(step *draft.Step) bool { return len(s.sent[step]) > 0 })
		if at < 0 || len(s.received[start]) == 0 {
			continue
		}
		messages := s.received[start]
		s.propose(Swap, start.Ref, 4, "Let %s start by itself, and receive %s after %s.",
			start.Role, anyOf(messages), later[at].Ref).by(func(d *draft.Draft) {
			receipt := addReceipt(d, start, string(messages[0].Label))
			after(later[at])[0].put(d, receipt)
			s.moveReceipts(d, messages, start, receipt)
			plain := d.Change(start)
			plain.Triggers = nil
			plain.Message = ""
		})
	}
}
