package choreo

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Part is one role's share of runs whose labels index interactions: the others' messages are hidden.
func Part(budget lts.Budget, runs *lts.Nested, interactions []cfsm.Interaction, role cfsm.Role) (*lts.Nested, error) {
	visible, err := runs.Rename(budget, func(l lts.Label) lts.Label {
		if i := interactions[l]; i.From != role && i.To != role {
			return lts.Tau
		}
		return l
	})
	if err != nil {
		return nil, err
	}
	// A block that was wide for all roles together may be narrow for this one.
	part, err := withoutHidden(visible).Inline(budget, tokennet.WideStates)
	if err != nil {
		return nil, err
	}
	// A role whose part is over may end, even if the others go on for ever.
	part.Automaton, err = endWhereSilent(part.Automaton).Minimal(budget)
	return part, err
}

// endWhereSilent returns the automaton with the states final from which no message follows. It shares the edges.
func endWhereSilent(a *lts.Automaton) *lts.Automaton {
	final := slices.Clone(a.Final)
	for s, edges := range a.Edges {
		if len(edges) == 0 {
			final[s] = true
		}
	}
	return &lts.Automaton{Edges: a.Edges, Final: final}
}

// OneInstance is what a pool that only messages start must do for each start. It may never start, and starts anew
// when it has ended, so it ends wherever its part is back at the beginning.
func OneInstance(budget lts.Budget, part *lts.Automaton) (*lts.Automaton, error) {
	// With the start final, minimising merges it with every state in which the pool only waits for the next start.
	mayIdle := &lts.Automaton{Edges: part.Edges, Final: slices.Clone(part.Final)}
	mayIdle.Final[0] = true
	instance, err := mayIdle.Minimal(budget)
	if err != nil {
		return nil, err
	}
	ended := instance.AddState(true)
	for _, edges := range instance.Edges {
		for i, e := range edges {
			if e.To == 0 {
				edges[i].To = ended
			}
		}
	}
	instance.Final[0] = false
	return instance.Minimal(budget)
}
