package remedy

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// mostInputs is the number of incoming flows up to which each subset of them is tried for a gateway of its own.
const mostInputs = 4

// loosenJoin lets a token pass a join at which it is stuck. An inclusive join suits nearly any split, but is harder to
// read, so it comes last.
func (s *Situation) loosenJoin(join *draft.Step) {
	if join.IsJoin() {
		s.meetAt(join, bpmn.Exclusive, 0)
		s.meetAt(join, bpmn.Inclusive, 3)
		s.forkBefore(join)
	}
}

// forkBefore makes the split of a parallel join parallel too, if nothing on it says that a decision was meant.
func (s *Situation) forkBefore(join *draft.Step) {
	leadsThere := setOf(join.Upstream())
	isOther := func(f *draft.Flow) bool { return f.Name != "" || f.Conditional || !leadsThere(f.To) }
	for _, split := range first(2, filter(join.Upstream(), func(step *draft.Step) bool { return len(step.Out) > 1 })) {
		isBlank := split.Kind == bpmn.Exclusive && split.Name == "" && !slices.ContainsFunc(split.Out, isOther)
		if isBlank && len(split.In) == 1 {
			s.propose(Join, split.Ref, 2, "Make %s a parallel gateway, to match its join.", split.Ref).
				by(func(d *draft.Draft) { d.Retype(split, bpmn.Parallel) })
		}
	}
}

// addJoins joins the branches that meet at one of the steps.
func (s *Situation) addJoins(steps []*draft.Step) {
	for _, merge := range steps {
		if len(merge.In) > 1 && !merge.IsJoin() {
			s.meetAt(merge, bpmn.Parallel, 0)
			s.meetAt(merge, bpmn.Inclusive, 3)
		}
	}
	for _, edit := range s.edits {
		edit.Corrects = true
	}
}

// meetAt lets all or some of the flows into a step meet at a gateway of a kind.
func (s *Situation) meetAt(step *draft.Step, kind bpmn.Kind, oddness int) {
	gateway := withArticle(kind)
	switch {
	case step.Kind == kind:
	case step.Kind.IsGateway() && len(step.Out) <= 1:
		s.propose(Join, step.Ref, oddness, "Make %s %s, to match its split.", step.Ref, gateway).
			by(func(d *draft.Draft) { d.Retype(step, kind) })
	default:
		s.propose(Join, step.Ref, oddness, "Let the flows into %s meet at %s before it.", step.Ref, gateway).
			by(func(d *draft.Draft) { d.InsertBefore(step, d.Add(step, kind, "")) })
	}
	if len(step.In) > mostInputs || len(step.Predecessors()) < len(step.In) || kind == bpmn.Inclusive {
		return
	}
	for _, chosen := range assignments(len(step.In), 2) {
		var flows []*draft.Flow
		var sources []string
		for i, f := range step.In {
			if chosen[i] == 1 {
				flows = append(flows, f)
				sources = append(sources, f.From.String())
			}
		}
		if len(flows) < 2 || len(flows) == len(step.In) {
			continue
		}
		s.propose(Join, step.Ref, oddness+1, "Let the flows from %s meet at %s before %s.",
			inWords(sources), gateway, step.Ref).by(func(d *draft.Draft) {
			meeting := d.Add(step, kind, "")
			for _, f := range flows {
				d.EndAt(f, meeting)
			}
			d.Link(meeting, step)
		})
	}
}

func withArticle(kind bpmn.Kind) string {
	if kind == bpmn.Parallel {
		return "a " + kind.Words()
	}
	return "an " + kind.Words()
}

// splitAt returns a gateway of a kind from which a step's outgoing flows leave: the step itself, if it is one.
func splitAt(d *draft.Draft, step *draft.Step, kind bpmn.Kind) *draft.Step {
	gateway := d.Own(step)
	if !step.Kind.IsGateway() || step.IsJoin() {
		gateway = d.Add(step, kind, "")
		for _, f := range step.Out {
			d.StartAt(f, gateway)
		}
		d.Link(step, gateway)
	}
	d.Retype(gateway, kind)
	return gateway
}

// sendOnlyOne makes alternatives of messages that are all sent, though their receiver takes just one of them.
func (s *Situation) sendOnlyOne(unread *draft.Message) {
	alternatives := s.alternativesTo(unread)
	if len(alternatives) < 2 {
		return
	}
	for _, sender := range unread.Senders {
		together := filter(alternatives, func(m *draft.Message) bool { return slices.Contains(m.Senders, sender) })
		if len(together) > 1 && len(after(sender)) > 0 && sender.Kind.IsActivity() && len(unread.Flows) > 0 {
			s.propose(Join, sender.Ref, 1, "Let %s send just one of %s: decide at an exclusive gateway after %s.",
				sender.Role, anyOf(together), sender.Ref).
				by(func(d *draft.Draft) { sendAsAlternatives(d, sender, together) })
		}
		for _, fork := range first(1, filter(sender.Upstream()[1:], (*draft.Step).IsFork)) {
			if s.eachBranchSends(fork, alternatives) {
				s.propose(Join, fork.Ref, 1, "Make the split at %s exclusive, since %s takes just one of %s.",
					fork.Ref, unread.To, anyOf(alternatives)).
					by(func(d *draft.Draft) { splitAt(d, fork, bpmn.Exclusive) })
			}
		}
	}
}

