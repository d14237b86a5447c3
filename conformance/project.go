package conformance

import (
	"context"

	"github.com/bpmnchor/bpmnchor/conformance/internal/export"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/memory"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
)

// Project turns a choreography or global type into a collaboration (BPMN, SVG, PNG), local types or machines. The
// output is nil unless the choreography can be realised.
func Project(ctx context.Context, options Options, to Format, file File) (output []byte, result *Result) {
	made := guarded(ctx, []File{file}, func(job *memory.Job, files []File) product {
		r := newRecord(options, files...)
		result := run(ctx, job, r, func(ctx context.Context) error { return project(ctx, r, to, files[0]) })
		return product{output: r.output.Data, result: result}
	})
	return made.output, made.result
}

func project(ctx context.Context, r *record, to Format, file File) error {
	format, err := export.Project.Find(string(to))
	if err != nil {
		return err
	}
	in, err := input.Parse(ctx, input.File(file))
	if err != nil {
		return err
	}
	selection, err := input.Choreography(in, r.options.Select)
	if err != nil {
		return err
	}
	if err := r.check(ctx, selection); err != nil {
		return err
	}
	source := r.source()
	if r.options.Participant != "" {
		party, err := model.Participant(&source.Choreography.Cast, r.options.Participant)
		if err != nil {
			return err
		}
		source.Participant = party.Role
	}
	r.withheld = r.report.Realisable != outcome.Yes
	if r.withheld {
		return nil
	}
	r.output, err = written(format.Project(ctx, source))
	return err
}
