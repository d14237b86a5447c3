package cfsm

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// LeastK returns the least k up to limit for which the system is k-multiparty compatible with its side conditions,
// which proves it safe with FIFO channels of any size. It returns 0 if there is none.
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
		if independent, err := x.inputsIndependent(budget); independent || err != nil {
			if err != nil {
				k = 0
			}
			return k, x, err
		}
	}
	return 0, nil, nil
}

// sessionAutomata returns the group as deterministic machines whose states only send or only receive, which is
// what the theorem is about, or nil if it does not behave like such machines.
func (p *part) sessionAutomata(budget lts.Budget) (*group, error) {
	if err := p.determinise(budget); err != nil || p.hasCut() || p.soliloquy() != nil {
		return nil, err
	}
	var machines []*Machine
	for _, d := range p.deterministic {
		if len(d.blindChoices()) > 0 {
			return nil, nil
		}
		for _, edges := range d.Edges {
			for _, e := range edges {
				if a := d.action(e.Label); a.channel < 0 || a.kind == Agree || a.kind != d.action(edges[0].Label).kind {
					return nil, nil
				}
			}
		}
		machines = append(machines, d.machine())
	}
	number := map[Interaction]lts.Label{}
	for _, a := range p.actions {
		if a.channel >= 0 {
			number[p.interactions[a.message]] = a.message
		}
	}
	return compile(machines, number), nil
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
		for p, moves := range x.movers(states) {
			if edges := x.local[p].Edges[c[p]]; !moves && len(edges) > 0 && x.steps[edges[0].Label].posts() {
				return false
			}
		}
	}
	return true
}

// boundedSafe is k-safety: eventual reception and progress within the bound.
func (x *graph) boundedSafe(interactions []Interaction) bool {
	return !slices.ContainsFunc(x.bottoms(), func(states []int) bool { return len(x.faultsIn(states, interactions)) > 0 })
}

// inputsIndependent is k-CIBI: once a machine can receive from one sender, the message of another that it would
// take instead is not there, and is sent only as a consequence of that receive.
func (x *graph) inputsIndependent(budget lts.Budget) (bool, error) {
	type visit struct {
		state   int
		rival   lts.Label
		tainted string // one byte for each machine, then for each channel
	}
	seen := map[visit]bool{}
	var todo []visit
	add := func(v visit, taint ...int) {
		marks := []byte(v.tainted)
		for _, i := range taint {
			marks[i] = 1
		}
		if v.tainted = string(marks); !seen[v] {
			seen[v], todo = true, append(todo, v)
		}
	}
	clean := string(make([]byte, x.store.width))
	for s, edges := range x.Edges {
		for _, e := range edges {
			taken := &x.steps[e.Label]
			for _, other := range x.local[taken.machine].Edges[taken.from] {
				if rival := &x.steps[other.Label]; taken.awaits() && rival.channel != taken.channel {
					if x.Next(s, other.Label) >= 0 {
						return false, nil
					}
					add(visit{e.To, other.Label, clean}, taken.machine)
				}
			}
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		if err := budget.Check(len(seen) / 4); err != nil {
			return false, err
		}
		v, rival := todo[0], &x.steps[todo[0].rival]
		if v.tainted[rival.peer] == 1 {
			continue
		}
		for _, e := range x.Edges[v.state] {
			s, next := &x.steps[e.Label], visit{e.To, v.rival, v.tainted}
			switch slot := len(x.machines) + s.channel; {
			case s.posts() && s.message == rival.message:
				return false, nil
			case s.posts() && v.tainted[s.machine] == 1 && x.store.at(v.state)[slot] == 0:
				add(next, slot)
			case s.awaits() && v.tainted[slot] == 1:
				add(next, s.machine)
			default:
				add(next)
			}
		}
	}
	return true, nil
}
