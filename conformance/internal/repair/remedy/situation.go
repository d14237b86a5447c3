package remedy

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// Situation is a draft with the messages that its analysis has found.
type Situation struct {
	draft    *draft.Draft
	messages []*draft.Message
	// received and sent list the messages of each step.
	received, sent map[*draft.Step][]*draft.Message

	edits []*Edit
}

// NewSituation takes the cast of the draft's model.
func NewSituation(d *draft.Draft, cast *meaning.Cast) *Situation {
	s := &Situation{
		draft: d, messages: d.Messages(cast),
		received: map[*draft.Step][]*draft.Message{}, sent: map[*draft.Step][]*draft.Message{},
	}
	for _, m := range s.messages {
		for _, step := range m.Receivers {
			s.received[step] = append(s.received[step], m)
		}
		for _, step := range m.Senders {
			s.sent[step] = append(s.sent[step], m)
		}
	}
	return s
}

// recentSteps is how much of a run is looked at. That is all of it in a drawing that people read, and keeps the work
// small for a generated one.
const recentSteps = 200

// Propose lists the edits for a finding, the least odd first.
func (s *Situation) Propose(f finding.Finding) []*Edit {
	s.edits = nil
	f.Trace = f.Trace[max(0, len(f.Trace)-recentSteps):]
	steps := s.draft.StepsAt(f.At)
	switch f.Rule {
	case rule.BrokenFlow:
		s.mendFlow(f)
	case rule.Deadlock, rule.UnspecifiedReception, rule.OrphanMessage:
		if f.Fault != nil {
			s.mendFault(s.troubleOf(f))
		}
	case rule.CannotFinish:
		for _, t := range s.endlessWaits(f) {
			s.mendFault(t)
		}
	case rule.LackOfSynchronisation:
		s.addJoins(steps)
	case rule.Approximation:
		s.connectSteps(steps, onlyEvident)
		s.reverseFlows(s.messages)
	case rule.NoExchange, rule.DeadMessage:
		s.connectSteps(s.draft.Steps, anyPlausible)
		s.reverseFlows(s.messages)
		s.startBySending()
	default: // a condition of session compatibility, where warnings count
		for _, step := range steps {
			s.letMessagesDecide(step, nil)
			s.decideByReceipt(step)
			s.swapSteps(step)
		}
	}
	slices.SortStableFunc(s.edits, func(x, y *Edit) int { return cmp.Compare(x.Oddness, y.Oddness) })
	return s.edits
}

// trouble is what keeps one pool from finishing, at the end of a run.
type trouble struct {
	role cfsm.Role
	// stands lists where the pool has tokens, and waits the steps at which it would take a message or a signal.
	stands, waits   []*draft.Step
	awaited, unread []*draft.Message
	run             []finding.Step
}

func (s *Situation) troubleOf(f finding.Finding) trouble {
	state := f.Fault.Machine.States[f.Fault.State]
	t := trouble{role: f.Fault.Machine.Role, stands: s.draft.StepsAt(state.At), run: f.Trace}
	for _, unread := range f.Fault.Unread {
		t.unread = appendNew(t.unread, s.find(unread)...)
	}
	for _, transition := range state.Out {
		if transition.Kind == cfsm.Receive {
			t.awaited = appendNew(t.awaited, s.find(f.Fault.Machine.Interaction(&transition))...)
		}
		if (transition.Kind == cfsm.Receive || transition.Kind == cfsm.Catch) && transition.Origin != nil {
			t.waits = appendNew(t.waits, s.draft.StepsAt([]*cfsm.Origin{transition.Origin})...)
		}
	}
	return t
}

// endlessWaits has a trouble for each pool that waits for a message when the run comes to its endless loop.
func (s *Situation) endlessWaits(f finding.Finding) (troubles []trouble) {
	var seen []cfsm.Role
	for _, step := range slices.Backward(f.Trace) {
		if slices.Contains(seen, step.Participant) {
			continue
		}
		seen = append(seen, step.Participant)
		t := trouble{role: step.Participant, stands: s.draft.StepsAt(step.Stands), run: f.Trace}
		for _, stand := range t.stands {
			for _, wait := range rivalsOf(stand) {
				if len(s.received[wait]) > 0 {
					t.waits = append(t.waits, wait)
					t.awaited = appendNew(t.awaited, s.received[wait]...)
				}
			}
		}
		if len(t.waits) > 0 {
			troubles = append(troubles, t)
		}
	}
	return troubles
}

