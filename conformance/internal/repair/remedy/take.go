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
	s.takeAgain(m)
	s.takeAfterTimeOut(m)
	s.takeAtAnyTime(m)
	for _, place := range placesOf(t.waits) {
		s.takeInstead(t, place, m)
		s.takeMeanwhile(place, m)
	}
	for _, place := range first(2, s.placesPassed(t, m)) {
		s.takeMeanwhile(place, m)
	}
	if len(placesOf(t.waits)) > 0 {
		return
	}
	for rank, p := range s.lateSpots(t, m) {
		s.takeLate(p, []*draft.Message{m}, rank)
		s.takeLate(p, s.alternativesTo(m), rank)
	}
}

// takeAtAnyTime moves an optional or repeated message from a task, which would wait for exactly one, to an event
// sub-process. That is what a flow into a task at work mostly means.
func (s *Situation) takeAtAnyTime(m *draft.Message) {
	if len(m.Receivers) != 1 {
		return
	}
	task := m.Receivers[0]
	isAtWork := s.isTakenAtWork(m) && (repeats(m) || len(s.missedSpots([]*draft.Message{m})) > 0)
	isGuessed := task.Previous() != nil && task.Previous().Kind == bpmn.Exclusive && len(task.Previous().Out) > 1
	isOptional := task.AttachedTo != nil && task.Continues && task.Next() != nil && !s.talks(task.Next())
	if !isAtWork && !isOptional || isGuessed && !repeats(m) {
		return
	}
	oddness := unless(repeats(m), 2)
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
func (s *Situation) takeInstead(t trouble, place *draft.Step, m *draft.Message) {
	if slices.Contains(s.awaitedAt(place), m) {
		return
	}
	var sequels []sequel
	for _, receiver := range m.Receivers {
		if receiver.IsBeside(place) && receiver != place && s.canPass(receiver) {
			sequels = append(sequels, sequel{
				words:   "go on as it does when it gets it at " + receiver.String(),
				oddness: unless(!s.skipsASend(place, receiver), 6),
				lead:    func(d *draft.Draft, receipt *draft.Step) { s.passReceipt(d, receipt, receiver) },
			})
		}
	}
	for _, other := range first(3, s.sequelsAt(place, omission)) {
		other.oddness += 3
		sequels = append(sequels, other)
	}
	for _, then := range sequels {
		s.propose(Take, place.Ref, then.oddness, `Let %s also wait for "%s" at %s, and then %s.`,
			m.To, m.Label, place.Ref, then.words).by(func(d *draft.Draft) {
			receipt := s.addAlternative(d, t, place, s.receiptName(m))
			d.AlsoReceive(m, receipt)
			then.lead(d, receipt)
		}).Counts = repeats(m) && !place.Repeats()
	}
}

// skipsASend tells whether going from a place straight to a later step leaves out a message that a pool waits for.
func (s *Situation) skipsASend(place, later *draft.Step) bool {
	chain := place.Chain()
	isAwaited := func(m *draft.Message) bool { return len(m.Receivers) > 0 }
	return slices.ContainsFunc(chain[1:max(1, slices.Index(chain, later))], func(step *draft.Step) bool {
		return slices.ContainsFunc(s.sent[step], isAwaited)
	})
}

// takeMeanwhile lets a pool take the message any number of times while it waits for another.
func (s *Situation) takeMeanwhile(place *draft.Step, m *draft.Message) {
	if slices.Contains(s.awaitedAt(place), m) {
		return
	}
	const sentence = `Let %s take each "%s" that comes while it waits at %s, and go on waiting.`
	oddness := 1 + unless(repeats(m), 2)
	if s.isTakenAtWork(m) && repeats(m) {
		task := m.Receivers[0]
		s.propose(Take, place.Ref, 0, sentence+" Let it take any number, or none, during %s.",
			m.To, m.Label, place.Ref, task.Ref).by(func(d *draft.Draft) {
			receipt := addRival(d, place, s.receiptName(m))
			d.AlsoReceive(m, receipt)
			waitAgain(d, receipt)
			event := addRival(d, task, s.receiptName(m))
			d.MoveReceipt(m, task, event)
			waitAgain(d, event)
		})
	}
	s.propose(Take, place.Ref, oddness, sentence, m.To, m.Label, place.Ref).by(func(d *draft.Draft) {
		receipt := addRival(d, place, s.receiptName(m))
		d.AlsoReceive(m, receipt)
		waitAgain(d, receipt)
	})
}

func repeats(m *draft.Message) bool { return slices.ContainsFunc(m.Senders, (*draft.Step).Repeats) }

// isTakenAtWork tells whether a message only goes to a task that is there for other work. That is how people draw a
// message which may or may not come meanwhile. The reply to the task's own request is no such message.
func (s *Situation) isTakenAtWork(m *draft.Message) bool {
	if len(m.Receivers) != 1 {
		return false
	}
	task := m.Receivers[0]
	asks := slices.ContainsFunc(s.sent[task], func(request *draft.Message) bool { return request.To == m.From })
	isAtWork := task.Kind.IsActivity() && task.Kind != bpmn.ReceiveTask && gatewayBefore(task) == nil
	return isAtWork && (!asks || repeats(m) && len(s.received[task]) > 1)
}

// takeAgain lets a branch that only listens for a repeated message return to its receipt, where it would end.
func (s *Situation) takeAgain(m *draft.Message) {
	for _, receiver := range m.Receivers {
		chain := receiver.Chain()
		last := chain[len(chain)-1]
		isShared := slices.ContainsFunc(chain[1:], func(step *draft.Step) bool { return len(step.In) > 1 })
		previous := receiver.Previous()
		listens := previous != nil && (previous.IsFork() || previous.Kind == bpmn.EventBased)
		if !repeats(m) || !listens || isShared || len(last.Out) > 0 || len(after(last)) == 0 {
			continue
		}
		s.propose(Take, receiver.Ref, 0, `Let %s return to %s when it has dealt with "%s", since another may come.`,
			m.To, placeOf(receiver).Ref, m.Label).by(func(d *draft.Draft) { s.loopBack(d, last, placeOf(receiver)) })
	}
}

// takeAfterTimeOut serves where a task sends a request and takes the reply. An event on it may come before or after
// the request is out, so the pool cannot know whether a reply is due.
func (s *Situation) takeAfterTimeOut(m *draft.Message) {
	for _, task := range m.Receivers {
		if len(task.Boundaries) == 0 || len(s.sent[task]) == 0 || len(after(task)) == 0 {
			continue
		}
		s.propose(Take, task.Ref, 6,
			"Let %s wait for %s after %s, so that %s can only interrupt before the request is sent.",
			m.To, anyOf(s.received[task]), task.Ref, task.Boundaries[0].Ref).by(func(d *draft.Draft) {
			receipt := addReceipt(d, task, string(m.Label))
			after(task)[0].put(d, receipt)
			s.moveReceipts(d, s.received[task], task, receipt)
		})
	}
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
			receipt := addReceipt(d, p.after, s.receiptName(messages[0]))
			p.put(d, receipt)
			d.AlsoReceive(messages[0], receipt)
			s.takeBeside(d, receipt, messages[1:], s.handlings(p, messages, false)[0])
		}).Counts = slices.ContainsFunc(messages, repeats)
}

// lateSpots lists where a pool could wait for a message that it has left unread in the run: at the end of each branch
// that it took, so that its other work is not held up, and after its last message.
func (s *Situation) lateSpots(t trouble, m *draft.Message) (spots []spot) {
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
	// A receipt on the way to the one that is drawn would take a single message away from that.
	isLate := func(p spot) bool {
		receives := func(step *draft.Step) bool { return slices.Contains(m.Receivers, step) }
		return repeats(m) || p.flow == nil || !slices.ContainsFunc(p.flow.To.Downstream(), receives)
	}
	return first(mostSpots, filter(appendNew(spots, taken...), isLate))
}
