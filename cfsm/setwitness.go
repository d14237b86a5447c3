package cfsm

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/internal/network"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// setWitness is a run that was found on sets, in machines without threads: an excerpt stands for each that has them.
type setWitness struct {
	// graph has those machines, and at is its configuration after the run.
	*graph
	at  configuration
	run []Step
	// end holds the state of each component after the run.
	end []int
}

// witness finds a run into a set. Unless mayBeStuck is nil, it picks the machines of which to tell whether they are
// Blocked there.
func (s *sets) witness(y *systemSpace, to mdd.Set, mayBeStuck func(machine int) bool) (*setWitness, error) {
	taken, end := y.Run(to)
	if end == nil {
		return nil, cmp.Or(y.Err(), lts.ErrLimit)
	}
	r := newReplay(s, y, taken, end)
	if !r.schedule() {
		return nil, lts.ErrLimit
	}
	machines := slices.Clone(s.machines)
	states := make([]int, len(machines))
	shown := make([][]*Transition, len(machines))
	last := y.Having(to, 0, len(end), func(c, state int) bool { return state == end[c] })
	for p, m := range s.machines {
		states[p] = end[y.first[p]]
		if m.Threads == nil {
			continue
		}
		e := newExcerpt(m.Role, m.Threads)
		shown[p], states[p] = e.show(r.strides[p])
		e.States[states[p]].Blocked = mayBeStuck != nil && mayBeStuck(p) && s.blockedIn(y, last, p) != mdd.Empty
		machines[p] = e.Machine
	}
	g := compile(machines, numbering(s.interactions))
	w := &setWitness{graph: newGraph(g, s.options.Channels, bound{}), at: make(configuration, g.width()), end: end}
	for _, m := range r.order {
		t := m.step.source
		if shown[m.machine] != nil {
			t, shown[m.machine] = shown[m.machine][0], shown[m.machine][1:]
		}
		if t != nil {
			w.run = append(w.run, Step{Machine: machines[m.machine], Transition: t})
		}
	}
	for p, state := range states {
		w.at[p] = uint32(state)
	}
	for i, c := range g.channels {
		for own, other := range s.channels {
			if !c.register && !other.register && c.from == other.from && c.to == other.to {
				w.at[g.slot(i)] = w.queues.intern(r.contents[own])
			}
		}
	}
	return w, y.Err()
}

// replay puts the moves of a run in an order that reads well, and that keeps the rule of the channels. Moves that
// share a component stay in their order, so the run ends where it did.
type replay struct {
	*sets
	space *systemSpace
	taken []network.Taken
	// pending lists, for each component, its moves that are yet to be made, as positions in taken.
	pending [][]int
	// late marks the moves of the components in which the run ends badly, and of those that talk to them.
	late []bool

	at       []int         // by component
	contents [][]lts.Label // by channel
	order    []*netMove
	strides  [][]stride // by machine with threads
}

func newReplay(s *sets, y *systemSpace, taken []network.Taken, end []int) *replay {
	r := &replay{
		sets: s, space: y, taken: taken, pending: make([][]int, len(end)), late: make([]bool, len(taken)),
		at: make([]int, len(end)), contents: make([][]lts.Label, len(s.channels)),
		strides: make([][]stride, len(s.machines)),
	}
	troubled := make([]bool, len(end))
	for c, state := range end {
		troubled[c] = s.troubled(y, c, state) >= 0
	}
	for i := range taken {
		for _, e := range r.effects(i) {
			r.pending[e.Variable] = append(r.pending[e.Variable], i)
			r.late[i] = r.late[i] || troubled[e.Variable]
		}
	}
	for c, moves := range r.pending {
		// A thread whose message lies unread has a part in the trouble.
		leavesUnread := func(i int) bool { return r.late[i] && y.links[taken[i].Move].posts() }
		if c < y.component(0) && slices.ContainsFunc(moves, leavesUnread) {
			for _, i := range moves {
				r.late[i] = r.late[i] || !y.links[taken[i].Move].posts()
			}
		}
	}
	return r
}

func (r *replay) effects(i int) []mdd.Effect { return r.space.network.Moves[r.taken[i].Move].Effects }

// schedule makes all moves, and tells whether it could. It follows one strand for as long as it can, and leaves the
// troubled ones to the end, where a reader looks for the cause.
func (r *replay) schedule() bool {
	var latest []mdd.Effect
	for range r.taken {
		best, bestRank := -1, 0
		for c, moves := range r.pending {
			if len(moves) == 0 || r.effects(moves[0])[0].Variable != c || !r.isReady(moves[0]) {
				continue
			}
			if rank := r.rank(moves[0], latest); best < 0 || rank < bestRank {
				best, bestRank = moves[0], rank
			}
		}
		if best < 0 {
			return false
		}
		r.make(best)
		latest = r.effects(best)
	}
	return true
}

// rank is lower for the moves that go first.
func (r *replay) rank(i int, latest []mdd.Effect) int {
	const elsewhere, late = 1, 2
	rank := elsewhere
	for _, e := range r.effects(i) {
		if slices.ContainsFunc(latest, func(other mdd.Effect) bool { return other.Variable == e.Variable }) {
			rank = 0
		}
	}
	if r.late[i] {
		rank += late
	}
	return rank
}

func (r *replay) isReady(i int) bool {
	if slices.ContainsFunc(r.effects(i), func(e mdd.Effect) bool { return r.pending[e.Variable][0] != i }) {
		return false
	}
	m := r.space.links[r.taken[i].Move]
	if !m.awaits() || r.options.Channels != Mailbox {
		return true
	}
	older := r.contents[m.channel][:slices.Index(r.contents[m.channel], m.message)]
	return len(older) == 0 || !slices.ContainsFunc(r.drawn[m.machine].moves, func(other netMove) bool {
		return other.awaits() && slices.Contains(older, other.message) && r.enables(&other)
	})
}

// enables tells whether a machine stands where it can make a move.
func (r *replay) enables(m *netMove) bool {
	return !slices.ContainsFunc(r.space.own(m), func(e mdd.Effect) bool {
		return !slices.ContainsFunc(e.Steps, func(step mdd.Step) bool { return step.From == r.at[e.Variable] })
	})
}

func (r *replay) make(i int) {
	for j, e := range r.effects(i) {
		r.pending[e.Variable] = r.pending[e.Variable][1:]
		r.at[e.Variable] = r.taken[i].Steps[j].To
	}
	m := r.space.links[r.taken[i].Move].netMove
	r.order = append(r.order, m)
	switch {
	case m.posts():
		r.contents[m.channel] = append(r.contents[m.channel], m.message)
	case m.awaits():
		at := slices.Index(r.contents[m.channel], m.message)
		r.contents[m.channel] = slices.Delete(r.contents[m.channel], at, at+1)
	}
	if r.machines[m.machine].Threads != nil {
		var to configuration
		for _, state := range r.at[r.space.first[m.machine]:r.space.first[m.machine+1]] {
			to = append(to, uint32(state))
		}
		r.strides[m.machine] = append(r.strides[m.machine], stride{move: m.index, to: to})
	}
}

// sortedEntries yields a map's entries in the order of their keys.
func sortedEntries[K cmp.Ordered, V any](m map[K]V) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for _, key := range slices.Sorted(maps.Keys(m)) {
			if !yield(key, m[key]) {
				return
			}
		}
	}
}
