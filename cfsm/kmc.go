package cfsm

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// LeastK returns the least k up to limit for which the system is k-multiparty compatible with its side conditions,
// which proves it safe with FIFO channels of any size. It returns 0 if there is none, as for machines with signals
// or Uncaused steps.
func (a *Analysis) LeastK(ctx context.Context, limit int) (int, error) {
	least := 1
	for _, p := range a.parts {
		k, _, err := p.leastK(a.budget(ctx), limit)
		if k == 0 {
			return 0, err
		}
		least = max(least, k)
	}
	return least, nil
}

// leastK also returns the graph for that k.
func (p *part) leastK(budget lts.Budget, limit int) (int, *graph, error) {
	g, err := p.sessionAutomata(budget)
	if g == nil {
		return 0, nil, err
	}
	for k := 1; k <= limit; k++ {
		x, err := g.explore(budget, FIFO, bound{messages: k}, everyStep)
		if err != nil {
			return 0, nil, err
		}
		if !x.outputsIndependent() || !x.exhaustive() || !x.boundedSafe(p.interactions) {
			continue
		}
		independent, err := x.inputsIndependent(budget)
		if err != nil {
			return 0, nil, err
		}
		if independent {
			return k, x, nil
		}
	}
	return 0, nil, nil
}

// sessionAutomata returns the group as deterministic machines whose states only send or only receive, which is
// what the theorem is about, or nil if it does not behave like such machines.
func (p *part) sessionAutomata(budget lts.Budget) (*group, error) {
	if err := p.multiplyOut(budget); err != nil {
		return nil, err
	}
	if p.beyondTheorems() || p.selfMessage() != nil {
		return nil, nil
	}
	if err := p.determinise(budget); err != nil {
		return nil, err
	}
	var machines []*Machine
	for _, d := range p.deterministic {
		if !d.isSessionAutomaton() || d.choosesBlindly() {
			return nil, nil
		}
		machines = append(machines, d.machine())
	}
	if settle, err := p.choicesSettle(budget); !settle {
		return nil, err
	}
	number := map[Interaction]lts.Label{}
	for _, a := range p.actions {
		if a.kind.carriesMessage() {
			number[p.interactions[a.message]] = a.message
		}
	}
	return compile(machines, number), nil
}

// isSessionAutomaton tells whether every step is a message to or from another machine, and no state is mixed.
func (d *deterministic) isSessionAutomaton() bool {
	for _, edges := range d.Edges {
		for _, e := range edges {
			a := d.action(e.Label)
			onChannel := a.posts() || a.awaits()
			if !onChannel || a.kind != d.action(edges[0].Label).kind {
				return false
			}
		}
	}
	return true
}

// outputsIndependent is k-OBI: the bound never holds back only some of a machine's sends.
func (x *graph) outputsIndependent() bool {
	sends := make([]int, len(x.machines))
	for s, edges := range x.Edges {
		clear(sends)
		for _, e := range edges {
			if step := &x.steps[e.Label]; step.posts() {
				sends[step.machine]++
			}
		}
		for p, n := range sends {
			if n > 0 && n < len(x.local[p].Edges[x.store.at(s)[p]]) {
				return false
			}
		}
	}
	return true
}

// exhaustive is k-exhaustivity, given k-OBI: a machine that wants to send gets room without moving itself.
// Until it sends it cannot move at all, so it is enough that it moves in every bottom component.
func (x *graph) exhaustive() bool {
	for _, states := range x.bottoms() {
		c := x.store.at(states[0])
		for p, moves := range x.movers(states, anyStep) {
			if !moves && x.hasStep(p, int(c[p]), (*step).posts) {
				return false
			}
		}
	}
	return true
}

// boundedSafe is k-safety: eventual reception and progress within the bound.
func (x *graph) boundedSafe(interactions []Interaction) bool {
	faulty := func(states []int) bool { return len(x.faultsIn(states, interactions)) > 0 }
	return !slices.ContainsFunc(x.bottoms(), faulty)
}

// inputsIndependent is k-CIBI: once a machine can receive from one sender, the message of another that it would
// take instead is not there, and is sent only as a consequence of that receive.
func (x *graph) inputsIndependent(budget lts.Budget) (bool, error) {
	var search raceSearch
	nothing := noMarks(x.store.width)
	for s, edges := range x.Edges {
		for _, e := range edges {
			taken := &x.steps[e.Label]
			if !taken.awaits() {
				continue
			}
			for _, rival := range x.local[taken.machine].Edges[taken.from] {
				if x.steps[rival.Label].channel == taken.channel {
					continue
				}
				if x.Next(s, rival.Label) >= 0 {
					return false, nil
				}
				search.add(raceState{state: e.To, rival: rival.Label, informed: nothing.with(taken.machine)})
			}
		}
	}
	races, err := x.rivalSentUninformed(budget, &search)
	return !races && err == nil, err
}

// raceStatesPerState is how many raceStates weigh as one state for a budget. They hold no edges or queues.
const raceStatesPerState = 4

// raceSearch is the work list of a breadth-first search over raceStates.
type raceSearch struct {
	seen map[raceState]bool
	todo []raceState
}

func (r *raceSearch) add(at raceState) {
	if r.seen == nil {
		r.seen = map[raceState]bool{}
	}
	if !r.seen[at] {
		r.seen[at] = true
		r.todo = append(r.todo, at)
	}
}

// rivalSentUninformed tells whether a rival's message can be sent by a machine that is not informed of the receive.
// The marks are slots of a configuration, so that a channel can be informed too, and pass that on to its receiver.
func (x *graph) rivalSentUninformed(budget lts.Budget, search *raceSearch) (bool, error) {
	for ; len(search.todo) > 0; search.todo = search.todo[1:] {
		if err := budget.Check(len(search.seen) / raceStatesPerState); err != nil {
			return false, err
		}
		at := search.todo[0]
		rival := &x.steps[at.rival]
		if at.informed.has(rival.peer) {
			continue
		}
		for _, e := range x.Edges[at.state] {
			s := &x.steps[e.Label]
			slot := x.slot(s.channel)
			next := raceState{state: e.To, rival: at.rival, informed: at.informed}
			switch {
			case s.posts() && s.message == rival.message:
				return true, nil
			case s.posts() && at.informed.has(s.machine) && len(x.queue(x.store.at(at.state), s.channel)) == 0:
				// Only if the channel was empty is the next message out of it sure to be this one.
				next.informed = at.informed.with(slot)
			case s.awaits() && at.informed.has(slot):
				next.informed = at.informed.with(s.machine)
			}
			search.add(next)
		}
	}
	return false, nil
}
