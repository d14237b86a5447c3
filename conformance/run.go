package conformance

import (
	"context"

	"github.com/bpmnchor/bpmnchor/conformance/internal/export"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/memory"
	"github.com/bpmnchor/bpmnchor/conformance/internal/page"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
)

// guard is shared by all calls, as the heap is.
var guard = memory.NewGuard(memory.Runtime{})

// guarded does all the work of a call under the guard. That may start it anew, so each attempt gets the files unread.
func guarded[T any](ctx context.Context, files []File, do func(*memory.Job, []File) T) T {
	held := make([]input.Held, len(files))
	var size int64
	for i, file := range files {
		held[i] = input.File(file).Hold(ctx)
		size += held[i].Size
	}
	return memory.Run(ctx, guard, size, func(job *memory.Job) T {
		unread := make([]File, len(held))
		for i, h := range held {
			unread[i] = File(h.File())
		}
		return do(job, unread)
	})
}

// product is what a command that writes returns.
type product struct {
	output []byte
	result *Result
}

// run does a command's work within the limits, and sums up what that has put in the record. Whatever goes wrong
// becomes a finding.
func run(ctx context.Context, job *memory.Job, r *record, do func(context.Context) error) *Result {
	result := publish(r, withinLimit(ctx, job, r.options, do))
	if !r.options.Illustrate {
		return result
	}
	result.exhibit = &page.Exhibit{}
	if result.Verdict == Invalid || result.ExitCode() == ExitBug {
		return result
	}
	// The pictures get time of their own: they are wanted most when the search has run out of it.
	bug := withinLimit(ctx, job, r.options, func(ctx context.Context) error {
		result.exhibit, result.Fidelity = illustrate(ctx, r, result.Verdict)
		illustrateRepair(ctx, result)
		return nil
	})
	if bug != nil && !work.IsLimit(bug) {
		return publish(r, bug)
	}
	return result
}

func withinLimit(ctx context.Context, job *memory.Job, options Options, do func(context.Context) error) error {
	timed, cancel := context.WithTimeout(ctx, options.timeout())
	defer cancel()
	limited, end := job.Stage(timed)
	defer end()
	return finding.Guard(func() error { return do(limited) })
}

// written returns an output only if the work that made it has ended well.
func written(output export.Output, err error) (export.Output, error) {
	if err != nil {
		output.Data = nil
	}
	return output, err
}
