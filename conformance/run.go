package conformance

import (
	"context"

	"github.com/bpmnchor/bpmnchor/conformance/internal/export"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/page"
)

// run does a command's work within the time limit, and sums up what that has put in the record. Whatever goes wrong
// becomes a finding.
func run(ctx context.Context, r *record, do func(context.Context) error) *Result {
	result := publish(r, withinLimit(ctx, r.options, do))
	if !r.options.Illustrate {
		return result
	}
	result.exhibit = &page.Exhibit{}
	if result.Verdict == Invalid || result.ExitCode() == ExitBug {
		return result
	}
	// The pictures get time of their own: they are wanted most when the search has run out of it.
	bug := withinLimit(ctx, r.options, func(ctx context.Context) error {
		result.exhibit, result.Fidelity = illustrate(ctx, r, result.Verdict)
		return nil
	})
	if bug != nil {
		return publish(r, bug)
	}
	return result
}

func withinLimit(ctx context.Context, options Options, do func(context.Context) error) error {
	limited, cancel := context.WithTimeout(ctx, options.timeout())
	defer cancel()
	return finding.Guard(func() error { return do(limited) })
}

// written returns an output only if the work that made it has ended well.
func written(output export.Output, err error) (export.Output, error) {
	if err != nil {
		output.Data = nil
	}
	return output, err
}
