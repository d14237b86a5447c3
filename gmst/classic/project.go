package classic

import (
	"context"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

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

func (g *Global) projection(ctx context.Context, role cfsm.Role) (*cfsm.Machine, error) {
	runs, interactions := g.Runs()
	view := runs.Relabel(func(l lts.Label) lts.Label {
		if interactions[l].From == role || interactions[l].To == role {
			return l
		}
		return lts.Tau
	})
	others := &lts.Automaton{Edges: slices.Clone(view.Edges), Final: view.Final}
	acts := make([]bool, view.Len())
	for s, edges := range view.Edges {
		if acts[s] = len(edges) > 0 && edges[0].Label != lts.Tau; acts[s] {
			others.Edges[s] = nil
		}
	}
	idles := others.OnCycle()
	merged, sets, err := view.Subsets(lts.NewBudget(ctx, maxTerms))
	if err != nil {
		return nil, err
	}
	for s, set := range sets {
		edges := merged.Edges[s]
		if merged.Final[s] = len(edges) == 0; merged.Final[s] {
			continue
		}
		first := interactions[edges[0].Label]
		for _, e := range edges {
			if i := interactions[e.Label]; i.From != first.From || i.To != first.To {
				return nil, fmt.Errorf("%w: %s is not told whether %s or %s comes next", ErrNoType, role, first, i)
			}
		}
		for _, member := range set {
			switch {
			case view.Final[member]:
				return nil, fmt.Errorf("%w: %s is not told whether %s comes or the protocol ends", ErrNoType, role, first)
			case idles[member]:
				return nil, fmt.Errorf("%w: %s takes no part in a loop that comes before %s", ErrNoType, role, first)
			case acts[member] && first.From == role && len(view.Edges[member]) < len(edges):
				return nil, fmt.Errorf("%w: what %s must send to %s depends on a choice that it is not told of", ErrNoType, role, first.To)
			}
		}
	}
	return cfsm.MachineOf(role, merged, interactions), nil
}
