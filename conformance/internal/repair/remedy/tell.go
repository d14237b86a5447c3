package remedy

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// notice is a new message, and where it is sent.
type notice struct {
	name  string
	to    cfsm.Role
	spots []spot
	// senders holds, for each spot, a step on its branch that can send the message, or nil if it needs a new one.
	senders []*draft.Step
}

// noticeAt names a message after the branch on which it is sent, or else by the fallback.
func (s *Situation) noticeAt(spots []spot, to cfsm.Role, taken []string, fallback string) notice {
	n := notice{spots: spots, to: to}
	for _, p := range spots {
		n.senders = append(n.senders, s.spareSender(p))
	}
	var wish string
	if len(spots) == 1 {
		wish = s.outcomeName(spots[0], to)
	}
	n.name = s.freshName(n.from(), to, taken, wish, fallback, "Outcome")
	return n
}

// spareSender finds a step that is made to send but has no flow, or a plain end event. Nothing that a partner sees may
// lie between it and the spot.
func (s *Situation) spareSender(p spot) *draft.Step {
	for _, step := range p.own() {
		if s.talks(step) || onlyWaits(step) {
			return nil
		}
		if s.isUnheard(step) || step.Kind == bpmn.EndEvent && len(step.Triggers) == 0 {
			return step
		}
	}
	return nil
}

func (n notice) from() cfsm.Role { return n.spots[0].after.Role }

func (n notice) sentence() string {
	var places []string
	for _, p := range n.spots {
		places = append(places, p.String())
	}
	return fmt.Sprintf(`Let %s send the new message "%s" to %s %s.`, n.from(), n.name, n.to, inWords(places))
}

func (n notice) send(d *draft.Draft, receipt *draft.Step) {
	for i, p := range n.spots {
		sender := n.senders[i]
		switch {
		case sender == nil && p.flow == nil:
			sender = d.Add(p.after, bpmn.EndEvent, n.name, bpmn.OnMessage)
			p.put(d, sender)
		case sender == nil:
			sender = d.Add(p.after, bpmn.ThrowEvent, n.name, bpmn.OnMessage)
			p.put(d, sender)
		case isSender(sender):
			d.Change(sender)
		default:
			d.Change(sender).Triggers = []bpmn.Trigger{{Kind: bpmn.OnMessage}}
		}
		d.Send(sender, receipt, n.name)
	}
}

// tellOfOutcomes tells a waiting pool that what it waits for will not come.
func (s *Situation) tellOfOutcomes(t trouble) {
	for _, place := range placesOf(t.waits) {
		awaited := s.awaitedAt(place)
		s.takeFromBorder(t, place)
		for _, n := range s.noticesFor(t, awaited) {
			meaning := s.newsAt(n.spots[0], place)
			listener := s.listeningAt(place, meaning)
			for _, then := range s.sequelsAt(listener, meaning) {
				s.propose(Tell, n.spots[0].after.Ref, n.oddness+then.oddness,
					"%s Let %s also wait for it at %s, and then %s.",
					n.sentence(), t.role, listener.Ref, then.words).by(func(d *draft.Draft) {
					receipt := s.addAlternative(d, t, listener, n.name)
					then.lead(d, receipt)
					n.send(d, receipt)
				})
			}
		}
	}
}

type rankedNotice struct {
	notice
	oddness int
}

// noticesFor lists where a pool could be told. The best place is a branch of the run that leads away from the awaited
// messages. If there is none, the choice may have been a third pool's, or there may be several such branches.
func (s *Situation) noticesFor(t trouble, awaited []*draft.Message) (notices []rankedNotice) {
	const mostNotices = 4
	var fallback string // stays empty for a wait on a signal
	if len(awaited) > 0 {
		fallback = "No " + s.subjectOf(awaited[0])
	}
	add := func(spots []spot, oddness int) {
		oddness += unless(!s.guessesAbout(spots[0].after, t.role), 4)
		oddness += unless(!slices.ContainsFunc(s.received[spots[0].after], isNew), 2)
		isListed := func(n rankedNotice) bool { return slices.Equal(n.spots, spots) }
		if !slices.ContainsFunc(notices, isListed) {
			notices = append(notices, rankedNotice{s.noticeAt(spots, t.role, nil, fallback), oddness})
		}
	}
	taken := s.branchesTaken(t.run, func(role cfsm.Role) bool { return role != t.role })
	for _, p := range taken {
		if slices.Contains(s.missedSpots(awaited), p) {
			add([]spot{p}, 0)
		}
	}
	for _, q := range filter(s.silences(awaited), silence.isSmall) {
		if !q.isFinal || q.isJoined || isRepeatedWait(t) {
			add(q.spots, 1)
		}
	}
	for _, p := range taken {
		isSender := func(m *draft.Message) bool { return m.From == p.after.Role }
		if !slices.ContainsFunc(awaited, isSender) || len(notices) == 0 {
			add([]spot{p}, 2)
		}
	}
	return first(mostNotices, notices)
}

// guessesAbout tells whether an exclusive gateway has a branch that begins by waiting for a pool. It is then more
// likely to be that pool's decision than one to tell it of.
func (s *Situation) guessesAbout(gateway *draft.Step, role cfsm.Role) bool {
	return gateway.Kind == bpmn.Exclusive && slices.ContainsFunc(gateway.Out, func(branch *draft.Flow) bool {
		if !branch.IsWhole() {
			return false
		}
		for _, step := range branch.To.Chain() {
			if slices.ContainsFunc(s.awaitedAt(step), func(m *draft.Message) bool { return m.From == role }) {
				return true
			}
			if slices.ContainsFunc(s.sent[step], func(m *draft.Message) bool { return m.To == role }) {
				break
			}
		}
		return false
	})
}

// isRepeatedWait tells whether the pool may have had the message before, so that it needs to hear of the last.
func isRepeatedWait(t trouble) bool { return slices.ContainsFunc(t.waits, (*draft.Step).Repeats) }
