package cfsm

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// longestBuffer is how many messages may wait in a buffer unless the options say so. It is the listed search's last.
const longestBuffer = 16

// searchBuffered explores the machines with their channels, and widens the buffers until the space is good enough.
// If it never is, the error is [lts.ErrLimit].
func (s *sets) searchBuffered(budget lts.Budget, enough func(*systemSpace) bool) (*systemSpace, error) {
	y, err := s.searchLoosely(budget, func(y *systemSpace) bool { return y.loose || enough(y) })
	if err == nil && y.loose {
		return nil, lts.ErrLimit
	}
	return y, err
}

// searchLoosely is [sets.searchBuffered] for a caller that can use a loose space.
func (s *sets) searchLoosely(budget lts.Budget, enough func(*systemSpace) bool) (*systemSpace, error) {
	s.prepareNets()
	s.renew(budget)
	for last := s.buffered; ; last = s.buffered {
		var b *buffering
		switch {
		case last == nil:
			b = newBuffering(s.drawn, s.options.Channels, true)
		case enough(last):
			return last, last.Err()
		case !last.widen(cmp.Or(s.options.Bound, last.ampleLength())):
			return nil, cmp.Or(last.Err(), lts.ErrLimit)
		default:
			b = last.buffering
		}
		y, err := exploreSets(budget, s.drawn, b, throughBuffers)
		if err == nil {
			err = y.checkMailboxRule()
		}
		if err != nil {
			s.buffered = nil
			return nil, err
		}
		s.buffered = y
	}
}

// ampleLength is the length up to which buffers grow unless the options say so. It lets each of many threads leave the
// same message.
func (a *assembly) ampleLength() int {
	length := longestBuffer
	senders := map[lts.Label]map[int]bool{}
	for m := range allMoves(a.nets) {
		if !m.posts() {
			continue
		}
		if senders[m.message] == nil {
			senders[m.message] = map[int]bool{}
		}
		senders[m.message][m.actor()] = true
		length = max(length, len(senders[m.message]))
	}
	return length
}

func (s *sets) prepareNets() {
	for p := len(s.drawn); p < len(s.machines); p++ {
		s.drawn = append(s.drawn, s.drawnNet(p))
	}
}

// threadPoint is a state of a thread of a machine.
type threadPoint struct{ machine, thread, state int }

// leaving lists the moves that have a step from each state of each thread.
func (a *assembly) leaving() map[threadPoint][]*netMove {
	moves := map[threadPoint][]*netMove{}
	for m := range allMoves(a.nets) {
		for _, e := range m.effects {
			for _, step := range e.Steps {
				at := threadPoint{m.machine, e.Variable, step.From}
				moves[at] = append(moves[at], m)
			}
		}
	}
	return moves
}

// isAmong tells whether a move is its thread's alone, and all moves that leave the same state are too, and are alike.
func isAmong(m *netMove, leaving map[threadPoint][]*netMove, alike func(*netMove) bool) bool {
	differs := func(other *netMove) bool { return len(other.effects) > 1 || !alike(other) }
	return !slices.ContainsFunc(m.effects[0].Steps, func(step mdd.Step) bool {
		return slices.ContainsFunc(leaving[threadPoint{m.machine, m.actor(), step.From}], differs)
	})
}

// isInevitable tells whether none of a move's threads can do anything else before it, as at a fork or a join: any
// other move of theirs needs the acting thread elsewhere.
func isInevitable(m *netMove, leaving map[threadPoint][]*netMove) bool {
	startsAlike := func(step mdd.Step) bool {
		return slices.ContainsFunc(m.effects[0].Steps, func(own mdd.Step) bool { return own.From == step.From })
	}
	needsActorElsewhere := func(e mdd.Effect) bool {
		return e.Variable == m.actor() && !slices.ContainsFunc(e.Steps, startsAlike)
	}
	isRival := func(other *netMove) bool {
		return other != m && !slices.ContainsFunc(other.effects, needsActorElsewhere)
	}
	for _, e := range m.effects {
		for _, step := range e.Steps {
			if slices.ContainsFunc(leaving[threadPoint{m.machine, e.Variable, step.From}], isRival) {
				return false
			}
		}
	}
	return true
}

