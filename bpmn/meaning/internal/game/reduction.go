package game

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
)

// Reduction says which silent moves go first; see the package's documentation.
type Reduction uint8

const (
	// Unreduced interleaves every move. It is the baseline for the others.
	Unreduced Reduction = iota
	// ReduceSteps makes the silent moves that have no alternative.
	ReduceSteps
	// ReduceDecisions also makes silent choices before anything else, which keeps the runs but not when they branch.
	ReduceDecisions
)

// scheduler picks the enabled moves that are explored.
type scheduler struct {
	*rules
	reduction Reduction
	// eager marks the moves that may go first.
	eager []bool
}

// narrow keeps the enabled moves that go first: one that is forced, or else the branches of one decision.
func (s *scheduler) narrow(enabled []int) []int {
	if at := s.forced(enabled); at >= 0 {
		return enabled[at : at+1]
	}
	at := slices.IndexFunc(enabled, func(i int) bool { return s.eager[i] })
	preempts := func(i int) bool { return s.Moves[i].Preempts }
	if at < 0 || s.reduction != ReduceDecisions || slices.ContainsFunc(enabled, preempts) {
		return enabled
	}
	decision := s.Moves[enabled[at]].In[0]
	return slices.DeleteFunc(enabled, func(i int) bool { return !slices.Contains(s.Moves[i].In, decision) })
}

// forced finds the position of an enabled move that is made at once, or returns -1.
func (s *scheduler) forced(enabled []int) int {
	if at := slices.IndexFunc(enabled, func(i int) bool { return s.Moves[i].Pace == Urgent }); at >= 0 {
		return at
	}
	if s.reduction == Unreduced {
		return -1
	}
	return slices.IndexFunc(enabled, func(i int) bool { return s.eager[i] && len(s.consumers[s.Moves[i].In[0]]) == 1 })
}

// eagerMoves marks the moves that take only from private places outside silent loops without exit. Those that
// arm a preempting move are left out and, with delayArming, those that arm a receive.
func eagerMoves(r *rules, delayArming bool) []bool {
	private := privatePlaces(r, delayArming)
	trapped := trappedPlaces(r, private)
	eager := make([]bool, len(r.Moves))
	for i := range r.Moves {
		in := r.Moves[i].In
		eager[i] = len(in) > 0 && collect.All(in, func(p Place) bool { return private[p] && !trapped[p] })
	}
	return eager
}

func privatePlaces(r *rules, delayArming bool) []bool {
	arms := func(p Place) bool {
		return slices.ContainsFunc(r.consumers[p], func(i int) bool {
			return r.Moves[i].Preempts || delayArming && r.Moves[i].Sender != ""
		})
	}
	private := make([]bool, len(r.home))
	for p, consumers := range r.consumers {
		private[p] = len(consumers) > 0 && collect.All(consumers, func(i int) bool {
			m := &r.Moves[i]
			return !slices.ContainsFunc(m.Out, arms) && independent(m, len(consumers) > 1)
		})
	}
	for _, p := range r.Watched {
		private[p] = false
	}
	for i := range r.Moves {
		for _, p := range r.Moves[i].AnyOf {
			private[p] = false
		}
		if r.Moves[i].Inclusive {
			for _, p := range steeringPlaces(r, r.Moves[i].In) {
				private[p] = false
			}
		}
	}
	return private
}

// steeringPlaces lists the places from which a move can narrow the inputs of an inclusive join that a token can reach.
// While the token can reach a filled input, the join may fire without it; afterwards it may have to wait.
func steeringPlaces(r *rules, inputs []Place) []Place {
	reachable := map[Place]int{}
	for _, input := range inputs {
		for p := range r.upstream[input] {
			reachable[p]++
		}
	}
	var steering []Place
	for p, before := range reachable {
		narrowed := func(next Place) bool { return reachable[next] > 0 && reachable[next] < before }
		narrows := func(i int) bool { return slices.ContainsFunc(r.Moves[i].Out, narrowed) }
		if slices.ContainsFunc(r.consumers[p], narrows) {
			steering = append(steering, p)
		}
	}
	return steering
}

// independent tells whether a move is silent, and neither affects other threads nor depends on their timing.
func independent(m *Move, hasRivals bool) bool {
	switch {
	case m.Visible, m.Pace == Lazy, m.Inclusive, m.Kept, len(m.Read)+len(m.AnyOf) > 0:
		return false
	case m.Clear != m.Empty:
		// Clearing a scope interrupts nobody only if the move has waited for it to be empty.
		return false
	case hasRivals:
		// A choice cannot be made early if other tokens may still enable one of its branches.
		return len(m.In) <= 1 && len(m.Absent) == 0
	}
	return true
}

// trappedPlaces marks the private places whose token can get neither to the end nor to places that are not private.
func trappedPlaces(r *rules, private []bool) []bool {
	trapped := slices.Clone(private)
	todo := make([]int, len(r.Moves))
	for i := range todo {
		todo[i] = i
	}
	for len(todo) > 0 {
		m := &r.Moves[todo[len(todo)-1]]
		todo = todo[:len(todo)-1]
		if slices.ContainsFunc(m.Out, func(p Place) bool { return trapped[p] }) {
			continue
		}
		for _, p := range m.In {
			if trapped[p] {
				trapped[p] = false
				todo = append(todo, r.producers[p]...)
			}
		}
	}
	return trapped
}
