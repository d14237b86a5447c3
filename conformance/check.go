package conformance

import (
	"context"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/memory"
)

// Check decides safety and session compatibility, and for a choreography or global type whether it can be realised.
// One file gives a result for each model in it. Several files are joined into one system, and give one result,
// whatever their order.
func Check(ctx context.Context, options Options, files ...File) []*Result {
	return guarded(ctx, sorted(files), func(job *memory.Job, files []File) []*Result {
		return check(ctx, job, options, files, false)
	})
}

// check can also leave the ties of a single file in its first result.
func check(ctx context.Context, job *memory.Job, options Options, files []File, withTies bool) []*Result {
	var ties *meaning.Ties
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
		if sources := selections[0].Sources; withTies && len(sources) > 0 {
			if ties, err = options.tiesOf(ctx, sources[0]); err != nil {
				return err
			}
		}
		return first.checkAndSuggest(ctx, selections[0])
	})}
	results[0].ties = ties
	for _, selection := range further {
		r := newRecord(options, files...)
		result := run(ctx, job, r, func(ctx context.Context) error { return r.checkAndSuggest(ctx, selection) })
		results = append(results, result)
	}
	return results
}
