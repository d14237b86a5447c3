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
	spots []spot
	// senders holds, for each spot, a step on its branch that can send the message, or nil if it needs a new one.
	senders []*draft.Step
}

// noticeAt names a message after the branch on which it is sent, or else by the fallback.
func (s *Situation) noticeAt(spots []spot, taken []string, fallback string) notice {
	n := notice{spots: spots}
	for _, p := range spots {
		n.senders = append(n.senders, s.spareSender(p))
	}
	var wish string
	if len(spots) == 1 {
		wish = s.outcomeName(spots[0])
	}
	n.name = s.freshName(taken, wish, fallback, "Outcome")
	return n
}

// spareSender finds a step that is made to send but has no flow, or a plain end event. Nothing that a partner sees may
// lie between it and the spot.
func (s *Situation) spareSender(p spot) *draft.Step {
	for _, step := range p.own() {
		if s.talks(step) || onlyWaits(step) {
			return nil
		}
		isUnused := isSender(step) && step.Message == "" && !step.Engine.Coded && step.Engine.Sends == ""
		if isUnused || step.Kind == bpmn.EndEvent && len(step.Triggers) == 0 {
			return step
		}
	}
	return nil
}

func (n notice) from() cfsm.Role { return n.spots[0].after.Role }

func (n notice) sentence(to cfsm.Role) string {
	var places []string
	for _, p := range n.spots {
		places = append(places, p.String())
	}
	return fmt.Sprintf(`Let %s send the new message "%s" to %s %s.`, n.from(), n.name, to, inWords(places))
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

// silences lists sets of spots from which on none of the senders will run: those where they are missed, and with those
// the ones where they have run for the last time. Each set is in one pool.
func silences(senders []*draft.Step) (sets [][]spot) {
	var roles []cfsm.Role
	for _, sender := range senders {
		roles = appendNew(roles, sender.Role)
	}
	for _, role := range roles {
		goals := filter(senders, func(step *draft.Step) bool { return step.Role == role })
		for ; len(goals) > 0; goals = parentsOf(goals) {
			missed, passed := partings(goals)
			if len(missed) > 0 {
				sets = append(sets, missed)
			}
			if len(passed) > 0 {
				sets = append(sets, slices.Concat(passed, missed))
			}
		}
	}
	const mostSenders = 4 // more new steps are no small edit
	return filter(sets, func(spots []spot) bool { return len(spots) <= mostSenders })
}

func sendersOf(messages []*draft.Message) (senders []*draft.Step) {
	for _, m := range messages {
		senders = appendNew(senders, m.Senders...)
	}
	return senders
}

// tellOfOutcomes tells a waiting pool that what it waits for will not come.
func (s *Situation) tellOfOutcomes(t trouble) {
	for _, place := range placesOf(t.waits) {
		awaited := s.awaitedAt(place)
		if len(awaited) == 0 {
			continue
		}
		for _, n := range s.noticesFor(t, awaited) {
			for _, then := range s.sequelsAt(place) {
				s.propose(Tell, n.spots[0].after.Ref, n.oddness+then.oddness, "%s Let %s also wait for it at %s, and then %s.",
					n.sentence(t.role), t.role, place.Ref, then.words).by(func(d *draft.Draft) {
					receipt := addRival(d, place, n.name)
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
	fallback := "No " + string(awaited[0].Label)
	add := func(spots []spot, oddness int) {
		isListed := func(n rankedNotice) bool { return slices.Equal(n.spots, spots) }
		if !slices.ContainsFunc(notices, isListed) {
			notices = append(notices, rankedNotice{s.noticeAt(spots, nil, fallback), oddness})
		}
	}
	sets := silences(sendersOf(awaited))
	taken := s.branchesTaken(t.run, func(role cfsm.Role) bool { return role != t.role })
	for _, p := range taken {
		if slices.Contains(slices.Concat(sets...), p) {
			add([]spot{p}, 0)
		}
	}
	for _, spots := range sets {
		add(spots, 1)
	}
	for _, p := range taken {
		add([]spot{p}, 2)
	}
	return first(mostNotices, notices)
}

// closeExchange serves where a pool cannot know whether a message is still to come. The sender says when none will,
// and the pool waits for that.
func (s *Situation) closeExchange(t trouble, m *draft.Message) {
	repeats := slices.ContainsFunc(m.Senders, (*draft.Step).Repeats)
	late := []*draft.Message{m}
	if !repeats {
		late = s.alternativesTo(m)
	}
	for _, spots := range silences(sendersOf(late)) {
		followsTheMessage := slices.Contains(sendersOf(late), spots[0].after)
		fallback := "No " + string(m.Label)
		if repeats || followsTheMessage {
			fallback = "No further " + string(m.Label)
		}
		n := s.noticeAt(spots, nil, fallback)
		for rank, p := range first(3, s.lateSpots(t)) {
			how := "or for"
			if repeats || followsTheMessage {
				how = "and meanwhile take each"
			}
			s.propose(Tell, p.after.Ref, 2+rank, "%s Let %s wait for it %s, %s %s.",
				n.sentence(t.role), t.role, p, how, anyOf(late)).by(func(d *draft.Draft) {
				closing := addReceipt(d, p.after, n.name)
				p.put(d, closing)
				n.send(d, closing)
				for _, m := range late {
					receipt := addRival(d, closing, string(m.Label))
					d.AlsoReceive(m, receipt)
					if repeats || followsTheMessage {
						waitAgain(d, receipt)
					} else {
						mergeAt(d, receipt, after(closing)[0])
					}
				}
			})
		}
	}
}
