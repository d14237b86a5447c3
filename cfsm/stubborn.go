package cfsm

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// hubsFirst orders the machines by their number of channels. Following a hub finishes one of its dealings before
// the next begins, so that alternatives meet again before they multiply.
func (g *group) hubsFirst() []int {
	degree := make([]int, len(g.machines))
	for _, c := range g.channels {
		degree[c.from]++
		degree[c.to]++
	}
	order := make([]int, len(g.machines))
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
	case everySendOrder, everyCommitment, exchangeOrders, exchangeCommitments:
		for i, p := range x.priority {
			if x.mayGoFirst(p, how) {
				return x.priority[i : i+1]
			}
		}
	case everyStep:
	}
	return x.priority
}

// mayGoFirst tells whether the machine is a stubborn set by itself, and has only steps whose place in a run the
// strategy does not keep.
func (x *graph) mayGoFirst(machine int, how strategy) bool {
	o := &x.offers[machine]
	if !o.alone() || o.load > 0 || how.keepsChoices() && len(o.enabled) > 1 {
		return false
	}
	return !slices.ContainsFunc(o.enabled, func(l lts.Label) bool {
		return x.observable(l) || how == exchangeOrders && !x.steps[l].hidden()
	})
}

// alone tells whether the machine is a stubborn set by itself.
func (o *offer) alone() bool { return o.pressing && len(o.needs) == 0 }

// observable is false for steps that may go first without changing the order of the sends. A silent step on a
// cycle counts as observable, or it could postpone the other machines for ever.
func (x *graph) observable(label lts.Label) bool {
	s := &x.steps[label]
	if s.kind == Silent {
		return x.onCycle(s)
	}
	return !s.awaits()
}

// lightLoad is the load of a send to an empty channel. No send has less, so it is not worth looking further.
const lightLoad = 1

// stubborn picks a stubborn set. Any is sound; it prefers one that does not branch, then one that keeps channels
// short, because that is what lets the search close.
func (x *graph) stubborn() []int {
	// A single step that sends nothing is best, then a single send to an empty channel.
	for load := range lightLoad + 1 {
		for i, p := range x.priority {
			if o := &x.offers[p]; len(o.enabled) == 1 && o.alone() && o.load == load {
				return x.priority[i : i+1]
			}
		}
	}
	best, leastLoad := x.priority, overBound // all machines together are always stubborn
	blocked := make([]bool, len(x.machines))
	for _, p := range x.priority {
		if blocked[p] {
			continue
		}
		set, load, pressing := x.closure(p)
		switch {
		case !pressing:
			// The closures of its members lie within it, so they need not be tried.
			for _, q := range set {
				blocked[q] = true
			}
		case load <= lightLoad:
			return set
		case load < leastLoad:
			best, leastLoad = set, load
		}
	}
	return best
}

// closure is the least set that holds the seed and all that its members need, with its highest load. It is stubborn
// if one of its offers is pressing.
func (x *graph) closure(seed int) (set []int, load int, pressing bool) {
	set = []int{seed}
	for i := 0; i < len(set); i++ {
		o := &x.offers[set[i]]
		load = max(load, o.load)
		pressing = pressing || o.pressing
		for _, q := range o.needs {
			if !slices.Contains(set, q) {
				set = append(set, q)
			}
		}
	}
	return set, load, pressing
}

// wakeIgnored lets one postponed machine move in each bottom component, and reports whether it added a step.
// This solves the ignoring problem: a loop of some machines could otherwise hide all that the others do.
func (x *graph) wakeIgnored() bool {
	woke := false
	for _, states := range x.bottoms() {
		if len(x.Edges[states[0]]) == 0 {
			continue // nothing was chosen here, so nothing was postponed
		}
		// If the bound holds back all the steps of the ignored machines, trying one only marks the frontier.
		if state, machine, withinBound := x.findIgnored(states); state >= 0 {
			x.survey(state)
			set := []int{machine}
			if withinBound {
				set, _, _ = x.closure(machine)
				woke = true
			}
			x.take(state, set)
		}
	}
	return woke
}

// markIgnored puts on the frontier each bottom component in which a machine is still postponed. That is needed where
// a search stops early: the machine would look stuck.
func (x *graph) markIgnored() {
	for states := range x.exploredBottoms {
		if state, _, _ := x.findIgnored(states); state >= 0 {
			x.frontier[state] = true
		}
	}
}

// findIgnored looks in a bottom component for a machine that could move but never does. It prefers one that can move
// within the bound, and among those the one whose stubborn set has the least load. If there is none, state is -1.
func (x *graph) findIgnored(states []int) (state, machine int, withinBound bool) {
	moves := x.movers(states, anyStep)
	state = -1
	leastLoad := overBound
	for _, s := range states {
		x.survey(s)
		for _, p := range x.priority {
			if moves[p] || len(x.offers[p].enabled) == 0 {
				continue
			}
			if !x.movesWithinBound(s, p) {
				// Only a reliable step marks the frontier, so it goes before an Uncaused one.
				if !withinBound && (state < 0 || x.offers[p].reliable) {
					state, machine = s, p
				}
				continue
			}
			if _, load, _ := x.closure(p); !withinBound || load < leastLoad {
				state, machine = s, p
				leastLoad = load
				withinBound = true
			}
		}
		if leastLoad == 0 {
			break
		}
	}
	return state, machine, withinBound
}

// movesWithinBound tells whether the search may take one of the machine's steps, as surveyed for this state.
func (x *graph) movesWithinBound(state, machine int) bool {
	return slices.ContainsFunc(x.offers[machine].enabled, func(l lts.Label) bool {
		return x.load(x.store.at(state), &x.steps[l]) != overBound
	})
}
