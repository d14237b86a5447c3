package conformance

import (
	"context"

	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/memory"
)

// Check decides safety and session compatibility, and for a choreography or global type whether it can be realised.
// One file gives a result for each model in it. Several files are joined into one system, and give one result.
func Check(ctx context.Context, options Options, files ...File) []*Result {
	return guarded(ctx, files, func(job *memory.Job, files []File) []*Result { return check(ctx, job, options, files) })
}

func check(ctx context.Context, job *memory.Job, options Options, files []File) []*Result {
	// Reading the files counts towards the time limit of their first model.
	var further []input.Selection
	first := newRecord(options, files...)
	results := []*Result{run(ctx, job, first, func(ctx context.Context) error {
		inputs, err := parse(ctx, files...)
		if err != nil {
			return err
		}
		selections, err := input.Each(inputs, options.Select)
		if err != nil {
			return err
		}
		further = selections[1:]
		return first.check(ctx, selections[0])
	})}
	for _, selection := range further {
		r := newRecord(options, files...)
		result := run(ctx, job, r, func(ctx context.Context) error { return r.check(ctx, selection) })
		results = append(results, result)
	}
	return results
}
