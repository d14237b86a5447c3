package remedy

import (
	"cmp"
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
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
	if lane, role := s.draft.Lane(ref); lane != nil {
		return end{Pool: draft.Pool{Ref: ref, Role: role}}
	}
	return end{}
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
