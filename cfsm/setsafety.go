package cfsm

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// maxSetExamples is how many counterexamples are looked for. Each costs about as much as the search.
const maxSetExamples = 4

// decideSafety gives a verdict of Safe or Unsafe, or else an error. With [lts.ErrLimit] it may still give an outcome
// that is true, but on which listing the states may improve.
func (s *sets) decideSafety(budget lts.Budget) (*Safety, error) {
	var y *systemSpace
	var faulty, trapped mdd.Set
	var complete bool
	_, err := s.searchLoosely(budget, func(latest *systemSpace) bool {
		y = latest
		complete = y.exhaustive()
		faulty, trapped = s.classify(y, complete)
		// A fault is worth a few rounds more, which tell the dead messages too.
		return complete || faulty != mdd.Empty && y.longestContent() >= longestBuffer/4
	})
	switch {
	case err != nil && (y == nil || y.Err() != nil):
		return nil, err
	case faulty != mdd.Empty:
	case err != nil:
		return y.boundedSafety(cmp.Or(s.options.Bound, longestBuffer)), err
	case y.loose && y.relation(anyLink).Endless(y.Reached) != mdd.Empty:
		return nil, lts.ErrLimit
	}
	safety := &Safety{Verdict: Safe, Proof: CompleteSearch, Endless: trapped != mdd.Empty && !y.loose}
	if faulty != mdd.Empty {
		safety = &Safety{Verdict: Unsafe, Bound: cmp.Or(s.options.Bound, y.longestContent()), Endless: safety.Endless}
		if safety.Counterexamples, err = s.counterexamples(y, faulty); err != nil {
			return nil, err
		}
	}
	if safety.Endless {
		w, err := s.witness(y, y.relation(link.isReliable).Bottom(trapped), nil)
		if err != nil {
			return nil, err
		}
		safety.Trap = w.run
	}
	if complete {
		safety.Dead = s.messagesBeside(y.exchanged(), s.interactions)
	}
	safety.States = y.Nodes()
	switch {
	case y.Err() != nil:
		return nil, y.Err()
	case y.loose:
		return safety, lts.ErrLimit // a message may be dead although the space has it
	}
	return safety, nil
}

// boundedSafety is the verdict Bounded for a space whose buffers have all the room that was asked for, if every state
// up to a bound can finish. That may need more room, so the bound may be as low as half. Otherwise it is nil.
func (y *systemSpace) boundedSafety(room int) *Safety {
	var lengths []int
	for index, held := range y.heldUp {
		if held == mdd.Empty {
			continue
		}
		for content, occurs := range y.Occurring(held)[y.component(index)] {
			if occurs {
				lengths = append(lengths, len(y.buffers[index].contents[content]))
			}
		}
	}
	if y.loose || y.Err() != nil || slices.Min(lengths) < room {
		return nil
	}
	first := y.component(0)
	doomed := y.Difference(y.Reached, y.canFinish())
	for bound := room; 2*bound >= room; bound-- {
		fits := func(c, content int) bool { return len(y.buffers[c-first].contents[content]) <= bound }
		if y.Having(doomed, first, first+len(y.buffers), fits) == mdd.Empty && y.Err() == nil {
			return &Safety{Verdict: Bounded, Bound: bound, States: y.Nodes()}
		}
	}
	return nil
}

func (y *systemSpace) longestContent() (longest int) {
	for _, q := range y.buffers {
		for _, content := range q.contents {
			longest = max(longest, len(content))
		}
	}
	return longest
}

// exchanged is the set of the messages that some run sends or receives.
func (y *systemSpace) exchanged() map[lts.Label]bool {
	seen := map[lts.Label]bool{}
	for move, possible := range y.Possible(y.Reached) {
		if l := y.links[move]; possible && l.kind.carriesMessage() {
			seen[l.message] = true
		}
	}
	return seen
}

// classify returns states from which a fault is certain, and states from which a run without one cannot finish.
// Reliable moves leave neither set, and each bottom component of its sort lies in it. Unless the space is complete,
// it leaves out what can lead to a move that is held up.
func (s *sets) classify(y *systemSpace, complete bool) (faulty, trapped mdd.Set) {
	reliable := y.relation(link.isReliable)
	doomed := y.Difference(y.Reached, y.canFinish())
	never := func(goal mdd.Set) mdd.Set { return y.Difference(doomed, reliable.Backward(goal, doomed)) }
	if !complete {
		var held mdd.Set
		for _, set := range y.heldUp {
			held = y.Union(held, set)
		}
		doomed = never(held)
	}
	faulty = y.Difference(doomed, reliable.Enabling(doomed))
	if never(faulty) == mdd.Empty {
		return faulty, mdd.Empty // no bottom component has a loop
	}
	for p := range s.machines {
		faulty = y.Union(faulty, never(never(s.blockedIn(y, doomed, p))))
		unserved := never(y.contentIn(doomed, p))
		if unserved == mdd.Empty {
			continue
		}
		still := never(y.where(doomed, func(l link) bool { return l.machine == p && l.isReliable() }))
		waitsOn := never(never(y.Offering(unserved, y.offers(p, (*netMove).awaits))))
		faulty = y.Union(faulty, y.Intersection(unserved, y.Union(still, waitsOn)))
	}
	for message := range sortedEntries(y.ofMessage) {
		if holding := y.holding(doomed, message); holding != mdd.Empty {
			taken := y.where(doomed, func(l link) bool { return l.awaits() && l.message == message })
			faulty = y.Union(faulty, y.Intersection(holding, never(taken)))
		}
	}
	return faulty, never(faulty)
}

