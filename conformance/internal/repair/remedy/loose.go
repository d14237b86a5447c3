package remedy

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

func (s *Situation) mendFlow(f finding.Finding) {
	if len(f.At) == 0 {
		return
	}
	flow := s.draft.Flow(draft.RefOf(f.At[0]))
	if flow == nil {
		s.matchLinks(s.draft.StepsAt(f.At[:1]))
		return
	}
	var named []draft.Ref
	for _, origin := range f.At[1:] {
		named = append(named, draft.RefOf(origin))
	}
	tail, head := s.endOf(flow, draft.Tail, named), s.endOf(flow, draft.Head, named)
	switch {
	case tail.isKnown() && head.isKnown():
		s.mendBetween(flow, tail, head)
	case tail.isKnown():
		for _, candidate := range s.candidates(flow, draft.Head, tail) {
			s.connectFlow(flow, tail, candidate)
		}
		s.endPath(flow, tail)
	case head.isKnown():
		for _, candidate := range s.candidates(flow, draft.Tail, head) {
			s.connectFlow(flow, candidate, head)
		}
	default:
		for _, from := range first(mostEnds/2, s.candidates(flow, draft.Tail, end{})) {
			for _, to := range first(mostEnds/2, s.candidates(flow, draft.Head, from)) {
				s.connectFlow(flow, from, to)
			}
		}
	}
	s.removeStray(flow, tail, head)
}

func kindOf(f *draft.Flow) string {
	if f.IsMessage {
		return "message flow"
	}
	return "sequence flow"
}

// canJoin tells whether a flow of its kind may join two ends.
func canJoin(f *draft.Flow, tail, head end) bool {
	if f.IsMessage {
		return tail.Role != head.Role
	}
	return tail.step != nil && head.step != nil && tail.step.IsBeside(head.step)
}

// mendBetween mends a flow whose ends are known.
func (s *Situation) mendBetween(f *draft.Flow, tail, head end) {
	switch {
	case canJoin(f, tail, head) && (tail.isLoose || head.isLoose):
		s.connectAsDrawn(f, tail, head)
	case canJoin(f, tail, head):
		s.matchNames(f)
	case !f.IsMessage && tail.Role != head.Role && len(s.draft.PoolsBeside(f)) > 0:
		s.turn(f, tail, head, "message flow", "it joins two pools")
	case tail.step == nil || head.step == nil:
	case f.IsMessage && tail.step.IsBeside(head.step):
		s.turn(f, tail, head, "sequence flow", "it stays inside one pool")
	case !f.IsMessage:
		s.connectToSubProcess(f, tail.step, head.step)
	}
}

// connectAsDrawn connects the ends to what they touch. An end on a pool may also have stopped short of a step that
// lacks its flow, which is then the likelier.
func (s *Situation) connectAsDrawn(f *draft.Flow, tail, head end) {
	for _, meant := range s.justMissed(f, draft.Tail, tail, head) {
		s.connectFlow(f, meant, head)
	}
	for _, meant := range s.justMissed(f, draft.Head, head, tail) {
		s.connectFlow(f, tail, meant)
	}
	isEvident := len(s.edits) == 0
	for _, edit := range s.edits {
		edit.Corrects = false // the runs as they are drawn are real ones
	}
	asDrawn := s.connectFlow(f, tail, head)
	asDrawn.Evident = isEvident
	asDrawn.Oddness = unless(isEvident, lastResort)
}

func (s *Situation) justMissed(f *draft.Flow, side draft.End, touched, other end) []end {
	if !touched.isLoose || touched.step != nil || touched.IsBlackBox {
		return nil
	}
	distances := f.Distances(side)
	return first(2, filter(s.candidates(f, side, other), func(e end) bool {
		distance, isDrawn := distances[e.Ref]
		return e.step != nil && e.Role == touched.Role && isDrawn &&
			(s.lacks(f, side, e) || distance <= near/2 && !s.talks(e.step))
	}))
}

