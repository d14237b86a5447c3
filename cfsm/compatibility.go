package cfsm

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Condition is one of the conditions of session compatibility.
type Condition string

const (
	// BlindChoice is broken by a machine that no deterministic machine behaves like.
	BlindChoice Condition = "blind-choice"
	// MultipartyCompatibility asks that, after every synchronous run, each send on offer can be received after
	// exchanges among the others, and that a machine which can only receive and may not rest gets some message.
	MultipartyCompatibility Condition = "multiparty-compatibility"
	// MixedParallel asks that a send and a receive of one state commute.
	MixedParallel Condition = "mixed-parallel"
	// UniqueSender asks that two receives which do not commute cannot race.
	UniqueSender Condition = "unique-sender"
	// Receiver asks that whoever depends on a choice is told of it, on every branch, before they act on it.
	Receiver Condition = "receiver"
)

// Violation is a witness against a condition.
type Violation struct {
	Condition Condition
	Machine   *Machine
	// Transitions are the machine's steps that the condition is about: the unmatched send or the awaited receives;
	// the two that conflict; or, for a blind choice, the option given up. A Silent one stands for stopping.
	Transitions []*Transition
	// Choice holds the steps that decide: the two alternatives for Receiver, the silent step for BlindChoice.
	Choice []Step
	// Run is a synchronous run that leads there, if there is one.
	Run []Step
}

// maxViolations is how many witnesses one machine gives against one condition.
const maxViolations = 3

// Compatibility evaluates every condition of session compatibility. They do not depend on the channels.
func (a *Analysis) Compatibility(ctx context.Context) ([]Violation, error) {
	var all []Violation
	for _, p := range a.parts {
		violations, err := p.checkCompatibility(a.budget(ctx))
		if err != nil {
			return all, err
		}
		all = append(all, violations...)
	}
	return all, nil
}

// judge collects one machine's violations.
type judge struct {
	*deterministic
	graph *synchronous
	paths lts.Paths
	into  [][]lts.Edge
	found []Violation
	seen  map[witness]bool
	count map[Condition]int
}

type witness struct {
	condition Condition
	labels    [2]lts.Label
}

func (p *part) checkCompatibility(budget lts.Budget) ([]Violation, error) {
	if p.judged {
		return p.violations, nil
	}
	if own := p.soliloquy(); own != nil {
		return []Violation{{Condition: MultipartyCompatibility, Machine: p.machines[own.machine], Transitions: []*Transition{own.source}}}, nil
	}
	if err := p.synchronise(budget); err != nil {
		return nil, err
	}
	paths, into := p.synchronous.ShortestPaths(), p.synchronous.Reverse()
	var all []Violation
	for _, d := range p.deterministic {
		if err := budget.Check(0); err != nil {
			return nil, err
		}
		j := &judge{d, p.synchronous, paths, into, nil, map[witness]bool{}, map[Condition]int{}}
		j.determinism()
		j.mixedParallel()
		// A machine that is left out of a choice is also left unmatched, so most machines need no second look.
		if can := j.eventually(); !j.matched(can) {
			j.told(can)
		}
		if err := j.uniqueSender(budget); err != nil {
			return nil, err
		}
		all = append(all, j.found...)
	}
	p.violations, p.judged = all, true
	return all, nil
}

// soliloquy finds a step on a machine's channel to itself. No synchronous run has one, and no theorem covers it.
func (g *group) soliloquy() *step {
	if at := slices.IndexFunc(g.steps, func(s step) bool { return s.peer == s.machine }); at >= 0 {
		return &g.steps[at]
	}
	return nil
}

func (j *judge) localAt(state int) int { return int(j.graph.store.at(state)[j.index]) }

