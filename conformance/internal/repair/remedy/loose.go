package remedy

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

const (
	// touching is the distance in pixels within which an end is on an element that its finding names. It is more than
	// the analysis allows, and serves only to tell which end is meant.
	touching = 20
	// near is the distance within which a loose end is meant for a step: about the gap between two steps in a row.
	near = 60
	// mostEnds is how many elements are tried for a loose end.
	mostEnds = 8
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

// end is a step or a pool that a flow is, or could be, connected to.
type end struct {
	draft.Pool
	// step is nil on a pool.
	step *draft.Step
	// isLoose says that the file does not connect the flow there.
	isLoose bool
	oddness int
}

func (e end) isKnown() bool { return e.ID != "" }

func endAt(step *draft.Step) end {
	return end{Pool: draft.Pool{Ref: step.Ref, Role: step.Role}, step: step}
}

// endOf finds what an end is connected to or, of the elements that its finding names, touches.
func (s *Situation) endOf(f *draft.Flow, side draft.End, named []draft.Ref) end {
	own, other := f.Source, f.Target
	if side == draft.Head {
		own, other = other, own
	}
	if connected := s.endNamed(f, draft.Ref{File: f.File, ID: own}); connected.isKnown() {
		return connected
	}
	distances := f.Distances(side)
	var touched end
	for _, ref := range named {
		distance, isDrawn := distances[ref]
		if candidate := s.endNamed(f, ref); isDrawn && distance <= touching && ref.ID != other && touched.step == nil {
			touched = cmp.Or(candidate, touched)
		}
	}
	touched.isLoose = true
	return touched
}

func (s *Situation) endNamed(f *draft.Flow, ref draft.Ref) end {
	if step := s.draft.Step(ref); step != nil {
		return endAt(step)
	}
	for _, pool := range s.draft.PoolsBeside(f) {
		if pool.Ref == ref {
			return end{Pool: pool}
		}
	}
	return end{}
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
		s.connectFlow(f, tail, head).Evident = true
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
				s.propose(Connect, f.Ref, 0, "Let the sequence flow from %s to %s cross no border: lead it from %s to %s.",
					tail.Ref, head.Ref, from.Ref, to.Ref).
					by(func(d *draft.Draft) { d.SetEnds(f, from.Node.ID, to.Node.ID) }).Corrects = true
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

// candidates lists what a loose end may be meant for, the likeliest first. If some elements are near it or lack such
// a flow, only those count: a connection to any other would be chosen just because it happens to hide another fault.
func (s *Situation) candidates(f *draft.Flow, side draft.End, other end) []end {
	distances := f.Distances(side)
	distanceOf := func(e end) float64 {
		if distance, isDrawn := distances[e.Ref]; isDrawn {
			return distance
		}
		return math.MaxFloat64
	}
	var likely, possible []end
	for _, candidate := range s.possibleEnds(f, side, other) {
		candidate.isLoose = true
		candidate.oddness = unless(distanceOf(candidate) <= near, 2) + unless(s.lacks(f, side, candidate), 3)
		if f.IsMessage && candidate.step != nil && other.step != nil {
			candidate.oddness += unless(resemble(candidate.step.Name, f.Name+" "+other.step.Name), 1)
		}
		if distanceOf(candidate) <= near || s.lacks(f, side, candidate) {
			likely = append(likely, candidate)
		} else {
			possible = append(possible, candidate)
		}
	}
	if len(likely) == 0 {
		likely = possible
	}
	slices.SortStableFunc(likely, func(x, y end) int {
		return cmp.Or(cmp.Compare(x.oddness, y.oddness), cmp.Compare(distanceOf(x), distanceOf(y)))
	})
	if len(distances) == 0 { // nothing tells the candidates apart but the check
		return first(2*mostEnds, likely)
	}
	for i := range likely {
		likely[i].oddness += i
	}
	return first(mostEnds, likely)
}

// possibleEnds lists the elements that the standard allows at an end.
func (s *Situation) possibleEnds(f *draft.Flow, side draft.End, other end) (ends []end) {
	for _, step := range s.draft.Steps {
		candidate := endAt(step)
		fits := step.File == f.File && step != other.step && (!other.isKnown() || canJoin(f, other, candidate))
		if fits && mayHave(step, f.IsMessage, side) {
			ends = append(ends, candidate)
		}
	}
	for _, pool := range s.draft.PoolsBeside(f) {
		if f.IsMessage && pool.IsBlackBox && pool.Role != other.Role {
			ends = append(ends, end{Pool: pool})
		}
	}
	return ends
}

func mayHave(step *draft.Step, isMessage bool, side draft.End) bool {
	switch {
	case isMessage && side == draft.Head:
		return step.Kind.IsActivity() && step.Kind != bpmn.SendTask || isReceiver(step)
	case isMessage:
		return step.Kind.IsActivity() && step.Kind != bpmn.ReceiveTask || isSender(step)
	case step.Handler, step.Compensates:
		return false
	case side == draft.Head:
		isLinkTarget := step.Kind == bpmn.CatchEvent && step.Has(bpmn.OnLink)
		return step.Kind != bpmn.StartEvent && step.Kind != bpmn.BoundaryEvent && !isLinkTarget
	}
	isLinkSource := step.Kind == bpmn.ThrowEvent && step.Has(bpmn.OnLink)
	return step.Kind != bpmn.EndEvent && !isLinkSource && !step.Has(bpmn.OnCompensate)
}

func isSender(step *draft.Step) bool {
	throws := step.Kind == bpmn.ThrowEvent || step.Kind == bpmn.EndEvent
	return step.Kind == bpmn.SendTask || throws && step.Has(bpmn.OnMessage)
}

func isReceiver(step *draft.Step) bool {
	return step.Kind == bpmn.ReceiveTask || step.Has(bpmn.OnMessage) && !isSender(step)
}

// lacks tells whether an element looks incomplete without the flow.
func (s *Situation) lacks(f *draft.Flow, side draft.End, e end) bool {
	switch {
	case e.step == nil:
		touchesIt := func(other *draft.Flow) bool { return other.Source == e.ID || other.Target == e.ID }
		return !slices.ContainsFunc(s.draft.Flows, touchesIt)
	case f.IsMessage && side == draft.Head:
		return isReceiver(e.step) && len(s.received[e.step])+len(e.step.Receives) == 0
	case f.IsMessage:
		return isSender(e.step) && len(s.sent[e.step])+len(e.step.Sends) == 0
	case side == draft.Head:
		return lacksIncoming(e.step)
	}
	return lacksOutgoing(e.step)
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
			d.SetEnds(f, tail.ID, d.Add(tail.step, bpmn.EndEvent, "").Node.ID)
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
