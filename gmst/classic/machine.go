package classic

import (
	"context"
	"fmt"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Machine has a state for each choice and each end in the type. It is also the type's transition system.
func (l *Local) Machine() *cfsm.Machine {
	order, number := l.root.choices()
	m := &cfsm.Machine{Role: l.Role}
	for _, t := range order {
		origin := &cfsm.Origin{Line: t.line}
		state := cfsm.State{Rest: len(t.branches) == 0, At: []*cfsm.Origin{origin}}
		for _, b := range t.branches {
			out := cfsm.Transition{Label: b.Label, To: number[b.next.unfold()], Origin: origin}
			if b.sentBy(l.Role) {
				out.Kind, out.Peer = cfsm.Send, b.To
			} else {
				out.Kind, out.Peer = cfsm.Receive, b.From
			}
			state.Out = append(state.Out, out)
		}
		m.States = append(m.States, state)
	}
	return m
}

// basic returns the minimal form of a machine, or why that is not basic.
//
// With mayIdle, the machine may rest where it only waits, as a pool does before the message that starts it. That is no
// choice of its own: whether it goes on is up to the sender.
func basic(ctx context.Context, m *cfsm.Machine, mayIdle bool) (*cfsm.Machine, error) {
	runs, interactions, err := m.Automaton(ctx, maxTerms)
	if err != nil {
		return nil, err
	}
	for s, edges := range runs.Edges {
		for _, e := range edges {
			if next := interactions[e.Label]; runs.Final[s] && (!mayIdle || next.From == m.Role) {
				return nil, fmt.Errorf("%w: %s may either stop or go on with %q", ErrNoType, m.Role, next.Label)
			}
		}
	}
	minimal := cfsm.MachineOf(m.Role, runs, interactions)
	if err := minimal.Basic(); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNoType, err)
	}
	return minimal, nil
}

// LocalOf writes a basic machine as a local type.
func LocalOf(ctx context.Context, machine *cfsm.Machine) (*Local, error) {
	m, err := basic(ctx, machine, false)
	if err != nil {
		return nil, err
	}
	var tree treeBuilder
	open := map[int]*term{} // the binders of the states on the path from the root
	var visit func(int) *term
	visit = func(state int) *term {
		if open[state] != nil {
			return tree.variable(open[state])
		}
		binder, t := &term{}, &term{}
		open[state] = binder
		for _, out := range m.States[state].Out {
			if tree.grow() {
				t.branches = append(t.branches, branch{Interaction: m.Interaction(&out), next: visit(out.To)})
			}
		}
		delete(open, state)
		return tree.bind(binder, t)
	}
	root := visit(0)
	if tree.size > maxTerms {
		return nil, errTooLarge
	}
	return &Local{Role: m.Role, root: root}, nil
}
