package classic

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Runs returns the type read as an automaton of interactions, and the table of its labels.
func (g *Global) Runs() (*lts.Automaton, []cfsm.Interaction) {
	order, number := g.root.choices()
	var interactions []cfsm.Interaction
	for _, t := range order {
		for _, b := range t.branches {
			interactions = append(interactions, b.Interaction)
		}
	}
	slices.SortFunc(interactions, cfsm.Interaction.Compare)
	interactions = slices.Compact(interactions)
	runs := &lts.Automaton{}
	for s, t := range order {
		runs.AddState(len(t.branches) == 0)
		for _, b := range t.branches {
			label, _ := slices.BinarySearchFunc(interactions, b.Interaction, cfsm.Interaction.Compare)
			runs.AddEdge(s, lts.Label(label), number[b.next.unfold()])
		}
	}
	return runs, interactions
}

// Roles lists the participants, in order.
func (g *Global) Roles() []cfsm.Role {
	_, interactions := g.Runs()
	var roles []cfsm.Role
	for _, i := range interactions {
		roles = append(roles, i.From, i.To)
	}
	slices.Sort(roles)
	return slices.Compact(roles)
}
