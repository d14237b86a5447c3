package cfsm

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// hubsFirst orders the machines by their number of channels. Following a hub finishes one of its dealings before
// the next begins, so that alternatives meet again before they multiply.
func (g *group) hubsFirst() []int {
	degree, order := make([]int, len(g.machines)), make([]int, len(g.machines))
	for _, c := range g.channels {
		degree[c.from]++
		degree[c.to]++
	}
	for p := range order {
		order[p] = p
	}
	slices.SortStableFunc(order, func(p, q int) int { return cmp.Compare(degree[q], degree[p]) })
	return order
}

// choose returns the machines whose steps the search takes from the surveyed configuration.
func (x *graph) choose(how strategy) []int {
	switch how {
	case stubbornSteps:
		return x.stubborn()
	case everySendOrder:
		for i, p := range x.priority {
			if o := x.offers[p]; len(o.enabled) > 0 && len(o.needs) == 0 && o.load == 0 && !slices.ContainsFunc(o.enabled, x.observable) {
				return x.priority[i : i+1]
			}
		}
	case everyStep:
	}
	return x.priority
}

// observable is false for steps that may go first without changing the order of the sends. A silent step on a
// cycle counts as observable, or it could postpone the other machines for ever.
func (x *graph) observable(label lts.Label) bool {
	s := &x.steps[label]
	if s.kind == Silent {
		return x.rank[s.machine][s.from] == x.rank[s.machine][s.to]
	}
	return !s.awaits()
}

// stubborn picks a stubborn set. Any is sound; it prefers one that does not branch, then one that keeps channels
// short, because that is what lets the search close.
func (x *graph) stubborn() []int {
	for load := range 2 {
		for i, p := range x.priority {
			if o := &x.offers[p]; len(o.enabled) == 1 && len(o.needs) == 0 && o.load == load {
				return x.priority[i : i+1]
			}
		}
	}
	best, least := x.priority, overBound
	idle := make([]bool, len(x.machines))
	for _, p := range x.priority {
		if idle[p] {
			continue
		}
		set, load, moves := x.closure(p)
		if !moves {
			for _, q := range set {
				idle[q] = true
			}
		} else if load < least {
			if best, least = set, load; load <= 1 {
				break
			}
		}
	}
	return best
}

// closure is the least stubborn set that holds the seed.
func (x *graph) closure(seed int) (set []int, load int, moves bool) {
	set = []int{seed}
	for i := 0; i < len(set); i++ {
		o := &x.offers[set[i]]
		load, moves = max(load, o.load), moves || len(o.enabled) > 0
		for _, q := range o.needs {
			if !slices.Contains(set, q) {
				set = append(set, q)
			}
		}
	}
	return set, load, moves
}

// wakeIgnored lets one postponed machine move in each bottom component, and reports whether it added a step.
func (x *graph) wakeIgnored() bool {
	woke := false
	for _, states := range x.bottoms() {
		if len(x.Edges[states[0]]) == 0 {
			continue
		}
		moves := x.movers(states)
		at, seed, least, held := -1, 0, overBound, false
		for _, s := range states {
			x.survey(s)
			for _, p := range x.priority {
				if moves[p] || !slices.ContainsFunc(x.offers[p].enabled, func(l lts.Label) bool {
					return x.load(x.store.at(s), &x.steps[l]) != overBound
				}) {
					held = held || !moves[p] && len(x.offers[p].enabled) > 0
					continue
				}
				if _, load, _ := x.closure(p); at < 0 || load < least {
					at, seed, least = s, p, load
				}
			}
			if at >= 0 && least == 0 {
				break
			}
		}
		if at >= 0 {
			x.survey(at)
			set, _, _ := x.closure(seed)
			x.take(at, set)
			woke = true
		} else if held {
			x.frontier[states[0]] = true
		}
	}
	return woke
}