func (s *Situation) connectFlow(f *draft.Flow, tail, head end) *Edit {
	var sentence string
	switch {
	case tail.isLoose && head.isLoose:
		sentence = fmt.Sprintf("Connect both ends of the %s, from %s to %s.", kindOf(f), tail.Ref, head.Ref)
	case head.isLoose:
		sentence = fmt.Sprintf("Connect the end of the %s out of %s to %s.", kindOf(f), tail.Ref, head.Ref)
	default:
		sentence = fmt.Sprintf("Connect the start of the %s into %s to %s.", kindOf(f), head.Ref, tail.Ref)
	}
	edit := s.propose(Connect, f.Ref, tail.oddness+head.oddness, "%s", sentence).by(func(d *draft.Draft) {
		d.SetEnds(f, tail.ID, head.ID)
	})
	edit.Corrects = true
	return edit
}

func (s *Situation) turn(f *draft.Flow, tail, head end, kind, reason string) {
	s.propose(Turn, f.Ref, 0, "Make the %s from %s to %s a %s, since %s.", kindOf(f), tail.Ref, head.Ref, kind, reason).
		by(func(d *draft.Draft) {
			d.SetEnds(f, tail.ID, head.ID)
			d.Turn(f)
		}).Corrects = true
}

// connectToSubProcess stops a sequence flow at the border that it crosses.
func (s *Situation) connectToSubProcess(f *draft.Flow, tail, head *draft.Step) {
	for from := tail; from != nil; from = from.Parent {
		for to := head; to != nil; to = to.Parent {
			if from.IsBeside(to) && from != to {
				s.propose(Connect, f.Ref, 0, "Lead %s from %s to %s, so that it crosses no border.",
					f.Ref, from.Ref, to.Ref).
					by(func(d *draft.Draft) { d.SetEnds(f, from.ID, to.ID) }).Corrects = true
				return
			}
		}
	}
}

// matchNames gives a flow that no other file answers the name of a message that has no receiver there.
func (s *Situation) matchNames(f *draft.Flow) {
	for _, expected := range s.messages {
		if !slices.Contains(expected.Flows, f) || len(expected.Senders) > 0 {
			continue
		}
		for _, sent := range s.messages {
			if sent.From != expected.From || sent.To != expected.To || !sent.Named || len(sent.Receivers) > 0 {
				continue
			}
			oddness := unless(resemble(string(sent.Label), string(expected.Label)), 1)
			s.propose(Connect, f.Ref, oddness, `Rename "%s" to "%s", which is what %s sends.`,
				expected.Label, sent.Label, sent.From).by(func(d *draft.Draft) {
				for _, flow := range expected.Flows {
					d.ChangeFlow(flow).Name = string(sent.Label)
				}
			}).Corrects = true
		}
	}
}

// lastResort is the oddness of an edit that gives up on what a flow was meant for.
const lastResort = 12

// endPath ends a sequence flow that leads nowhere at a new end event, which is how it has been analysed.
func (s *Situation) endPath(f *draft.Flow, tail end) {
	if f.IsMessage || tail.step == nil || slices.ContainsFunc(s.edits, func(e *Edit) bool { return e.Oddness < 5 }) {
		return
	}
	s.propose(Connect, f.Ref, 4, "Connect the end of the sequence flow out of %s to a new end event.", tail.Ref).
		by(func(d *draft.Draft) {
			d.SetEnds(f, tail.ID, d.Add(tail.step, bpmn.EndEvent, "").ID)
		}).Corrects = true
}

// removeStray removes a sequence flow that no token can enter, and whose target does not need it.
func (s *Situation) removeStray(f *draft.Flow, tail, head end) {
	if f.IsMessage || tail.step != nil || head.step != nil && len(head.step.In) < 2 {
		return
	}
	s.propose(Connect, f.Ref, lastResort, "Remove %s, which comes from no step.", f.Ref).
		by(func(d *draft.Draft) { d.RemoveFlow(f) }).Corrects = true
}

// reverseFlows turns the message flows round that leave a receiver or enter a sender.
func (s *Situation) reverseFlows(messages []*draft.Message) {
	for _, m := range messages {
		for _, f := range m.Flows {
			leavesReceiver := f.From != nil && isReceiver(f.From) && len(s.received[f.From]) == 0
			entersSender := f.To != nil && isSender(f.To) && len(s.sent[f.To]) == 0
			if leavesReceiver && entersSender {
				s.propose(Turn, f.Ref, 0, "Reverse the message flow from %s to %s.", f.From.Ref, f.To.Ref).
					by(func(d *draft.Draft) { d.SetEnds(f, f.Target, f.Source) })
			}
		}
	}
}
