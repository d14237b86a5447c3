package conformance

import (
	"context"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Project turns a choreography or global type into a collaboration (BPMN, SVG, PNG), local types or machines. The
// output is nil unless the choreography can be realised.
func Project(ctx context.Context, options Options, to Format, file File) (output []byte, result *Result) {
	result = run(ctx, []File{file}, options, func(ctx context.Context, j *job) error {
		if err := j.checkFormat(to, []Format{BPMN, SVG, PNG, Local, FSM, DOT}); err != nil {
			return err
		}
		in, err := load(file)
		if err != nil {
			return err
		}
		s, err := in.sole(options.Select, true, false)
		if err == nil {
			err = j.check(ctx, s)
		}
		if err != nil {
			return err
		}
		var only cfsm.Role
		if options.Participant != "" {
			party, err := findParty(&j.plan.Cast, options.Participant)
			if err != nil {
				return err
			}
			only = party.Role
		}
		if j.Realisable != Yes {
			j.least = ExitErrors
			return nil
		}
		output, err = j.writeParts(ctx, to, only)
		return err
	})
	return output, result
}

func findParty(cast *meaning.Cast, name string) (*meaning.Party, error) {
	var roles []cfsm.Role
	for _, p := range cast.Parties {
		if roles = append(roles, p.Role); meaning.Key(p.Role) == meaning.Key(name) || slices.Contains(p.IDs, name) {
			return p, nil
		}
	}
	return nil, &bpmn.Error{File: cast.Origin.File, Line: cast.Origin.Line, Cause: fmt.Sprintf("there is no participant %q, only %s", name, meaning.List(roles, "and"))}
}

func (j *job) writeParts(ctx context.Context, to Format, only cfsm.Role) (output []byte, err error) {
	switch {
	case to == Local && j.plan.input.doc == nil:
		return j.writeType(ctx, to, only)
	case to == Local:
		system, err := j.machines(ctx)
		if err != nil {
			return nil, err
		}
		return j.writeLocals(ctx, slices.DeleteFunc(system.Machines, func(m *cfsm.Machine) bool { return only != "" && m.Role != only }))
	case only != "" && (to == FSM || to == DOT):
		return nil, &bpmn.Error{File: j.File, Cause: "machines refer to each other, so they are written together; for one participant use --to local"}
	case to == FSM, to == DOT:
		return j.writeParties(ctx, to)
	}
	doc := j.plan.pools
	if only != "" {
		if doc, err = j.plan.Project(ctx, only, j.plan.plain); err != nil {
			return nil, err
		}
	}
	diagram, err := j.layOut(ctx, doc, doc.Collaborations[0])
	if err != nil {
		return nil, err
	}
	if doc.Diagrams = []*bpmn.Diagram{diagram}; to != BPMN {
		return j.picture(doc, diagram, to)
	}
	return doc.Write()
}
