package conformance

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/memory"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/verify"
)

// Relation is what a collaboration owes its choreography.
type Relation string

const (
	// Equal asks for the same runs. The zero value stands for it.
	Equal = Relation(match.Equal)
	// Subset lets the collaboration leave out alternatives.
	Subset = Relation(match.Subset)
	// Bisimilar also asks that choices are made at the same points.
	Bisimilar = Relation(match.Bisimilar)
)

// Conform compares the conversation of a collaboration with the runs of a choreography or global type. The last file
// is the choreography and the others are the collaboration; a single file holds both.
func Conform(ctx context.Context, options Options, files ...File) *Result {
	if last := len(files) - 1; last > 1 {
		files = append(sorted(files[:last]), files[last])
	}
	return guarded(ctx, files, func(job *memory.Job, files []File) *Result {
		r := newRecord(options, files...)
		r.participant = options.Participant
		r.relation = options.Relation
		r.report.Conforms = outcome.Undecided
		return run(ctx, job, r, func(ctx context.Context) error { return conform(ctx, r, files) })
	})
}

func conform(ctx context.Context, r *record, files []File) error {
	relation := match.Relation(cmp.Or(r.options.Relation, Equal))
	if !slices.Contains(match.Relations(), relation) {
		return &bpmn.Error{Cause: fmt.Sprintf("there is no relation %q; use equal, subset or bisimilar", relation)}
	}
	inputs, err := parse(ctx, files...)
	if err != nil {
		return err
	}
	actual, agreed, err := input.Pair(inputs, r.options.Select)
	if err != nil {
		return err
	}
	r.use(actual)
	r.agreedFile = agreed.Inputs[0].Name
	if err := r.configure(ctx, inputs...); err != nil {
		return err
	}
	terms := verify.Terms{Relation: relation, Participant: r.options.Participant, Synonyms: r.options.config().Names}
	if r.policy.HasSilences() {
		terms.Accepts = func(f finding.Finding) bool { return r.policy.Accepts(f) != "" }
	}
	r.report, err = verify.Conform(ctx, r.request, terms, r.options.configured(actual), agreed)
	return err
}
