package remedy

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// letMessagesDecide makes a split an event-based gateway. A branch that waits for nothing gets a new message, from a
// branch of one of the other splits.
func (s *Situation) letMessagesDecide(split *draft.Step, others []*draft.Step) {
	isBroken := func(f *draft.Flow) bool { return !f.IsWhole() }
	if len(split.Out) < 2 || split.Kind == bpmn.EventBased || slices.ContainsFunc(split.Out, isBroken) {
		return
	}
	g := guess{split: split}
	for _, branch := range split.Out {
		if o, found := s.openingOf(branch); found && !slices.ContainsFunc(o.messages, isNew) {
			o.branch = branch
			g.openings = append(g.openings, o)
		} else {
			g.silent = append(g.silent, branch)
		}
	}
	s.announceBranches(g)
	switch {
	case slices.ContainsFunc(g.openings, func(o opening) bool { return o.isBarred }):
	case len(g.silent) == 0:
		s.propose(Wait, split.Ref, g.oddness(), "%s", g.sentence()).by(g.change)
	case !split.IsFork():
		s.tellWhichBranch(g, others)
	}
}

// guess is a split that is to become an event-based gateway.
type guess struct {
	split    *draft.Step
	openings []opening
	// silent lists the branches that have no opening.
	silent []*draft.Flow
	// isRoundabout says that some of those do have one, which is not used.
	isRoundabout bool
}

// awaited lists the messages with which branches begin.
func (g guess) awaited() (messages []*draft.Message) {
	for _, o := range g.openings {
		messages = appendNew(messages, o.messages...)
	}
	return messages
}

func (g guess) oddness() int {
	oddness := unless(g.split.Kind == bpmn.Exclusive, 1) + unless(!g.isRoundabout, 4)
	for _, o := range g.openings {
		oddness += unless(o.words == "", 1)
	}
	return oddness
}

func (g guess) sentence() string {
	sentence := fmt.Sprintf("Make %s an event-based gateway, so that the message decides.", g.split.Ref)
	if !g.split.Kind.IsGateway() || g.split.IsJoin() {
		sentence = fmt.Sprintf("Put an event-based gateway after %s, so that the message decides.", g.split.Ref)
	}
	for _, o := range g.openings {
		sentence += o.words
	}
	return sentence
}

func (g guess) change(d *draft.Draft) {
	gateway := splitAt(d, g.split, bpmn.EventBased)
	for _, o := range g.openings {
		if o.change != nil {
			o.change(d, gateway)
		}
	}
}
