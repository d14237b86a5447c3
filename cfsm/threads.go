package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Threads is a machine written as a product that is not built. Its state is a state of each thread, at first 0, and
// it may rest where all threads may.
type Threads struct {
	// States holds the states of each thread.
	States [][]ThreadState
	Moves  []JointMove
	// Product returns a machine without threads that behaves the same. It is called for what cannot be decided on the
	// threads. If it is nil, that stays undecided.
	Product func(lts.Budget) (*Machine, error)
}

// ThreadState is a state of one thread.
type ThreadState struct {
	Rest bool
	// At lists where the thread stands in the user's file. At the Joins among those it waits for other threads, until a
	// move with that Origin is made. If none can be, the machine is Blocked.
	At, Joins []*Origin
}

// JointMove is a transition of a machine with threads. Its To is 0.
type JointMove struct {
	Transition
	// Steps is as in an [lts.Move], with a component for each thread. The thread that acts comes first.
	Steps []lts.Step
}

// Machine returns the machine with these threads. Call it again after a change to them.
func (t *Threads) Machine(role Role) *Machine {
	if !t.valid() {
		return &Machine{Role: role, States: []State{{}}, Threads: t} // which an analysis refuses
	}
	e := newExcerpt(role, t)
	e.complete(e.stateOf(make(configuration, len(t.States))), 0)
	e.Threads = t
	return e.Machine
}

// Network returns the runs of the threads, with a label of the caller's choice for each move.
func (t *Threads) Network(label func(*Transition) lts.Label) *lts.Network {
	n := &lts.Network{Final: make([][]bool, len(t.States))}
	for thread, states := range t.States {
		for _, state := range states {
			n.Final[thread] = append(n.Final[thread], state.Rest)
		}
	}
	for i, m := range t.Moves {
		n.Moves = append(n.Moves, lts.Move{Label: label(&t.Moves[i].Transition), Steps: m.Steps})
	}
	return n
}

func (t *Threads) valid() bool {
	strays := func(s lts.Step) bool {
		return s.Component < 0 || s.Component >= len(t.States) ||
			min(s.From, s.To) < 0 || max(s.From, s.To) >= len(t.States[s.Component])
	}
	isBad := func(m JointMove) bool { return m.To != 0 || len(m.Steps) == 0 || slices.ContainsFunc(m.Steps, strays) }
	isEmpty := func(states []ThreadState) bool { return len(states) == 0 }
	return len(t.States) > 0 && !slices.ContainsFunc(t.States, isEmpty) && !slices.ContainsFunc(t.Moves, isBad)
}

// listed returns the states between which [Machine.transitions] lead.
func (m *Machine) listed() []State {
	if m.Threads != nil {
		return m.States[:1]
	}
	return m.States
}

// whole returns the machine without threads.
func (m *Machine) whole(budget lts.Budget) (*Machine, error) {
	switch {
	case m.Threads == nil:
		return m, nil
	case m.Threads.Product == nil:
		return nil, lts.ErrLimit
	}
	return m.Threads.Product(budget)
}

func wholeMachines(budget lts.Budget, machines []*Machine) (whole []*Machine, err error) {
	whole = make([]*Machine, len(machines))
	for p, m := range machines {
		if whole[p], err = m.whole(budget); err != nil {
			return nil, err
		}
	}
	return whole, nil
}

func (g *group) hasThreads() bool {
	return slices.ContainsFunc(g.machines, func(m *Machine) bool { return m.Threads != nil })
}
