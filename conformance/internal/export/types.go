package export

import (
	"context"
	"errors"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
	"github.com/bpmnchor/bpmnchor/gmst"
	"github.com/bpmnchor/bpmnchor/gmst/classic"
)

// writeLocals writes a local type for each party. A global type is projected as its own theory defines it.
func writeLocals(ctx context.Context, source Source) (Output, error) {
	locals := localsOfMachines
	if c := source.Choreography; c != nil && c.Input.Document == nil {
		locals = localsOfType
	}
	types, err := locals(ctx, source)
	if err != nil {
		return Output{}, err
	}
	return Output{Data: []byte(strings.Join(types, "\n")), Causes: omissions(ctx, source)}, nil
}

func localsOfMachines(ctx context.Context, source Source) (types []string, err error) {
	system, err := minimalMachines(ctx, source)
	if err != nil {
		return nil, err
	}
	for _, machine := range system.Machines {
		if source.Participant != "" && machine.Role != source.Participant {
			continue
		}
		local, err := gmst.LocalOf(ctx, machine, source.Search.MaxStates)
		if err != nil {
			return nil, err
		}
		types = append(types, local.String())
	}
	return types, nil
}

func localsOfType(ctx context.Context, source Source) (types []string, err error) {
	in := source.Choreography.Input
	for _, role := range source.Choreography.Global.Roles() {
		// The participant has the diagram's spelling, which may differ from the type's.
		if source.Participant != "" && meaning.Key(role) != meaning.Key(source.Participant) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if in.Classic == nil {
			types = append(types, in.Global.Project(role).String())
			continue
		}
		local, err := in.Classic.Project(ctx, role)
		if work.IsLimit(err) {
			return nil, err
		}
		if err != nil {
			return nil, inexpressible("%w; --to fsm gives each part as a machine", err)
		}
		types = append(types, local.String())
	}
	return types, nil
}

// fromClassic makes the writer of a format that shows a classical global type.
func fromClassic(write func(context.Context, Source, *classic.Global) (Output, error)) Writer {
	return func(ctx context.Context, source Source) (Output, error) {
		global, err := classicalType(ctx, source)
		if err != nil {
			return Output{Causes: omissions(ctx, source)}, err
		}
		output, err := write(ctx, source, global)
		output.Causes = append(omissions(ctx, source), output.Causes...)
		return output, err
	}
}

func writeClassic(_ context.Context, _ Source, global *classic.Global) (Output, error) {
	return Output{Data: []byte(global.String())}, nil
}

func classicalType(ctx context.Context, source Source) (*classic.Global, error) {
	if c := source.Choreography; c != nil && c.Input.Classic != nil {
		return c.Input.Classic, nil
	}
	system, err := minimalMachines(ctx, source)
	if err != nil {
		return nil, err
	}
	if source.Safety == cfsm.Unsafe {
		return nil, inexpressible(
			"the system is unsafe, so it has no classical type; --to global gives the runs that complete")
	}
	global, err := classic.Synthesise(ctx, system, source.Search.MaxStates)
	if errors.Is(err, classic.ErrNoType) {
		return nil, inexpressible("there is %w; --to global gives a generalised one", err)
	}
	return global, err
}
