package classic

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Machine has a state for each choice and each end in the type. It is also the type's transition system.
func (l *Local) Machine() *cfsm.Machine {
	order, number := l.root.choices()
	m := &cfsm.Machine{Role: l.Role}
	for _, t := range order {
		origin := &cfsm.Origin{Line: t.line}
		state := cfsm.State{Rest: len(t.branches) == 0, At: []*cfsm.Origin{origin}}
		for _, b := range t.branches {
			out := cfsm.Transition{Kind: cfsm.Send, Peer: b.To, Label: b.Label, To: number[b.next.unfold()], Origin: origin}
			if !b.sentBy(l.Role) {
				out.Kind, out.Peer = cfsm.Receive, b.From
			}
			state.Out = append(state.Out, out)
		}
		m.States = append(m.States, state)
	}
	return m
}

// basic returns the minimal form of a machine, or why that is not basic.
func basic(ctx context.Context, m *cfsm.Machine) (*cfsm.Machine, error) {
	runs, interactions, err := m.Automaton(ctx, maxTerms)
	if err != nil {
		return nil, err
	}
	for s, edges := range runs.Edges {
		if runs.Final[s] && len(edges) > 0 {
			return nil, fmt.Errorf("%w: %s may either stop or go on with %q", ErrNoType, m.Role, interactions[edges[0].Label].Label)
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
	m, err := basic(ctx, machine)
	if err != nil {
		return nil, err
	}
	var tree treeBuilder
	open := map[int]*term{}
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
	return &Local{m.Role, root}, nil
}

// treeBuilder unrolls a graph into a term, and keeps only the recursions that are used.
type treeBuilder struct{ size, variables int }

func (b *treeBuilder) grow() bool {
	b.size++
	return b.size <= maxTerms
}

func (b *treeBuilder) variable(binder *term) *term {
	if binder.name == "" {
		if binder.name = "t"; b.variables > 0 {
			binder.name += strconv.Itoa(b.variables)
		}
		b.variables++
	}
	return &term{name: binder.name, binder: binder}
}

func (b *treeBuilder) bind(binder, body *term) *term {
	if binder.name == "" {
		return body
	}
	binder.body = body
	return binder
}

// Subtype tells whether other sends exactly what l sends, and receives at least what l receives.
func (l *Local) Subtype(other *Local) bool {
	assumed := map[[2]*term]bool{}
	var holds func(sub, super *term) bool
	holds = func(sub, super *term) bool {
		sub, super = sub.unfold(), super.unfold()
		if assumed[[2]*term{sub, super}] {
			return true
		}
		assumed[[2]*term{sub, super}] = true
		for _, b := range super.branches {
			extra := len(sub.branches) > 0 && b.To == l.Role && b.From == sub.branches[0].From
			if !extra && !slices.ContainsFunc(sub.branches, func(c branch) bool { return c.Interaction == b.Interaction }) {
				return false
			}
		}
		return !slices.ContainsFunc(sub.branches, func(b branch) bool {
			return !slices.ContainsFunc(super.branches, func(c branch) bool { return c.Interaction == b.Interaction && holds(b.next, c.next) })
		})
	}
	return l.Role == other.Role && holds(l.root, other.root)
}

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
