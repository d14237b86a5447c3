package verify

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
)

// differences reports a shortest run for each way in which the sides differ. A difference that the configuration
// accepts must not hide another, so the search goes on without it.
func differences(
	ctx context.Context, c contract, matching *match.Matching, comparison *match.Comparison,
) (causes []finding.Cause, err error) {
	w := wording{contract: c, matching: matching, comparison: comparison}
	// An unexpected message and the missing one at the same point are two views of one difference.
	const firstExcess finding.Topic = "first excess"
	excess := comparison.Only[match.Actual]
	for _, side := range []match.Side{match.Actual, match.Agreed} {
		runs := comparison.Runs[side]
		var accepted []lts.Label
		d := comparison.Only[side]
		for d != nil {
			f := w.difference(side, d)
			cause := finding.Alone(f)
			if c.Policy.Accepts(f) == "" {
				if d == excess {
					cause.Topic = firstExcess
				} else if excess != nil && slices.Equal(excess.Run, d.Run) {
					cause = finding.Under(f, finding.On(firstExcess))
				}
				causes = append(causes, cause)
				break
			}
			causes = append(causes, cause)
			accepted = append(accepted, d.Next)
			runs = without(runs, d.Next)
			d, err = lts.Compare(c.Budget(ctx), runs, comparison.Runs[side.Other()], lts.Included)
			if err != nil {
				return causes, err
			}
		}
		if d == nil && len(accepted) > 0 {
			causes = append(causes, w.strangers(side, accepted)...)
		}
	}
	return causes, nil
}

// without drops a label's edges or, for Tau, the ends.
func without(runs *lts.Nested, label lts.Label) *lts.Nested {
	rest := &lts.Nested{Automaton: &lts.Automaton{}, Blocks: map[lts.Label][]*lts.Nested{}}
	for s, edges := range runs.Edges {
		rest.AddState(runs.Final[s] && label != lts.Tau)
		rest.Edges[s] = slices.DeleteFunc(slices.Clone(edges), func(e lts.Edge) bool { return e.Label == label })
	}
	for block, branches := range runs.Blocks {
		for _, branch := range branches {
			// The end of a branch is not an end of the conversation.
			if label != lts.Tau {
				branch = without(branch, label)
			}
			rest.Blocks[block] = append(rest.Blocks[block], branch)
		}
	}
	return rest
}