// find lists the message of an interaction, if it is drawn.
func (s *Situation) find(interaction cfsm.Interaction) []*draft.Message {
	return filter(s.messages, func(m *draft.Message) bool { return m.Interaction == interaction })
}

// recentSplits is how many of the last splits of a run are suspected. Each gives some ten edits, and the one at fault
// is seldom further back.
const recentSplits = 5

func (s *Situation) mendFault(t trouble) {
	s.connectSteps(s.draft.Steps, anyPlausible)
	s.reverseFlows(slices.Concat(t.awaited, t.unread))
	for _, stand := range t.stands {
		s.loosenJoin(stand)
	}
	splits := s.splitsIn(t.run)
	for _, wait := range t.waits {
		splits = appendNew(splits, first(1, filter(wait.Upstream(), (*draft.Step).IsFork))...)
		s.swapSteps(wait)
	}
	for _, split := range splits {
		s.letMessagesDecide(split, splits)
		s.decideByReceipt(split)
	}
	s.letBranchesFinish(t)
	s.serveWaits(t)
	s.tellOfOutcomes(t)
	for _, m := range t.awaited {
		s.takeAtAnyTime(m)
	}
	// The first unread message is often what holds up the others.
	for _, m := range first(3, t.unread) {
		s.takeUnread(t, m)
		s.closeExchange(t, m)
		s.sendOnlyOne(m)
		s.stopBeforeReminding(m)
	}
}

// stepsOf lists the steps that a run names, the last first.
func (s *Situation) stepsOf(run []finding.Step) (steps []*draft.Step) {
	for _, step := range slices.Backward(run) {
		if step.Origin != nil {
			steps = appendNew(steps, s.draft.StepsAt([]*cfsm.Origin{step.Origin})...)
		}
	}
	return steps
}

// splitsIn lists the last places at which a run could have gone another way, the last first.
func (s *Situation) splitsIn(run []finding.Step) (splits []*draft.Step) {
	for _, step := range s.stepsOf(run) {
		switch {
		case step.AttachedTo != nil:
			splits = appendNew(splits, step.AttachedTo)
		case gatewayBefore(step) != nil:
			splits = appendNew(splits, gatewayBefore(step))
		}
		if len(step.Successors()) > 1 {
			splits = appendNew(splits, step)
		}
	}
	return first(recentSplits, splits)
}

// branchesTaken lists the beginnings of the last branches that a run has taken, the last first. Where the run does not
// show which of several it was, it lists them all.
func (s *Situation) branchesTaken(run []finding.Step, by func(cfsm.Role) bool) (spots []spot) {
	for _, taken := range slices.Backward(run) {
		if taken.Origin == nil || !by(taken.Participant) {
			continue
		}
		switch step := s.draft.Step(draft.RefOf(taken.Origin)); {
		case step == nil:
		case step.AttachedTo != nil, gatewayBefore(step) != nil, len(step.Boundaries) > 0:
			spots = appendNew(spots, after(step)...)
		case len(step.Out) > 1 && !step.IsFork():
			for _, branch := range step.Out {
				if branch.IsWhole() && s.getsSilentlyTo(branch.To, s.draft.StepsAt(taken.Stands)) {
					spots = appendNew(spots, on(branch)...)
				}
			}
		}
	}
	return first(recentSplits, spots)
}

// getsSilentlyTo tells whether a token gets from a step to one of some others, or to an end, without a message.
func (s *Situation) getsSilentlyTo(from *draft.Step, stands []*draft.Step) bool {
	passed := draft.Spread([]*draft.Step{from}, func(step *draft.Step) []*draft.Step {
		if s.talks(step) {
			return nil
		}
		return step.Successors()
	})
	return slices.ContainsFunc(passed, func(step *draft.Step) bool {
		ends := len(step.Out) == 0 && !s.talks(step)
		return ends || slices.Contains(stands, step) || step.Kind.IsActivity() && len(step.Nodes) > 0
	})
}

// talks tells whether the step, or one inside it, has a message.
func (s *Situation) talks(step *draft.Step) bool {
	if len(s.received[step])+len(s.sent[step]) > 0 {
		return true
	}
	return slices.ContainsFunc(s.draft.Inside(step), s.talks)
}
