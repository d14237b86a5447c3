package model

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Message returns the drawing of an interaction. It is empty for one that is not drawn.
func Message(sourceMap *meaning.Cast, interaction cfsm.Interaction) *meaning.Message {
	return cmp.Or(sourceMap.Messages[interaction], &meaning.Message{})
}

// Path lists a message's elements in the order in which it passes them.
func Path(message *meaning.Message) []*cfsm.Origin {
	return slices.Concat(message.Senders, message.Flows, message.Receivers)
}

// Participant finds the party that a user has named, by its name or one of its ids.
func Participant(sourceMap *meaning.Cast, name string) (*meaning.Party, error) {
	var roles []cfsm.Role
	for _, party := range sourceMap.Parties {
		if meaning.Key(party.Role) == meaning.Key(name) || slices.Contains(party.IDs, name) {
			return party, nil
		}
		roles = append(roles, party.Role)
	}
	cause := fmt.Sprintf("there is no participant %q, only %s", name, meaning.List(roles, "and"))
	return nil, &bpmn.Error{File: sourceMap.Origin.File, Line: sourceMap.Origin.Line, Cause: cause}
}

// Machine finds a role's machine, or returns nil.
func Machine(system *cfsm.System, role cfsm.Role) *cfsm.Machine {
	for _, machine := range system.Machines {
		if machine.Role == role {
			return machine
		}
	}
	return nil
}

// IndexOf finds an interaction in a sorted table.
func IndexOf(table []cfsm.Interaction, interaction cfsm.Interaction) (index int, found bool) {
	return slices.BinarySearchFunc(table, interaction, cfsm.Interaction.Compare)
}

// Graph has a machine's states and edges in their order, with every label silent.
func Graph(machine *cfsm.Machine) *lts.Automaton {
	graph := &lts.Automaton{}
	for s, state := range machine.States {
		graph.AddState(state.Rest)
		for _, t := range state.Out {
			graph.AddEdge(s, lts.Tau, t.To)
		}
	}
	return graph
}

// FlatPart is one role's share of runs whose labels index the interactions, with its blocks multiplied out.
func FlatPart(
	budget lts.Budget, runs *lts.Nested, interactions []cfsm.Interaction, role cfsm.Role,
) (*lts.Automaton, error) {
	part, err := meaning.Part(budget, runs, interactions, role)
	if err != nil {
		return nil, err
	}
	return part.Flatten(budget)
}
