package conformance

import (
	"cmp"
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/bpmnchor/bpmnchor/conformance/internal/memory"
)

// CheckEach checks each file by itself, in parallel. The results are in the order of the files. If the files refer
// to one another's messages, one result has a note that says so.
func CheckEach(ctx context.Context, options Options, files ...File) []*Result {
	results := inParallel(files, func(file File) []*Result {
		return guarded(ctx, []File{file}, func(job *memory.Job, alone []File) []*Result {
			return check(ctx, job, options, alone, len(files) > 1)
		})
	})
	suggestTogether(options, results)
	return results
}

// ConformEach checks pairs in parallel. What the options set overrides what a pair does.
func ConformEach(ctx context.Context, options Options, pairs ...Pair) []*Result {
	return inParallel(pairs, func(pair Pair) []*Result {
		own := options
		own.Relation = cmp.Or(options.Relation, pair.Relation)
		own.Participant = cmp.Or(options.Participant, pair.Participant)
		own.Select = cmp.Or(options.Select, pair.Select)
		files := make([]File, len(pair.Files))
		for i, name := range pair.Files {
			files[i].Name = name
		}
		return []*Result{Conform(ctx, own, files...)}
	})
}

// inParallel collects the results of work on items, in their order.
func inParallel[T any](items []T, do func(T) []*Result) []*Result {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	results := make([][]*Result, len(items))
	for i, item := range items {
		group.Go(func() error {
			results[i] = do(item)
			return nil
		})
	}
	_ = group.Wait() // the work has no errors, only findings
	return slices.Concat(results...)
}