// contentIn returns the states of a set in which a machine sends, receives or may rest.
func (y *systemSpace) contentIn(set mdd.Set, machine int) mdd.Set {
	talks := func(l link) bool { return l.machine == machine && l.kind.carriesMessage() }
	return y.Union(y.resting(set, machine), y.where(set, talks))
}

func (s *sets) blockedIn(y *systemSpace, set mdd.Set, machine int) mdd.Set {
	m := s.machines[machine]
	if m.Threads != nil {
		return y.blocked(set, machine, m.Threads)
	}
	if !canBlock(m) {
		return mdd.Empty
	}
	isBlocked := func(_, state int) bool { return m.States[state].Blocked }
	return y.Having(set, y.first[machine], y.first[machine+1], isBlocked)
}

// counterexamples describes some bottom components among the faulty states, each with another first fault.
func (s *sets) counterexamples(y *systemSpace, faulty mdd.Set) (found []Counterexample, err error) {
	reliable := y.relation(link.isReliable)
	for range maxSetExamples {
		example, alike, err := s.counterexample(y, reliable.Bottom(faulty))
		if err != nil && len(found) > 0 && y.Err() == nil {
			break // no run that keeps the rule of the channels was found to this one
		}
		if err != nil {
			return nil, err
		}
		found = append(found, example)
		if faulty = y.Difference(faulty, reliable.Backward(alike, faulty)); faulty == mdd.Empty {
			break
		}
	}
	slices.SortStableFunc(found, func(a, b Counterexample) int { return len(a.Run) - len(b.Run) })
	return found, nil
}

// counterexample is [graph.faultsIn] for a bottom component as a set. It also returns the states with the same first
// fault.
func (s *sets) counterexample(y *systemSpace, bottom mdd.Set) (_ Counterexample, alike mdd.Set, err error) {
	moves := make([]bool, len(s.machines))
	received := map[lts.Label]bool{}
	for move, possible := range y.Possible(bottom) {
		if l := y.links[move]; possible && l.isReliable() {
			moves[l.machine] = true
			received[l.message] = received[l.message] || l.awaits()
		}
	}
	end := bottom
	for p := range s.machines {
		if !moves[p] {
			continue
		}
		// A machine that is Blocked, or only goes round a loop without messages, is shown where it waits.
		waiting := s.blockedIn(y, end, p)
		if waiting == mdd.Empty && y.contentIn(bottom, p) == mdd.Empty {
			waiting = y.Offering(end, y.offers(p, (*netMove).awaits))
		}
		if waiting != mdd.Empty {
			moves[p] = false
			end = waiting
		}
	}
	w, err := s.witness(y, end, func(p int) bool { return !moves[p] })
	if err != nil {
		return Counterexample{}, mdd.Empty, err
	}
	faults := w.describe(w.at, moves, func(_ int, message lts.Label) bool { return !received[message] }, s.interactions)
	if len(faults) == 0 {
		return Counterexample{}, mdd.Empty, lts.ErrLimit
	}
	alike = y.Union(bottom, s.sameFault(y, w, faults[0]))
	return Counterexample{Run: w.run, Faults: newFaultFilter().admit(faults)}, alike, nil
}

// sameFault returns the states in which a machine's troubled threads and buffers are as at the end of a witness.
func (s *sets) sameFault(y *systemSpace, w *setWitness, fault Fault) mdd.Set {
	p := slices.Index(w.machines, fault.Machine)
	return y.Having(y.Reached, 0, len(w.end), func(c, state int) bool {
		return state == w.end[c] || s.troubled(y, c, w.end[c]) != p
	})
}

// troubled is the machine whose fault may show in a state of a component, or -1. A thread that waits at a join is only
// a victim.
func (s *sets) troubled(y *systemSpace, component, state int) int {
	if y.network.Final[component][state] {
		return -1
	}
	if index := component - y.component(0); index >= 0 {
		return s.channels[y.buffers[index].channel].to
	}
	next, _ := slices.BinarySearch(y.first, component+1)
	p := next - 1
	if t := s.machines[p].Threads; t != nil {
		if own := t.States[component-y.first[p]][state]; len(own.At) == len(own.Joins) {
			return -1
		}
	}
	return p
}