// report records a violation at a local state, unless it repeats one. With state -1 it looks for a run itself.
func (j *judge) report(condition Condition, state, local int, labels ...lts.Label) *Violation {
	key := witness{condition: condition}
	copy(key.labels[:], labels)
	if j.seen[key] || j.count[condition] == maxViolations {
		return &Violation{}
	}
	j.seen[key] = true
	j.count[condition]++
	v := Violation{Condition: condition, Machine: j.part.machines[j.index]}
	for _, label := range labels {
		v.Transitions = append(v.Transitions, j.transition(local, label))
	}
	if at := slices.IndexFunc(j.paths.Order, func(s int) bool { return j.localAt(s) == local }); state < 0 && at >= 0 {
		state = j.paths.Order[at]
	}
	if state >= 0 {
		v.Run = j.part.synchronousRun(j.paths.To(state))
	}
	j.found = append(j.found, v)
	return &j.found[len(j.found)-1]
}

// synchronousRun spells out a path of the synchronous graph as sends and receives.
func (p *part) synchronousRun(path []lts.Label) []Step {
	var run []Step
	state := 0
	for _, label := range path {
		e := p.synchronous.exchanges[label]
		for _, m := range []int{e.actor, e.receiver} {
			if m >= 0 && e.move != stop && p.actions[e.move].kind != Mark {
				run = append(run, Step{p.machines[m], p.deterministic[m].transition(int(p.synchronous.store.at(state)[m]), e.of(m))})
			}
		}
		state = p.synchronous.Next(state, label)
	}
	return run
}

func (j *judge) determinism() {
	for _, choice := range j.blindChoices() {
		v := j.report(BlindChoice, -1, j.minimal[choice.subset], choice.lost)
		if v.Machine == nil {
			continue
		}
		if t := j.decision(choice); t != nil {
			v.Choice = []Step{{v.Machine, t}}
		}
	}
}

func (j *judge) mixedParallel() {
	for local, edges := range j.Edges {
		for _, send := range edges {
			if kind := j.action(send.Label).kind; kind == Receive || kind == Mark {
				continue
			}
			for _, receive := range edges {
				if !j.ownMove(receive) && !j.commute(send, receive) {
					j.report(MixedParallel, -1, local, send.Label, receive.Label)
				}
			}
		}
	}
}

// options holds, for each state of the synchronous graph, a set of the edges of one machine's local state.
type options struct {
	words int
	bits  []uint64
}

func (o options) at(state int) []uint64 { return o.bits[state*o.words : (state+1)*o.words] }

func (o options) has(state, edge int) bool { return o.at(state)[edge/64]>>(edge%64)&1 == 1 }

// eventually finds which of its edges the machine can take after some exchanges among the others.
func (j *judge) eventually() options {
	degree := 0
	for _, edges := range j.Edges {
		degree = max(degree, len(edges))
	}
	can := options{words: degree/64 + 1}
	can.bits = make([]uint64, can.words*j.graph.Len())
	var todo []int
	for s, edges := range j.graph.Edges {
		for _, e := range edges {
			if label := j.graph.exchanges[e.Label].of(j.index); label != lts.Tau {
				edge := slices.IndexFunc(j.Edges[j.localAt(s)], func(l lts.Edge) bool { return l.Label == label })
				can.at(s)[edge/64] |= 1 << (edge % 64)
				if len(todo) == 0 || todo[len(todo)-1] != s {
					todo = append(todo, s)
				}
			}
		}
	}
	for len(todo) > 0 {
		s := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		for _, e := range j.into[s] {
			if j.graph.exchanges[e.Label].of(j.index) != lts.Tau {
				continue
			}
			grew := false
			for w, word := range can.at(s) {
				grew = grew || word&^can.at(e.To)[w] != 0
				can.at(e.To)[w] |= word
			}
			if grew {
				todo = append(todo, e.To)
			}
		}
	}
	return can
}

func (j *judge) matched(can options) bool {
	for _, s := range j.paths.Order {
		local, moves := j.localAt(s), false
		for i, e := range j.Edges[local] {
			if j.action(e.Label).posts() && !can.has(s, i) {
				j.report(MultipartyCompatibility, s, local, e.Label)
			}
			moves = moves || j.ownMove(e) || can.has(s, i)
		}
		if !moves && !j.Final[local] {
			var awaited []lts.Label
			for _, e := range j.Edges[local] {
				awaited = append(awaited, e.Label)
			}
			j.report(MultipartyCompatibility, s, local, awaited...)
		}
	}
	return j.count[MultipartyCompatibility] == 0
}