// sharedEnds marks the buffers that several threads write, and those that several read.
func (a *assembly) sharedEnds() (written, read []bool) {
	type end struct {
		buffer int
		reads  bool
	}
	written, read = make([]bool, len(a.buffers)), make([]bool, len(a.buffers))
	user := map[end]int{}
	for m := range allMoves(a.nets) {
		at := end{a.bufferOf(m.action), m.awaits()}
		if thread, known := user[at]; at.buffer >= 0 && known && thread != m.actor() {
			written[at.buffer] = written[at.buffer] || !at.reads
			read[at.buffer] = read[at.buffer] || at.reads
		}
		user[at] = m.actor()
	}
	return written, read
}

// checkMailboxRule finds out whether the buffers may stand for mailboxes. Each thread takes the oldest message that it
// awaits itself, where the rule is about the whole machine. So a receive that another thread can overtake must be one
// that could have been made first, or the space is loose; see the package's documentation. The error is [lts.ErrLimit]
// if the space may even lack runs.
func (y *systemSpace) checkMailboxRule() error {
	if y.kind != Mailbox {
		return nil
	}
	leaving := y.leaving()
	_, read := y.sharedEnds()
	receives := map[int][]*netMove{}
	for m := range allMoves(y.nets) {
		if m.awaits() && len(y.nets[m.machine].final) > 1 {
			receives[m.channel] = append(receives[m.channel], m)
		}
	}
	for m := range allMoves(y.nets) {
		if !m.awaits() || len(receives[m.channel]) < 2 {
			continue
		}
		index := y.bufferOf(m.action)
		patient := func(o *netMove) bool { return o.kind == Silent || o.awaits() && y.bufferOf(o.action) == index }
		if !read[index] && isAmong(m, leaving, patient) {
			continue
		}
		if y.awaitsInVain(m, receives[m.channel]) {
			return lts.ErrLimit
		}
		y.loose = y.loose || y.mayBeOvertaken(m)
	}
	return y.Err()
}

// mayBeOvertaken tells whether another thread can take another message from the channel while a receive is enabled.
func (y *systemSpace) mayBeOvertaken(m *netMove) bool {
	others := y.eventsOf(func(l link) bool {
		return l.awaits() && l.channel == m.channel && l.actor() != m.actor() && l.message != m.message
	})
	isIt := func(l link) bool { return l.netMove == m }
	return len(others) > 0 && y.Offering(y.where(y.Reached, isIt), others) != mdd.Empty
}

// awaitsInVain tells whether a joint receive can count as awaited, and so hold back a later message, while other
// threads keep it from happening.
func (y *systemSpace) awaitsInVain(m *netMove, receives []*netMove) bool {
	if len(m.effects) == 1 {
		return false
	}
	same := y.offers(m.machine, func(o *netMove) bool { return o.id == m.id && o.actor() == m.actor() })
	for _, step := range m.effects[0].Steps {
		for _, other := range receives {
			leaves := func(s mdd.Step) bool { return s.From == step.From }
			if other.id == m.id || other.actor() != m.actor() || !slices.ContainsFunc(other.effects[0].Steps, leaves) {
				continue
			}
			there := y.Offering(y.Reached, y.Events(standingIn(y.first[m.machine]+m.actor(), step.From)))
			if there = y.Offering(there, y.Events(y.own(other)...)); y.Offering(there, same) != there {
				return true
			}
		}
	}
	return false
}

// exhaustive tells whether steady moves can always make room for a send that is held up. The space then has a
// reordering of an extension of every run, however long the buffers get; see the package's documentation.
func (y *systemSpace) exhaustive() bool {
	if y.closed() {
		return true
	}
	leaving := y.leaving()
	written, read := y.sharedEnds()
	steady := y.relation(func(l link) bool {
		index := y.bufferOf(l.action)
		if l.kind == Agree || index >= 0 && (l.posts() && written[index] || l.awaits() && read[index]) {
			return false
		}
		alike := func(o *netMove) bool { return y.bufferOf(o.action) == index && o.kind != Agree }
		return l.isReliable() && (isAmong(l.netMove, leaving, alike) || isInevitable(l.netMove, leaving))
	})
	for index, held := range y.heldUp {
		if held == mdd.Empty {
			continue
		}
		q, c := y.buffers[index], y.component(index)
		room := y.Having(y.Reached, c, c+1, func(_, content int) bool { return q.roomy[uint32(content)] })
		if q.actions[0].kind == Agree || y.Difference(held, steady.Backward(room, y.Reached)) != mdd.Empty {
			return false
		}
	}
	return true
}
