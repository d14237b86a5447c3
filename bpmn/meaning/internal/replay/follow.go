package replay

import (
	"encoding/binary"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// answer says whether a net can follow a run.
type answer uint8

const (
	undecided answer = iota
	followed
	refused
)

// manner is a way of searching.
type manner uint8

const (
	// lazily makes only the silent moves that the next message needs.
	lazily manner = iota
	// warily also drops hopeless positions, which costs a pass over the net after each choice.
	warily
	// fully makes all silent moves.
	fully
)

// follower searches for a way in which a net has a run.
type follower struct {
	*net
	run
	budget lts.Budget
	// visits holds the number of the latest call of needed that has looked at each move.
	visits []int
	visit  int
	queue  []int
}

// position is a marking after so many labels of the run.
type position struct {
	marking
	done int
	// chosen says that the move to here had alternatives.
	chosen bool
}

// follow tells whether the net has the run. It refuses only if a search with all silent moves finds no way either,
// as far as that gets.
func (n *net) follow(budget lts.Budget, r run) answer {
	// A search without wrong turns needs a few positions for each label and each move.
	const positionsPerStep, confirmations = 4, 20_000
	limit := positionsPerStep * (len(r.labels) + len(n.moves))
	f := &follower{net: n, run: r, budget: budget, visits: make([]int, len(n.moves))}
	result := f.search(lazily, limit)
	if result == undecided {
		result = f.search(warily, positionsPerStep*limit)
	}
	if result == refused && f.search(fully, confirmations) == followed {
		return followed
	}
	if budget.Check(0) != nil {
		return undecided // a refusal may lack its confirmation
	}
	return result
}

// search goes depth first, and tries the moves nearest to the next message first.
func (f *follower) search(how manner, limit int) answer {
	seen := map[string]bool{}
	var key []byte
	// Only past a choice can the search come to one position twice, and a loop without a choice meets the limit.
	branched := false
	for stack := []position{{marking: marking{f.start}, chosen: true}}; len(stack) > 0; limit-- {
		if limit == 0 || f.budget.Check(0) != nil {
			return undecided
		}
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if at.done == len(f.labels) && (!f.complete || f.isFinal(at.marking)) {
			return followed
		}
		if branched {
			key = at.appendKey(binary.AppendVarint(key[:0], int64(at.done)))
			if seen[string(key)] {
				continue
			}
			seen[string(key)] = true
		}
		if how == warily && at.chosen && f.isHopeless(at) {
			continue
		}
		moves := f.needed(at, how)
		branched = branched || len(moves) > 1
		for _, i := range slices.Backward(moves) {
			next := position{marking: f.fire(at.marking, i), done: at.done, chosen: len(moves) > 1}
			if f.moves[i].label != lts.Tau {
				next.done++
			}
			stack = append(stack, next)
		}
	}
	return refused
}

// needed lists the enabled moves among those with the next label, those that can remove what holds up a listed move,
// and those that a listed move would disable. Any other silent move can as well be made later.
func (f *follower) needed(at position, how manner) (enabled []int) {
	f.visit++
	f.queue = f.queue[:0]
	if at.done < len(f.labels) {
		f.queue = append(f.queue, f.byLabel[f.labels[at.done]]...)
	} else {
		f.addEnding(at.marking)
	}
	if how == fully {
		f.addSilent(f.enabled(at.marking))
	}
	for next := 0; next < len(f.queue); next++ {
		i := f.queue[next]
		why, isEnabled := f.check(at.marking, &f.moves[i])
		if isEnabled {
			enabled = append(enabled, i)
			f.addVictims(at.marking, &f.moves[i])
			continue
		}
		if why.hasToken {
			f.addRemovers(why.token)
		}
		for _, p := range why.empty {
			f.addSilent(f.givers[p])
			if p == f.start && f.restarts {
				f.addEnding(at.marking)
			}
		}
	}
	return enabled
}

func (f *follower) addSilent(moves []int) {
	for _, i := range moves {
		if f.visits[i] != f.visit && f.moves[i].label == lts.Tau {
			f.visits[i] = f.visit
			f.queue = append(f.queue, i)
		}
	}
}

// addEnding adds what can remove one token, since all must go before the net ends.
func (f *follower) addEnding(m marking) {
	if at := slices.IndexFunc(m, func(p game.Place) bool { return p != f.start || !f.restarts }); at >= 0 {
		f.addRemovers(m[at])
	}
}

func (f *follower) addRemovers(p game.Place) {
	f.addSilent(f.takers[p])
	for at, i := range f.clearers {
		if f.isInside(p, f.moves[i].Clear) {
			f.addSilent(f.clearers[at : at+1])
		}
	}
	// An idle token goes with the move that ends its scope.
	if p < f.firstBuffer && !f.isBusy(p) && f.drawn.Home(p) != 0 {
		f.addRemovers(f.drawn.Keeper(f.drawn.Home(p)))
	}
}

// addVictims adds the silent moves that may have to come before a move, because they cannot come after it.
func (f *follower) addVictims(m marking, move *move) {
	for _, p := range move.In {
		f.addSilent(f.takers[p])
		f.addSilent(f.watchers[p])
	}
	for _, p := range move.Out {
		f.addSilent(f.watchers[p])
	}
	if move.Clear != move.Empty {
		for _, p := range m {
			if move.Clear != 0 && f.isInside(p, move.Clear) {
				f.addSilent(f.takers[p])
			}
		}
	}
	for at, i := range f.joins {
		if slices.ContainsFunc(move.In, func(p game.Place) bool { return mayPass(m, &f.moves[i], p) }) {
			f.addSilent(f.joins[at : at+1])
		}
	}
}

// mayPass tells whether an inclusive join could fire without a token that is on its way there. It can if another
// token gets to one of the same inputs first.
func mayPass(m marking, join *move, token game.Place) bool {
	inputs := join.reach[token]
	shared := func(input game.Place) bool { return slices.Contains(inputs, input) }
	return len(inputs) > 0 && slices.ContainsFunc(m, func(other game.Place) bool {
		return other != token && slices.ContainsFunc(join.reach[other], shared)
	})
}
