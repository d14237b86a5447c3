package remedy

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// closeExchange serves where a pool cannot know whether a message is still to come. The sender says when none will,
// and the pool waits for that.
func (s *Situation) closeExchange(t trouble, m *draft.Message) {
	const mostSpots = 3
	// A pool that is stuck gets to no later place, and a message about a new message would be past understanding.
	if len(placesOf(t.waits)) > 0 || m.IsNew {
		return
	}
	late := slices.DeleteFunc(s.alternativesTo(m), isNew)
	if repeats(m) {
		late = filter(late, repeats)
	}
	for _, q := range filter(s.silences(late), silence.isSmall) {
		name, spots := "No "+s.subjectOf(m), first(mostSpots, s.lateSpots(t, m))
		if repeats(m) || q.isFinal {
			name = "No further " + s.subjectOf(m)
		}
		// A single message needs a last word only where the pool no longer knows whether it has had it.
		if q.isFinal && !repeats(m) {
			spots = nil
		}
		if q.isFinal {
			spots = append(spots, s.sharedEnds(m)...)
		}
		n := s.noticeAt(q.spots, t.role, nil, name)
		for rank, p := range spots {
			for _, how := range s.handlings(p, late, repeats(m) || q.isFinal) {
				s.awaitLastWord(n, p, late, how, 2+rank)
			}
		}
	}
}

func (s *Situation) awaitLastWord(n notice, p spot, late []*draft.Message, how handling, oddness int) {
	s.propose(Tell, p.after.Ref, oddness+how.oddness, "%s Let %s wait for it %s. If %s comes first, let it %s.",
		n.sentence(), n.to, p, anyOf(late), how.words).by(func(d *draft.Draft) {
		closing := addReceipt(d, p.after, n.name)
		p.put(d, closing)
		n.send(d, closing)
		s.takeBeside(d, closing, late, how)
	})
}

// sharedEnds lists the spots before the ends that a pool comes to both with and without a message.
func (s *Situation) sharedEnds(m *draft.Message) (spots []spot) {
	hasNoSpot := func(f *draft.Flow) bool { return !f.IsWhole() || f.From.Kind == bpmn.EventBased }
	for _, receiver := range m.Receivers {
		for _, step := range placeOf(receiver).Downstream() {
			isPlainEnd := step.Kind == bpmn.EndEvent && !s.talks(step) && len(step.In) > 0
			if isPlainEnd && !slices.ContainsFunc(step.In, hasNoSpot) {
				spots = appendNew(spots, spot{after: step.In[0].From, flow: step.In[0], gathers: len(step.In) > 1})
			}
		}
	}
	return first(2, spots)
}

// handling is what a pool does with a late message, which it takes as a rival of a new receipt.
type handling struct {
	// words follow "let it".
	words   string
	oddness int
	lead    func(d *draft.Draft, m *draft.Message, rival, receipt *draft.Step)
}

// handlings lists the ways to deal with late messages at a spot: to drop them, or as if they had come in time.
func (s *Situation) handlings(p spot, messages []*draft.Message, waitsAgain bool) []handling {
	dropping := handling{
		words: "take that and go on",
		lead: func(d *draft.Draft, _ *draft.Message, rival, receipt *draft.Step) {
			mergeAt(d, rival, after(receipt)[0])
		},
	}
	if waitsAgain {
		dropping = handling{
			words: "take that and go on waiting",
			lead:  func(d *draft.Draft, _ *draft.Message, rival, _ *draft.Step) { waitAgain(d, rival) },
		}
	}
	cannotResume := func(m *draft.Message) bool {
		return len(m.Receivers) == 0 || !m.Receivers[0].IsBeside(p.after) || !onlyWaits(m.Receivers[0]) ||
			!s.canPass(m.Receivers[0]) || m.Receivers[0] == p.after
	}
	if slices.ContainsFunc(messages, cannotResume) {
		return []handling{dropping}
	}
	resuming := handling{
		words: "go on as if that had come in time", oddness: 1,
		lead: func(d *draft.Draft, m *draft.Message, rival, _ *draft.Step) { s.passReceipt(d, rival, m.Receivers[0]) },
	}
	return []handling{dropping, resuming}
}

// takeBeside gives a new receipt a rival for each message.
func (s *Situation) takeBeside(d *draft.Draft, receipt *draft.Step, messages []*draft.Message, how handling) {
	for _, m := range messages {
		rival := addRival(d, receipt, s.receiptName(m))
		d.AlsoReceive(m, rival)
		how.lead(d, m, rival, receipt)
	}
}
