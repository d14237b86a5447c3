package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// machineNet is a machine, or its view, as a network. A machine without threads is one component.
type machineNet struct {
	final [][]bool
	moves []netMove
}

// netMove is a move of one machine.
type netMove struct {
	action
	id lts.Label // of the action, or stop
	// step is one that the move stands for, and index its position among the moves of the machine's threads.
	step  *step
	index int
	// effects has the acting component first.
	effects []mdd.Effect
}

func (m *netMove) actor() int { return m.effects[0].Variable }

func (m *netMove) isHidden() bool { return m.id != stop && m.hidden() }

// shifted returns effects whose components count from first.
func shifted(effects []mdd.Effect, first int) []mdd.Effect {
	out := slices.Clone(effects)
	for i := range out {
		out[i].Variable += first
	}
	return out
}

// withStep adds a step to the effect on a component.
func withStep(effects []mdd.Effect, component, from, to int) []mdd.Effect {
	at := len(effects) - 1
	for at >= 0 && effects[at].Variable != component {
		at--
	}
	if at < 0 {
		return append(effects, mdd.Effect{Variable: component, Steps: []mdd.Step{{From: from, To: to}}})
	}
	effects[at].Steps = append(effects[at].Steps, mdd.Step{From: from, To: to})
	return effects
}

// standingIn is an effect that only asks a component to be in one of some states.
func standingIn(component int, states ...int) mdd.Effect {
	test := mdd.Effect{Variable: component}
	for _, state := range states {
		test.Steps = append(test.Steps, mdd.Step{From: state, To: state})
	}
	return test
}

// drawnNet is the machine as it stands, with a move for each step.
func (g *group) drawnNet(machine int) *machineNet {
	threads := g.machines[machine].Threads
	n := &machineNet{final: [][]bool{g.local[machine].Final}}
	if threads != nil {
		n.final = threads.Network(func(*Transition) lts.Label { return lts.Tau }).Final
	}
	for _, edges := range g.local[machine].Edges {
		for index, e := range edges {
			s := &g.steps[e.Label]
			move := netMove{action: s.action, id: s.id, step: s, index: index}
			if threads == nil {
				move.effects = withStep(nil, 0, s.from, s.to)
			} else {
				for _, own := range threads.Moves[index].Steps {
					move.effects = withStep(move.effects, own.Component, own.From, own.To)
				}
			}
			n.moves = append(n.moves, move)
		}
	}
	return n
}

// net is the view with a move for each action.
func (d *deterministic) net() *machineNet {
	n := &machineNet{final: [][]bool{d.Final}}
	var labels interner[lts.Label]
	for from, edges := range d.Edges {
		for _, e := range edges {
			at := labels.of(e.Label)
			if at == len(n.moves) {
				n.moves = append(n.moves, netMove{action: d.action(e.Label), id: e.Label})
			}
			n.moves[at].effects = withStep(n.moves[at].effects, 0, from, e.To)
		}
	}
	return n
}

// determinised replaces each thread by its minimal automaton, which keeps the runs. A thread's own moves with one
// action are one letter, its own hidden moves are silent, and each joint move is a letter of its own.
func (n *machineNet) determinised(budget lts.Budget) (*machineNet, error) {
	type ownLetter struct {
		thread int
		action lts.Label
	}
	threads := make([]*lts.Automaton, len(n.final))
	for t, final := range n.final {
		threads[t] = &lts.Automaton{Edges: make([][]lts.Edge, len(final)), Final: final}
	}
	letters := map[ownLetter]lts.Label{}
	for i, m := range n.moves {
		letter := lts.Label(i)
		if own := (ownLetter{m.actor(), m.id}); len(m.effects) == 1 {
			if _, known := letters[own]; !known {
				letters[own] = letter
			}
			if letter = letters[own]; m.hidden() {
				letter = lts.Tau
			}
		}
		for _, e := range m.effects {
			for _, step := range e.Steps {
				threads[e.Variable].AddEdge(step.From, letter, step.To)
			}
		}
	}
	out := &machineNet{}
	effects := make([][]mdd.Effect, len(n.moves))
	for t, thread := range threads {
		minimal, err := thread.Minimal(budget)
		if err != nil {
			return nil, err
		}
		out.final = append(out.final, minimal.Final)
		for from, edges := range minimal.Edges {
			for _, e := range edges {
				effects[e.Label] = withStep(effects[e.Label], t, from, e.To)
			}
		}
	}
	for i, m := range n.moves {
		if own := effects[i]; len(own) == len(m.effects) {
			at := slices.IndexFunc(own, func(e mdd.Effect) bool { return e.Variable == m.actor() })
			own[0], own[at] = own[at], own[0]
			m.effects = own
			out.moves = append(out.moves, m)
		}
	}
	return out, nil
}
