package remedy

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// takeUnread lets a pool receive a message that it leaves unread.
func (s *Situation) takeUnread(t trouble, m *draft.Message) {
	s.takeAtSpareReceiver(m)
	s.takeAtAnyTime(m)
	for _, place := range placesOf(t.waits) {
		s.takeInstead(place, m)
		s.takeMeanwhile(place, m)
	}
	for _, place := range first(2, s.placesPassed(t, m)) {
		s.takeMeanwhile(place, m)
	}
	if len(placesOf(t.waits)) > 0 {
		return
	}
	for rank, p := range s.lateSpots(t) {
		s.takeLate(p, []*draft.Message{m}, rank)
		s.takeLate(p, s.alternativesTo(m), rank)
	}
}

// takeAtSpareReceiver leads the message to a step that waits for one and has no flow.
func (s *Situation) takeAtSpareReceiver(m *draft.Message) {
	spare := filter(s.draft.Steps, func(step *draft.Step) bool {
		return step.Role == m.To && isReceiver(step) && len(step.In) > 0 && step.Message == "" && !s.talks(step)
	})
	for _, step := range first(3, spare) {
		if resemble(step.Name, string(m.Label)) {
			s.propose(Take, step.Ref, 0, `Let %s receive "%s" at %s too.`, m.To, m.Label, step.Ref).
				by(func(d *draft.Draft) { d.AlsoReceive(m, d.Change(step)) })
		}
	}
}

// takeAtAnyTime moves an optional or repeated message from a task, which would wait for exactly one, to an event
// sub-process. That is what a flow into a task at work mostly means.
func (s *Situation) takeAtAnyTime(m *draft.Message) {
	if len(m.Receivers) != 1 {
		return
	}
	task := m.Receivers[0]
	isAtWork := task.Kind.IsActivity() && task.Kind != bpmn.ReceiveTask && gatewayBefore(task) == nil
	isOptional := task.AttachedTo != nil && task.Continues && task.Next() != nil && !s.talks(task.Next())
	if !isAtWork && !isOptional {
		return
	}
	oddness := unless(slices.ContainsFunc(m.Senders, (*draft.Step).Repeats), 2)
	format := `Let %s take "%s" whenever it comes, in an event sub-process, and not wait for it at %s.`
	if isOptional {
		format = `Let %s take "%s" whenever it comes, in an event sub-process, and not just at %s.`
		oddness += 2
	}
	s.propose(Take, task.Ref, oddness, format, m.To, m.Label, task.Ref).by(func(d *draft.Draft) {
		top := task
		for top.Parent != nil {
			top = top.Parent
		}
		handler := d.Add(top, bpmn.SubProcess, "Take "+string(m.Label))
		handler.Handler = true
		start := d.AddInside(handler, bpmn.StartEvent, string(m.Label), bpmn.OnMessage)
		start.Continues = true
		d.Link(start, d.AddInside(handler, bpmn.EndEvent, ""))
		if isOptional {
			d.AlsoReceive(m, start)
		} else {
			d.MoveReceipt(m, task, start)
		}
	})
}

// takeInstead lets a pool take the message in place of those that it waits for. If it would take the message later on,
// it goes on from there.
func (s *Situation) takeInstead(place *draft.Step, m *draft.Message) {
	if slices.Contains(s.awaitedAt(place), m) {
		return
	}
	var sequels []sequel
	for _, receiver := range m.Receivers {
		if receiver.IsBeside(place) && receiver != place && s.canPass(receiver) {
			sequels = append(sequels, sequel{
				words: "go on as it does when it gets it at " + receiver.Ref.String(),
				lead:  func(d *draft.Draft, receipt *draft.Step) { s.passReceipt(d, receipt, receiver) },
			})
		}
	}
	for _, other := range first(3, s.sequelsAt(place)) {
		other.oddness += 3
		sequels = append(sequels, other)
	}
	for _, then := range sequels {
		s.propose(Take, place.Ref, then.oddness, `Let %s also wait for "%s" at %s, and then %s.`,
			m.To, m.Label, place.Ref, then.words).by(func(d *draft.Draft) {
			receipt := addRival(d, place, string(m.Label))
			d.AlsoReceive(m, receipt)
			then.lead(d, receipt)
		})
	}
}

// takeMeanwhile lets a pool take the message any number of times while it waits for another.
func (s *Situation) takeMeanwhile(place *draft.Step, m *draft.Message) {
	if slices.Contains(s.awaitedAt(place), m) {
		return
	}
	oddness := 1 + unless(slices.ContainsFunc(m.Senders, (*draft.Step).Repeats), 1)
	s.propose(Take, place.Ref, oddness, `Let %s take each "%s" that comes while it waits at %s, and go on waiting.`,
		m.To, m.Label, place.Ref).by(func(d *draft.Draft) {
		receipt := addRival(d, place, string(m.Label))
		d.AlsoReceive(m, receipt)
		waitAgain(d, receipt)
	})
}

// placesPassed lists where the pool has waited for other messages in the run, the last first.
func (s *Situation) placesPassed(t trouble, m *draft.Message) []*draft.Step {
	receipts := filter(t.run, func(step finding.Step) bool {
		return step.Participant == t.role && step.Action == finding.Receive && step.Message != m.Interaction
	})
	return placesOf(s.stepsOf(receipts))
}

// takeLate lets a pool wait for one of some messages on a path that misses them.
func (s *Situation) takeLate(p spot, messages []*draft.Message, oddness int) {
	s.propose(Take, p.after.Ref, oddness, "Let %s still receive %s %s.", p.after.Role, anyOf(messages), p).
		by(func(d *draft.Draft) {
			receipt := addReceipt(d, p.after, string(messages[0].Label))
			p.put(d, receipt)
			d.AlsoReceive(messages[0], receipt)
			for _, m := range messages[1:] {
				rival := addRival(d, receipt, string(m.Label))
				d.AlsoReceive(m, rival)
				mergeAt(d, rival, after(receipt)[0])
			}
		})
}

// lateSpots lists where a pool could wait for a message that it has left unread in the run: at the end of each branch
// that it took, so that its other work is not held up, and after its last message.
func (s *Situation) lateSpots(t trouble) (spots []spot) {
	const mostSpots = 5
	taken := s.branchesTaken(t.run, func(role cfsm.Role) bool { return role == t.role })
	for _, p := range first(2, taken) {
		spots = appendNew(spots, s.last(p))
	}
	talkers := filter(s.stepsOf(t.run), func(step *draft.Step) bool { return step.Role == t.role && s.talks(step) })
	for _, step := range first(1, talkers) {
		for _, p := range after(step) {
			spots = appendNew(spots, s.last(p))
		}
		for _, later := range step.Downstream() {
			if len(later.Out) == 0 && len(later.In) == 1 && !s.talks(later) {
				spots = appendNew(spots, on(later.In[0])...)
			}
		}
	}
	return first(mostSpots, appendNew(spots, taken...))
}
