package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// passesWithinBuffer tells whether a receive can take a message from behind another in its buffer.
func (y *systemSpace) passesWithinBuffer() bool {
	var passes []*mdd.Event
	for move, l := range y.links {
		if !l.awaits() {
			continue
		}
		q := y.buffers[y.bufferOf(l.action)]
		effects := slices.Clone(y.network.Moves[move].Effects)
		takes := &effects[len(effects)-1]
		takes.Steps = slices.DeleteFunc(slices.Clone(takes.Steps), func(step mdd.Step) bool {
			return q.contents[step.From][0] == l.message
		})
		if len(takes.Steps) > 0 {
			passes = append(passes, y.Events(effects...)...)
		}
	}
	return slices.Contains(y.Enabled(y.Reached, passes), true)
}

// passesAcrossBuffers is false if no message is taken before an older one of its channel in another buffer, unless
// another thread could take that first.
func (y *systemSpace) passesAcrossBuffers() bool {
	byChannel := map[int][]int{}
	for move, l := range y.links {
		if l.posts() || l.awaits() {
			byChannel[l.channel] = append(byChannel[l.channel], move)
		}
	}
	for message, index := range sortedEntries(y.ofMessage) {
		others := slices.DeleteFunc(slices.Clone(byChannel[y.buffers[index].channel]), func(move int) bool {
			return y.bufferOf(y.links[move].action) == index
		})
		if len(others) > 0 && y.passes(message, others) {
			return true
		}
	}
	return false
}

// passes tells whether some of the moves can send a message while one is waiting, and take it in that one's place.
func (y *systemSpace) passes(waiting lts.Label, moves []int) bool {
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
	holding := y.holding(y.Reached, waiting)
	beside := possible(holding)
	later := map[lts.Label]bool{}
	for _, l := range beside {
		later[l.message] = later[l.message] || l.posts()
	}
	overtakes := func(l link) bool { return l.awaits() && later[l.message] }
	if !slices.ContainsFunc(beside, overtakes) {
		return false
	}
	readers := map[int]bool{}
	taken := y.where(y.Reached, func(l link) bool {
		takes := l.awaits() && l.message == waiting
		readers[l.actor()] = readers[l.actor()] || takes
		return takes
	})
	unready := y.Difference(holding, y.hidden.Backward(taken, y.Reached))
	return slices.ContainsFunc(beside, func(l link) bool { return overtakes(l) && readers[l.actor()] }) ||
		slices.ContainsFunc(possible(unready), overtakes)
}

// holding returns the states of a set in which a message waits.
func (y *systemSpace) holding(set mdd.Set, message lts.Label) mdd.Set {
	index := y.ofMessage[message]
	return y.Having(set, y.component(index), y.component(index)+1, func(_, content int) bool {
		return slices.Contains(y.buffers[index].contents[content], message)
	})
}
