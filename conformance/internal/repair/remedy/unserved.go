package remedy

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// isUnserved tells whether a step waits for a message that nobody is seen to send. It may then happen at any moment.
func (s *Situation) isUnserved(step *draft.Step) bool {
	namesIt := step.Message != "" && s.draft.NameOfMessage(step) != "" || step.Engine.Receives != ""
	return isReceiver(step) && len(step.In) > 0 && len(step.Receives) == 0 && !s.talks(step) && !namesIt
}

// isUnheard tells whether a step sends a message that goes to nobody.
func (s *Situation) isUnheard(step *draft.Step) bool {
	namesIt := step.Message != "" && s.draft.NameOfMessage(step) != "" || step.Engine.Sends != "" || step.Engine.Coded
	return isSender(step) && len(step.Sends) == 0 && !s.talks(step) && !namesIt
}

// serveWaits draws the missing message flow to a step that has passed without a message, or that could have.
func (s *Situation) serveWaits(t trouble) {
	const mostWaits, mostSenders = 3, 3
	candidates := s.stepsOf(t.run)
	for _, place := range placesOf(t.waits) {
		candidates = appendNew(candidates, rivalsOf(place)...)
	}
	for _, wait := range first(mostWaits, filter(candidates, s.isUnserved)) {
		for _, m := range t.unread {
			s.serveByMessage(wait, m)
		}
		for _, m := range s.onBorder(trouble{role: wait.Role, run: t.run}) {
			s.propose(Connect, wait.Ref, 0, `Lead "%s" from the border of %s to %s.`, m.Label, m.To, wait.Ref).
				by(func(d *draft.Draft) { leadTo(d, m, wait) })
		}
		rivals := s.awaitedAt(placeOf(wait))
		for _, sender := range first(mostSenders, s.sendersFor(wait)) {
			name := s.freshName(sender.Role, wait.Role, nil, wait.Name, sender.Name, "Message")
			s.propose(Tell, wait.Ref, unless(resemble(wait.Name, sender.Name), 2),
				`Draw a message flow "%s" from %s to %s.`, name, sender.Ref, wait.Ref).
				by(func(d *draft.Draft) { d.Send(d.Change(sender), d.Change(wait), name) })
		}
		for _, p := range s.missedSpots(rivals) {
			n := s.noticeAt([]spot{p}, wait.Role, nil, "")
			n.name = s.freshName(n.from(), wait.Role, nil, wait.Name, n.name)
			s.propose(Tell, wait.Ref, 0, "%s Let %s wait for it.", n.sentence(), wait.Ref).
				by(func(d *draft.Draft) { n.send(d, d.Change(wait)) })
		}
	}
}

// sendersFor lists the steps of other pools that may be meant to send what a step waits for.
func (s *Situation) sendersFor(wait *draft.Step) []*draft.Step {
	senders := filter(s.draft.Steps, func(step *draft.Step) bool {
		isNamesake := step.Kind == bpmn.Task && !s.talks(step) && resemble(step.Name, wait.Name)
		return step.Role != wait.Role && (s.isUnheard(step) || isNamesake)
	})
	sortByDistance(senders, wait)
	return senders
}

// serveByMessage leads an unread message to the step, if their names suggest that it is meant for it.
func (s *Situation) serveByMessage(wait *draft.Step, m *draft.Message) {
	isNamesake := func(other *draft.Step) bool { return resemble(other.Name, wait.Name) }
	if wait.Role == m.To && (resemble(wait.Name, string(m.Label)) || slices.ContainsFunc(m.Receivers, isNamesake)) {
		s.propose(Take, wait.Ref, 0, `Let %s receive "%s" at %s too.`, m.To, m.Label, wait.Ref).
			by(func(d *draft.Draft) { d.AlsoReceive(m, d.Change(wait)) })
	}
}

// onBorder lists the messages of a run that end on the border of the pool in trouble.
func (s *Situation) onBorder(t trouble) []*draft.Message {
	return filter(s.messages, func(m *draft.Message) bool {
		isSent := slices.ContainsFunc(t.run, func(step finding.Step) bool { return step.Message == m.Interaction })
		return m.To == t.role && len(m.Receivers) == 0 && len(m.Senders) > 0 && isSent && len(s.draft.Sources) == 1
	})
}

// takeFromBorder lets a pool wait for the news that is drawn only up to its border.
func (s *Situation) takeFromBorder(t trouble, place *draft.Step) {
	for _, m := range s.onBorder(t) {
		spots := after(m.Senders[0])
		if len(spots) == 0 || !slices.ContainsFunc(s.missedSpots(s.awaitedAt(place)), func(p spot) bool {
			return slices.Contains(p.own(), m.Senders[0])
		}) {
			continue
		}
		meaning := s.newsAt(spots[0], place)
		listener := s.listeningAt(place, meaning)
		for _, then := range s.sequelsAt(listener, meaning) {
			s.propose(Take, place.Ref, then.oddness,
				`Let %s also wait for "%s", which ends on its border, at %s, and then %s.`,
				t.role, m.Label, listener.Ref, then.words).by(func(d *draft.Draft) {
				receipt := s.addAlternative(d, t, listener, string(m.Label))
				then.lead(d, receipt)
				leadTo(d, m, receipt)
			})
		}
	}
}

func leadTo(d *draft.Draft, m *draft.Message, receipt *draft.Step) {
	for _, f := range m.Flows {
		d.EndAt(f, d.Change(receipt))
	}
}
