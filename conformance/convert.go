package conformance

import (
	"context"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/export"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/memory"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
)

// Convert derives the choreography of the files, which are one system, and returns it or an earlier stage in the
// given format. A choreography or global type is taken as it is. The output is nil if nothing can be written.
func Convert(ctx context.Context, options Options, to Format, files ...File) (output []byte, result *Result) {
	made := guarded(ctx, sorted(files), func(job *memory.Job, files []File) product {
		return converted(ctx, job, options, to, files)
	})
	return made.output, made.result
}

func converted(ctx context.Context, job *memory.Job, options Options, to Format, files []File) product {
	format, unknown := export.Convert.Find(string(to))
	options.Illustrate = options.Illustrate || format.IsPage
	r := newRecord(options, files...)
	result := run(ctx, job, r, func(ctx context.Context) error {
		if unknown != nil {
			return unknown
		}
		return convert(ctx, r, format, files)
	})
	output := r.output.Data
	// A page still shows the findings if there is no choreography to draw.
	if format.IsPage && !r.withheld && result.ExitCode() <= ExitErrors {
		output = Page(result)
	}
	if output == nil || result.ExitCode() > ExitErrors {
		result.Fidelity = ""
		return product{result: result}
	}
	return product{output: output, result: result}
}

func convert(ctx context.Context, r *record, format export.Format, files []File) error {
	inputs, err := parse(ctx, files...)
	if err != nil {
		return err
	}
	selection, err := input.One(inputs, r.options.Select)
	if err != nil {
		return err
	}
	if err := r.check(ctx, selection); err != nil {
		return err
	}
	safety := r.report.Safety
	r.withheld = r.options.Strict && safety.SessionCompatible != outcome.Yes
	nothingToDraw := r.report.System != nil && len(r.report.System.Messages) == 0
	if r.withheld || format.IsPage && nothingToDraw {
		return nil
	}
	if safety.Found == cfsm.Unsafe && len(selection.Sources) > 1 {
		r.output, err = writeProject(ctx, r, format, selection)
	} else {
		r.output, err = written(export.Write(ctx, format, r.source()))
	}
	return err
}
