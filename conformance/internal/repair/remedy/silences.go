package remedy

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// silence is a set of spots in one pool, from which on it will send none of some messages.
type silence struct {
	spots []spot
	// isFinal says that some of the spots follow a send, which has then been the last. Otherwise all are on paths that
	// miss the sends.
	isFinal bool
	// isJoined says that the spot follows an inclusive block, where it is first known that a branch was left out.
	isJoined bool
}

// isSmall tells whether a message can be sent at all the spots by what is still a small edit.
func (q silence) isSmall() bool {
	const mostSenders = 4
	return len(q.spots) <= mostSenders
}

// silences lists them for the senders of some messages, and for the sub-processes round those. In a loop a message may
// always come again, but not before its receiver has spoken, so there are also those for one round.
func (s *Situation) silences(messages []*draft.Message) (found []silence) {
	add := func(q silence) {
		if !slices.ContainsFunc(found, func(other silence) bool { return slices.Equal(other.spots, q.spots) }) {
			found = append(found, q)
		}
	}
	inOneRound := func(step *draft.Step) []*draft.Step {
		if slices.ContainsFunc(s.received[step], func(m *draft.Message) bool { return m.From == messages[0].To }) {
			return nil
		}
		return step.Predecessors()
	}
	var roles []cfsm.Role
	for _, m := range messages {
		roles = appendNew(roles, m.From)
	}
	for _, sender := range sendersOf(messages) {
		isInclusiveJoin := func(step *draft.Step) bool { return step.Kind == bpmn.Inclusive && step.IsJoin() }
		for _, join := range first(1, filter(sender.Downstream(), isInclusiveJoin)) {
			if spots := after(join); len(spots) > 0 {
				add(silence{spots: spots, isFinal: true, isJoined: true})
			}
		}
	}
	for _, role := range roles {
		goals := filter(sendersOf(messages), func(step *draft.Step) bool { return step.Role == role })
		for ; len(goals) > 0; goals = parentsOf(goals) {
			for _, before := range []func(*draft.Step) []*draft.Step{(*draft.Step).Predecessors, inOneRound} {
				missed, passed := partings(goals, draft.Spread(goals, before))
				if len(missed) > 0 {
					add(silence{spots: missed})
				}
				if len(passed) > 0 {
					add(silence{spots: slices.Concat(passed, missed), isFinal: true})
				}
			}
		}
	}
	return found
}

// missedSpots lists the nearest spots at which a path turns away from sending the messages.
func (s *Situation) missedSpots(messages []*draft.Message) (spots []spot) {
	const mostSpots = 20 // each gives some edits, and a drawing that people read has fewer
	for _, q := range s.silences(messages) {
		if !q.isFinal {
			spots = appendNew(spots, first(mostSpots, q.spots)...)
		}
	}
	return spots
}

func sendersOf(messages []*draft.Message) (senders []*draft.Step) {
	for _, m := range messages {
		senders = appendNew(senders, m.Senders...)
	}
	return senders
}

// partings lists the spots at which a token leaves the steps that lead to some goals. Those where it has just passed a
// goal come apart.
func partings(goals, leading []*draft.Step) (missed, passed []spot) {
	leads := setOf(leading)
	for _, step := range leading {
		var leaving []spot
		for _, f := range step.Out {
			if !leads(f.To) && !step.IsFork() {
				leaving = append(leaving, on(f)...)
			}
		}
		if len(step.Out) == 0 {
			leaving = after(step)
		}
		if slices.Contains(goals, step) {
			passed = append(passed, leaving...)
		} else {
			missed = append(missed, leaving...)
		}
		for _, event := range step.Boundaries {
			if !leads(event) && !event.Continues && !event.Has(bpmn.OnCompensate) {
				missed = append(missed, after(event)...)
			}
		}
	}
	return missed, passed
}

// parentsOf lists the sub-processes round some steps.
func parentsOf(steps []*draft.Step) (parents []*draft.Step) {
	for _, step := range steps {
		if step.Parent != nil {
			parents = appendNew(parents, step.Parent)
		}
	}
	return parents
}
