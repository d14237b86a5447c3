package cfsm

import (
	"cmp"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// trimmed is a space with the states that its runs keep.
type trimmed struct {
	*systemSpace
	kept mdd.Set
	how  lts.Trim
}

// trim is [trimming] on sets. It returns [lts.ErrLimit] if a run that is kept can only go on silently, since that
// counts as an end.
func (s *sets) trim(y *systemSpace, t trimming) (trimmed, error) {
	all := y.relation(anyLink)
	kept := all.Backward(y.Final, y.Reached)
	switch {
	case kept == y.Reached:
		return trimmed{y, kept, lts.AllRuns}, y.Err()
	case t.unsafe:
		return trimmed{y, kept, lts.CompletingRuns}, y.Err()
	}
	endless := all.Endless(y.Difference(y.Reached, kept))
	shows := y.relation(func(l link) bool { return s.shown(l.id) != lts.Tau })
	if s.canIdle() || all.Backward(y.Intersection(endless, shows.Preimage(endless)), endless) != endless {
		return trimmed{}, cmp.Or(y.Err(), lts.ErrLimit)
	}
	return trimmed{y, all.Backward(y.Union(kept, endless), y.Reached), lts.LiveRuns}, y.Err()
}

// closedBuffered is the buffered space in which no send is held up.
func (s *sets) closedBuffered(budget lts.Budget, t trimming) (trimmed, error) {
	y, err := s.searchBuffered(budget, (*systemSpace).closed)
	if err != nil {
		return trimmed{}, err
	}
	return s.trim(y, t)
}

// synchronousEnough is [part.synchronousEnough] on sets. It also returns the synchronous runs.
func (s *sets) synchronousEnough(budget lts.Budget, t trimming) (direct trimmed, enough bool, err error) {
	if err := s.checkConditions(budget); err != nil {
		return direct, false, err
	}
	if direct, err = s.trim(s.direct, t); err != nil {
		return direct, false, err
	}
	if enough, err = s.compatibleEnough(budget); enough || err != nil {
		return direct, enough, err
	}
	buffered, err := s.closedBuffered(budget, t)
	if err != nil || buffered.kept == mdd.Empty || direct.kept == mdd.Empty {
		return direct, (buffered.kept == mdd.Empty) == (direct.kept == mdd.Empty), err
	}
	// A machine with threads that is not plainly covered decides nothing, but another machine still may.
	var undecided error
	for p, d := range s.deterministic {
		if d == nil {
			covered, err := coversThreads(budget, direct, buffered, p)
			if !covered && err == nil {
				return direct, false, nil
			}
			undecided = cmp.Or(undecided, err)
			continue
		}
		all, err := buffered.project(budget, p).Minimal(budget)
		some := direct.project(budget, p)
		if err = cmp.Or(err, buffered.Err(), direct.Err(), budget.Check(max(all.Len(), some.Len()))); err != nil {
			return direct, false, err
		}
		if covered, err := d.covers(budget, some, all); !covered {
			return direct, false, err
		}
	}
	return direct, true, undecided
}

// compatibleEnough applies the theorem that compatible machines do in synchronous runs all that they do in any. It is
// about FIFO channels. Blind choices do not matter to it, since the machines have the runs of their views.
func (s *sets) compatibleEnough(budget lts.Budget) (bool, error) {
	if s.undecided || slices.ContainsFunc(s.checkers, func(c *setChecker) bool { return len(c.found) > 0 }) {
		return false, nil
	}
	if s.options.Channels == FIFO {
		return true, nil
	}
	y, err := s.searchBuffered(budget, (*systemSpace).exhaustive)
	if err != nil {
		return false, err
	}
	return !s.passesWithinBuffer(y) && !s.passesAcrossBuffers(y), y.Err()
}

// actionOf is a machine's action in a link as its view has it, or Tau.
func actionOf(l link, machine int) lts.Label {
	if m := l.of(machine); m != nil && m.id != stop && m.kind != Silent {
		return m.id
	}
	return lts.Tau
}

// project returns the runs of one machine by the subset construction. It stops early once the budget is used up.
func (t trimmed) project(budget lts.Budget, machine int) *lts.Automaton {
	unseen := t.relation(func(l link) bool { return actionOf(l, machine) == lts.Tau })
	var actions interner[lts.Label]
	for _, l := range t.links {
		if id := actionOf(l, machine); id != lts.Tau {
			actions.of(id)
		}
	}
	var events [][]*mdd.Event
	for _, id := range actions.values {
		events = append(events, t.eventsOf(func(l link) bool { return actionOf(l, machine) == id }))
	}
	var states interner[mdd.Set]
	states.of(unseen.Forward(t.Initial, t.kept))
	runs := &lts.Automaton{}
	for i := 0; i < len(states.values); i++ {
		runs.AddState(t.Meets(states.values[i], t.Final))
		if budget.Check(len(states.values)) != nil {
			continue
		}
		for a, offered := range t.Offered(states.values[i], events) {
			if !offered {
				continue
			}
			if next := unseen.Forward(t.After(states.values[i], events[a]), t.kept); next != mdd.Empty {
				runs.AddEdge(i, actions.values[a], states.of(next))
			}
		}
	}
	return runs
}

// coversThreads tells whether a machine with threads has all its buffered runs in synchronous ones. Where swapping
// steps might make up for a difference, it returns [lts.ErrLimit].
func coversThreads(budget lts.Budget, direct, buffered trimmed, machine int) (bool, error) {
	own := func(l link) lts.Label { return actionOf(l, machine) }
	some := direct.taken(direct.kept, own)
	for id := range buffered.taken(buffered.kept, own) {
		if !some[id] {
			return false, cmp.Or(direct.Err(), buffered.Err())
		}
	}
	difference, err := lts.CompareRuns(
		budget, buffered.labelled(own, buffered.how), direct.labelled(own, direct.how), lts.Included)
	if difference == nil && !errors.Is(err, lts.ErrLimit) {
		return err == nil, err
	}
	if !sendsEarly(direct, buffered, machine) {
		return false, cmp.Or(direct.Err(), buffered.Err(), lts.ErrLimit)
	}
	return false, cmp.Or(direct.Err(), buffered.Err())
}

// sendsEarly tells whether only buffers let a machine send some message before it has received some other. No swap
// makes up for that; see [deterministic.mayOvertake].
func sendsEarly(direct, buffered trimmed, machine int) bool {
	actionsOf := func(kind Kind) func(link) lts.Label {
		return func(l link) lts.Label {
			if m := l.of(machine); m != nil && m.kind == kind {
				return actionOf(l, machine)
			}
			return lts.Tau
		}
	}
	sentBefore := func(t trimmed, receive lts.Label) map[lts.Label]bool {
		others := t.relation(func(l link) bool { return actionOf(l, machine) != receive })
		return t.taken(others.Forward(t.Initial, t.kept), actionsOf(Send))
	}
	for receive := range sortedEntries(direct.taken(direct.kept, actionsOf(Receive))) {
		if direct.Err() != nil || buffered.Err() != nil {
			break
		}
		some := sentBefore(direct, receive)
		for send := range sentBefore(buffered, receive) {
			if !some[send] {
				return true
			}
		}
	}
	return false
}

// taken is the set of the labels other than Tau that the kept runs have next, from some kept states.
func (t trimmed) taken(from mdd.Set, label func(link) lts.Label) map[lts.Label]bool {
	labels := map[lts.Label]bool{}
	for move, possible := range t.Possible(from) {
		l := label(t.links[move])
		if !possible || l == lts.Tau || labels[l] {
			continue
		}
		if t.kept == t.Reached || t.Meets(t.After(from, t.EventsOfMove(move)), t.kept) {
			labels[l] = true
		}
	}
	return labels
}

// synchrony is [part.listedSynchrony] on sets.
func (s *sets) synchrony(budget lts.Budget, t trimming) (enough bool, exchanged []lts.Label, err error) {
	direct, enough, err := s.synchronousEnough(budget, t)
	if err != nil {
		return false, nil, err
	}
	for message := range sortedEntries(direct.exchanged()) {
		exchanged = append(exchanged, message)
	}
	return enough && direct.kept != mdd.Empty, exchanged, direct.Err()
}

// runs is [part.listedRuns] on sets. It tells whether they are the orders of the sends.
func (s *sets) runs(budget lts.Budget, t trimming) (runs *lts.Nested, crossing bool, err error) {
	space, enough, err := s.synchronousEnough(budget, t)
	if err == nil && !enough {
		space, err = s.closedBuffered(budget, t)
	}
	if err != nil {
		return nil, false, err
	}
	runs, err = space.labelled(func(l link) lts.Label { return s.shown(l.id) }, space.how).Factor(budget)
	return runs, !enough, err
}