// alternativesTo lists a message and those of the same sender that its receiver takes in place of it.
func (s *Situation) alternativesTo(m *draft.Message) []*draft.Message {
	alternatives := []*draft.Message{m}
	for _, receiver := range m.Receivers {
		isFromSender := func(other *draft.Message) bool { return other.From == m.From }
		alternatives = appendNew(alternatives, filter(s.awaitedAt(placeOf(receiver)), isFromSender)...)
	}
	return alternatives
}

func (s *Situation) eachBranchSends(fork *draft.Step, messages []*draft.Message) bool {
	sendsOne := func(step *draft.Step) bool {
		return slices.ContainsFunc(s.sent[step], func(m *draft.Message) bool { return slices.Contains(messages, m) })
	}
	return !slices.ContainsFunc(branchesOf(fork), func(p spot) bool { return !slices.ContainsFunc(p.own(), sendsOne) })
}

func sendAsAlternatives(d *draft.Draft, sender *draft.Step, messages []*draft.Message) {
	split, merge := d.Add(sender, bpmn.Exclusive, ""), d.Add(sender, bpmn.Exclusive, "")
	after(sender)[0].put(d, merge)
	d.EndAt(merge.In[0], split)
	for _, m := range messages {
		event := d.Add(sender, bpmn.ThrowEvent, string(m.Label), bpmn.OnMessage)
		d.MoveSending(m, sender, event)
		d.Link(split, event)
		d.Link(event, merge)
	}
	if left := d.Own(sender); left.Kind == bpmn.SendTask && len(left.Sends) == 0 {
		d.Change(left).Kind = bpmn.Task
	}
}

// stopBeforeReminding brings a branch back that sends reminders beside an activity. Such a branch can still send when
// all else is over, so no receiver could know when to stop listening.
func (s *Situation) stopBeforeReminding(m *draft.Message) {
	for _, sender := range m.Senders {
		for _, event := range sender.Upstream() {
			host := event.AttachedTo
			if host == nil || !event.Continues || len(host.In) == 0 || len(s.sent[host]) > 0 || len(host.Nodes) > 0 {
				continue
			}
			chain := event.Chain()
			if slices.Contains(chain, host) {
				s.propose(Join, event.Ref, 1, "Let %s interrupt %s, to which its path returns.", event.Ref, host.Ref).
					by(func(d *draft.Draft) { d.Change(event).Continues = false })
				continue
			}
			last := chain[len(chain)-1]
			isShared := slices.ContainsFunc(chain, func(step *draft.Step) bool { return len(step.In) > 1 })
			if isShared || !slices.Contains(chain, sender) || len(last.Out) > 0 || len(after(last)) == 0 {
				continue
			}
			s.propose(Join, event.Ref, 2, `Let %s interrupt %s, and return there after "%s" is sent.`,
				event.Ref, host.Ref, m.Label).by(func(d *draft.Draft) {
				d.Change(event).Continues = false
				s.loopBack(d, last, host)
			})
		}
	}
}

// loopBack leads a path from its last step back to an earlier one.
func (s *Situation) loopBack(d *draft.Draft, last, earlier *draft.Step) {
	switch {
	case last.Kind != bpmn.EndEvent:
	case s.talks(last):
		d.Change(last).Kind = bpmn.ThrowEvent
	default:
		d.Remove(last)
		last = last.Previous()
	}
	mergeBefore(d, last, earlier)
}

// letBranchesFinish keeps a terminate event from cutting off a parallel branch that still has a message to exchange.
func (s *Situation) letBranchesFinish(t trouble) {
	isOther := func(trigger bpmn.Trigger) bool { return trigger.Kind != bpmn.OnTerminate }
	for _, end := range s.stepsOf(t.run) {
		if !end.Has(bpmn.OnTerminate) || !slices.ContainsFunc(end.Upstream(), (*draft.Step).IsFork) {
			continue
		}
		s.propose(Join, end.Ref, 2, "Make %s a plain end event, so that the branches beside it can finish.", end.Ref).
			by(func(d *draft.Draft) { d.Change(end).Triggers = filter(end.Triggers, isOther) })
	}
}
