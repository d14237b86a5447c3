package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// This file tells whether channels that are not FIFO behave as if they were. A receive may pass over an older message
// only if its machine could have taken that first, to the same effect.

// passesWithinBuffer is false if no receive takes a message from behind another in its buffer, but harmlessly.
func (s *sets) passesWithinBuffer(y *systemSpace) bool {
	type passing struct {
		receive *netMove
		older   lts.Label
	}
	var passings []passing
	var events [][]*mdd.Event
	for move, l := range y.links {
		if !l.awaits() {
			continue
		}
		q := y.buffers[y.bufferOf(l.action)]
		effects := slices.Clone(y.network.Moves[move].Effects)
		takes := &effects[len(effects)-1]
		behind := map[lts.Label][]mdd.Step{}
		for _, step := range takes.Steps {
			content := q.contents[step.From]
			for _, older := range content[:slices.Index(content, l.message)] {
				behind[older] = append(behind[older], step)
			}
		}
		for older, steps := range sortedEntries(behind) {
			takes.Steps = steps
			passings = append(passings, passing{l.netMove, older})
			events = append(events, y.Events(effects...))
		}
	}
	for i, happens := range y.Offered(y.Reached, events) {
		p := passings[i]
		if happens && (!s.commutes(p.receive, p.older) || y.Offering(y.unready(p.older), events[i]) != mdd.Empty) {
			return true
		}
	}
	return false
}

// commutes tells whether a receive is sure to commute with that of a message, wherever a view offers both. Between two
// threads nothing but the order can differ.
func (s *sets) commutes(receive *netMove, message lts.Label) bool {
	d := s.deterministic[receive.machine]
	if d == nil {
		return !slices.ContainsFunc(s.drawn[receive.machine].moves, func(m netMove) bool {
			apart := m.actor() != receive.actor() && len(m.effects) == 1 && len(receive.effects) == 1
			return m.awaits() && m.message == message && !apart
		})
	}
	for state, edges := range d.Edges {
		for _, e := range edges {
			own := d.edge(state, receive.id)
			if a := d.action(e.Label); a.awaits() && a.message == message && own.To >= 0 && !d.commute(e, own) {
				return false
			}
		}
	}
	return true
}

// unready returns the states in which a message waits, and hidden moves alone do not let it be received.
func (y *systemSpace) unready(message lts.Label) mdd.Set {
	taken := y.where(y.Reached, func(l link) bool { return l.awaits() && l.message == message })
	holding := y.Difference(y.holding(y.Reached, message), taken)
	if holding == mdd.Empty {
		return holding
	}
	return y.Difference(holding, y.hidden.Backward(taken, y.Reached))
}

// passesAcrossBuffers is false if no message is taken before an older one of its channel in another buffer, but
// harmlessly.
func (s *sets) passesAcrossBuffers(y *systemSpace) bool {
	byChannel := map[int][]int{}
	for move, l := range y.links {
		if l.posts() || l.awaits() {
			byChannel[l.channel] = append(byChannel[l.channel], move)
		}
	}
	// Most messages are never followed by another while they wait, which one pass over the states shows for all.
	var messages []lts.Label
	var others [][]int
	var followers [][]*mdd.Event
	for message, index := range sortedEntries(y.ofMessage) {
		moves := slices.DeleteFunc(slices.Clone(byChannel[y.buffers[index].channel]), func(move int) bool {
			return y.bufferOf(y.links[move].action) == index
		})
		messages = append(messages, message)
		others = append(others, moves)
		followers = append(followers, y.sendsBehind(message, moves))
	}
	for i, followed := range y.Offered(y.Reached, followers) {
		if followed && s.passes(y, messages[i], others[i]) {
			return true
		}
	}
	return false
}

// sendsBehind lists events for those of the moves that send, while a message of another buffer waits.
func (y *systemSpace) sendsBehind(message lts.Label, moves []int) (events []*mdd.Event) {
	index := y.ofMessage[message]
	var contents []int
	for content := range y.network.Final[y.component(index)] {
		if slices.Contains(y.buffers[index].contents[content], message) {
			contents = append(contents, content)
		}
	}
	waits := standingIn(y.component(index), contents...)
	for _, move := range moves {
		if y.links[move].posts() {
			events = append(events, y.Events(append(slices.Clone(y.network.Moves[move].Effects), waits)...)...)
		}
	}
	return events
}

// passes tells whether some of the moves can send a message while one is waiting, and take it in that one's place.
func (s *sets) passes(y *systemSpace, waiting lts.Label, moves []int) bool {
	possible := func(set mdd.Set) (links []link) {
		groups := make([][]*mdd.Event, len(moves))
		for i, move := range moves {
			groups[i] = y.EventsOfMove(move)
		}
		for i, offered := range y.Offered(set, groups) {
			if offered {
				links = append(links, y.links[moves[i]])
			}
		}
		return links
	}
	beside := possible(y.holding(y.Reached, waiting))
	later := map[lts.Label]bool{}
	for _, l := range beside {
		later[l.message] = later[l.message] || l.posts()
	}
	overtakes := func(l link) bool { return l.awaits() && later[l.message] }
	if !slices.ContainsFunc(beside, overtakes) {
		return false
	}
	return slices.ContainsFunc(beside, func(l link) bool { return overtakes(l) && !s.commutes(l.netMove, waiting) }) ||
		slices.ContainsFunc(possible(y.unready(waiting)), overtakes)
}

// holding returns the states of a set in which a message waits.
func (y *systemSpace) holding(set mdd.Set, message lts.Label) mdd.Set {
	index := y.ofMessage[message]
	return y.Having(set, y.component(index), y.component(index)+1, func(_, content int) bool {
		return slices.Contains(y.buffers[index].contents[content], message)
	})
}
