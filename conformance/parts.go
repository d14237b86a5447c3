package conformance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/dot"
	"github.com/bpmnchor/bpmnchor/gmst"
	"github.com/bpmnchor/bpmnchor/gmst/classic"
)

// writeParties writes the formats that are made from the machines.
func (j *job) writeParties(ctx context.Context, to Format) ([]byte, error) {
	if j.plan != nil && j.plan.input.doc == nil && (to == Local || to != FSM && to != DOT && j.plan.input.classic != nil) {
		return j.writeType(ctx, to, "")
	}
	system, err := j.machines(ctx)
	if err != nil {
		return nil, err
	}
	switch to {
	case FSM:
		return []byte(system.String()), nil
	case DOT:
		return dot.Machines(system), nil
	case Local:
		return j.writeLocals(ctx, system.Machines)
	default:
	}
	if j.Verdict == Unsafe {
		return nil, inexpressible{errors.New("the system is unsafe, so it has no classical type; --to global gives the runs that complete")}
	}
	g, err := classic.Synthesise(ctx, system, j.search.MaxStates)
	if errors.Is(err, classic.ErrNoType) {
		return nil, inexpressible{fmt.Errorf("there is %w; --to global gives a generalised one", err)}
	} else if err != nil {
		return nil, err
	}
	return j.writeClassic(g, to), nil
}

func (j *job) writeClassic(g *classic.Global, to Format) []byte {
	if to == Scribble {
		return []byte(g.Scribble(cmp.Or(j.Name, strings.TrimSuffix(filepath.Base(j.File), filepath.Ext(j.File)))))
	}
	return []byte(g.String())
}

func (j *job) writeLocals(ctx context.Context, machines []*cfsm.Machine) ([]byte, error) {
	var types []string
	for _, m := range machines {
		l, err := gmst.LocalOf(ctx, m, j.search.MaxStates)
		if err != nil {
			return nil, err
		}
		types = append(types, l.String())
	}
	return []byte(strings.Join(types, "\n")), nil
}

// writeType writes a global type that was read, or its projections as its own theory defines them.
func (j *job) writeType(ctx context.Context, to Format, only cfsm.Role) ([]byte, error) {
	in := j.plan.input
	if to != Local {
		return j.writeClassic(in.classic, to), nil
	}
	var types []string
	for _, role := range j.plan.global.Roles() {
		switch {
		case only != "" && meaning.Key(role) != meaning.Key(only):
		case in.classic == nil:
			types = append(types, in.global.Project(role).String())
		default:
			l, err := in.classic.Project(ctx, role)
			if isLimit(err) {
				return nil, err
			} else if err != nil {
				return nil, inexpressible{fmt.Errorf("%w; --to fsm gives each part as a machine", err)}
			}
			types = append(types, l.String())
		}
	}
	return []byte(strings.Join(types, "\n")), nil
}

// machines returns a minimal deterministic machine for each party. A black box gets its part of the conversation.
func (j *job) machines(ctx context.Context) (*cfsm.System, error) {
	system := &cfsm.System{}
	if j.plan != nil {
		for _, role := range j.plan.Roles() {
			flat, err := j.flatPart(ctx, j.plan.Runs, j.plan.Interactions, role)
			if err != nil {
				return nil, err
			}
			system.Machines = append(system.Machines, cfsm.MachineOf(role, flat, j.plan.Interactions))
		}
		return system, nil
	}
	whole, err := j.parties.whole(ctx)
	if err != nil {
		return nil, err
	}
	for _, party := range j.parties.Parties {
		var runs *lts.Automaton
		var interactions []cfsm.Interaction
		if party.BlackBox {
			runs, interactions, err = j.partOf(ctx, party.Role)
		} else {
			at := slices.IndexFunc(whole.Machines, func(m *cfsm.Machine) bool { return m.Role == party.Role })
			runs, interactions, err = whole.Machines[at].Automaton(ctx, j.search.MaxStates)
		}
		if err != nil {
			return nil, err
		}
		system.Machines = append(system.Machines, cfsm.MachineOf(party.Role, runs, interactions))
	}
	return system, nil
}

func (j *job) partOf(ctx context.Context, role cfsm.Role) (*lts.Automaton, []cfsm.Interaction, error) {
	c, err := j.parties.converse(ctx)
	if err != nil {
		return nil, nil, err
	}
	flat, err := j.flatPart(ctx, c.Runs, c.Interactions, role)
	return flat, c.Interactions, err
}

// flatPart is one role's share of the runs, with its blocks multiplied out.
func (j *job) flatPart(ctx context.Context, runs *lts.Nested, interactions []cfsm.Interaction, role cfsm.Role) (*lts.Automaton, error) {
	part, err := meaning.Part(j.budget(ctx), runs, interactions, role)
	if err != nil {
		return nil, err
	}
	return part.Flatten(j.budget(ctx))
}
