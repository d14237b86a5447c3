package conformance

import (
	"context"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/export"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/memory"
	"github.com/bpmnchor/bpmnchor/conformance/internal/verify"
)

// Layout draws the choreographies of a file anew, as BPMN, SVG or PNG. It keeps ids, documentation and vendor
// extensions, and mends what the schema requires. It does not check the choreography, so the verdict is empty.
func Layout(ctx context.Context, options Options, to Format, file File) (output []byte, result *Result) {
	made := guarded(ctx, []File{file}, func(job *memory.Job, files []File) product {
		r := newRecord(options, files...)
		result := run(ctx, job, r, func(ctx context.Context) error { return layOut(ctx, r, to, files[0]) })
		return product{output: r.output.Data, result: result}
	})
	return made.output, made.result
}

func layOut(ctx context.Context, r *record, to Format, file File) error {
	format, err := export.Layout.Find(string(to))
	if err != nil {
		return err
	}
	in, err := input.Parse(ctx, input.File(file))
	if err != nil {
		return err
	}
	r.unchecked = true
	if err := r.configure(ctx, in); err != nil {
		return err
	}
	source := r.source()
	source.Document, source.Redrawn, err = toRedraw(ctx, r, in, to)
	if err != nil {
		return err
	}
	r.output, err = written(format.Layout(ctx, source))
	return err
}

// toRedraw returns the choreographies that get a new diagram. A BPMN file can hold them all, and a picture only one.
func toRedraw(
	ctx context.Context, r *record, in *input.Parsed, to Format,
) (*bpmn.Document, []*bpmn.Collaboration, error) {
	if to == BPMN && r.options.Select == "" && in.Document != nil && len(in.Document.Choreographies) > 0 {
		return in.Document, in.Document.Choreographies, nil
	}
	selection, err := input.Choreography(in, r.options.Select)
	if err != nil {
		return nil, nil, err
	}
	if in.Document != nil {
		return in.Document, []*bpmn.Collaboration{selection.Choreography}, nil
	}
	r.report, err = verify.ReadChoreography(ctx, r.request, selection)
	if err != nil {
		return nil, nil, err
	}
	drawn := r.report.Choreography
	return drawn.Document, []*bpmn.Collaboration{drawn.Element}, nil
}
