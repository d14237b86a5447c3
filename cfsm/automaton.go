package cfsm

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Automaton returns the minimal automaton of the machine's sends and receives, and the table of its labels.
func (m *Machine) Automaton(ctx context.Context, maxStates int) (*lts.Automaton, []Interaction, error) {
	m, err := m.whole(lts.NewBudget(ctx, maxStates))
	if err != nil {
		return nil, nil, err
	}
	interactions := (&System{Machines: []*Machine{m}}).Interactions()
	var a lts.Automaton
	for _, state := range m.States {
		a.AddState(state.Rest)
	}
	for from, t := range m.transitions {
		label := lts.Tau
		if t.Kind.carriesMessage() {
			n, _ := slices.BinarySearchFunc(interactions, m.Interaction(t), Interaction.Compare)
			label = lts.Label(n)
		}
		if !m.States[t.To].Cut {
			a.AddEdge(from, label, t.To)
		}
	}
	minimal, err := a.Minimal(lts.NewBudget(ctx, maxStates))
	return minimal, interactions, err
}

// MachineOf is the machine that plays the role's side of an automaton whose labels index interactions.
func MachineOf(role Role, a *lts.Automaton, interactions []Interaction) *Machine {
	m := &Machine{Role: role, States: make([]State, max(a.Len(), 1))}
	for s, edges := range a.Edges {
		m.States[s].Rest = a.Final[s]
		for _, e := range edges {
			var t Transition
			if e.Label > lts.Tau {
				t = interactions[e.Label].projection(role)
			}
			t.To = e.To
			m.States[s].Out = append(m.States[s].Out, t)
		}
	}
	return m
}

// projection is the role's side of the interaction: a send, a receive, or a silent step if it takes no part.
func (i Interaction) projection(role Role) Transition {
	switch role {
	case i.From:
		return Transition{Kind: Send, Peer: i.To, Label: i.Label}
	case i.To:
		return Transition{Kind: Receive, Peer: i.From, Label: i.Label}
	}
	return Transition{Kind: Silent}
}
