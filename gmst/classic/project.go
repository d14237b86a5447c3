package classic

import (
	"context"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Project returns the role's local type, or why its behaviours after another's choice cannot be merged.
//
// Merging is done on sets of subterms instead of on syntax, so it does not depend on how far a recursion is unfolded.
func (g *Global) Project(ctx context.Context, role cfsm.Role) (*Local, error) {
	machine, err := g.projection(ctx, role)
	if err != nil {
		return nil, err
	}
	return LocalOf(ctx, machine)
}

// WellFormed returns nil if the type can be projected onto every role.
func (g *Global) WellFormed(ctx context.Context) error {
	for _, role := range g.Roles() {
		if _, err := g.projection(ctx, role); err != nil {
			return err
		}
	}
	return nil
}

// projection hides the others' messages and determinises. Each set of states that the role cannot tell apart is a
// merge of their local types.
func (g *Global) projection(ctx context.Context, role cfsm.Role) (*cfsm.Machine, error) {
	v := g.viewOf(role)
	merged, sets, err := v.Subsets(lts.NewBudget(ctx, maxTerms))
	if err != nil {
		return nil, err
	}
	for state, members := range sets {
		edges := merged.Edges[state]
		merged.Final[state] = len(edges) == 0
		if err := v.checkMerge(members, edges); err != nil {
			return nil, err
		}
	}
	return cfsm.MachineOf(role, merged, v.interactions), nil
}

// view is the automaton of a global type in which only one role's messages have labels.
type view struct {
	*lts.Automaton
	role         cfsm.Role
	interactions []cfsm.Interaction
	// acts marks the states whose choice the role sends or receives, idles those on a cycle without such a state.
	acts, idles []bool
}

func (g *Global) viewOf(role cfsm.Role) *view {
	runs, interactions := g.Runs()
	v := &view{role: role, interactions: interactions, acts: make([]bool, runs.Len())}
	v.Automaton = runs.Relabel(func(l lts.Label) lts.Label {
		if interactions[l].From == role || interactions[l].To == role {
			return l
		}
		return lts.Tau
	})
	others := &lts.Automaton{Edges: slices.Clone(v.Edges), Final: v.Final}
	for state, edges := range v.Edges {
		// All branches of a choice have the same two roles, so the first tells.
		if len(edges) > 0 && edges[0].Label != lts.Tau {
			v.acts[state] = true
			others.Edges[state] = nil
		}
	}
	v.idles = others.OnCycle()
	return v
}

// checkMerge says why some states cannot be merged into one that has the given edges. Receives from one peer merge
// into a wider choice; sends must be the same in each state, since the role does not know which it is in.
func (v *view) checkMerge(members []int, edges []lts.Edge) error {
	if len(edges) == 0 {
		return nil
	}
	first := v.interactions[edges[0].Label]
	for _, e := range edges {
		if other := v.interactions[e.Label]; other.From != first.From || other.To != first.To {
			return fmt.Errorf("%w: %s is not told whether %s or %s comes next", ErrNoType, v.role, first, other)
		}
	}
	sends := first.From == v.role
	for _, member := range members {
		switch {
		case v.Final[member]:
			return fmt.Errorf("%w: %s is not told whether %s comes or the protocol ends", ErrNoType, v.role, first)
		case v.idles[member]:
			return fmt.Errorf("%w: %s takes no part in a loop that comes before %s", ErrNoType, v.role, first)
		case sends && v.acts[member] && len(v.Edges[member]) < len(edges):
			return fmt.Errorf("%w: what %s must send to %s depends on a choice that it is not told of",
				ErrNoType, v.role, first.To)
		}
	}
	return nil
}
