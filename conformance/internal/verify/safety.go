package verify

import (
	"context"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/diagnose"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
)

// Safety is what the searches have established about a system. The zero value is nothing.
type Safety struct {
	Found cfsm.Verdict
	Proof cfsm.Proof
	// Bound, unless 0, is the buffer bound beyond which nothing is proved.
	Bound int
	// K, unless 0, is the least k for which the machines are k-multiparty compatible.
	K                 int
	SessionCompatible outcome.Answer
	// Cut says that runs with too many tokens were left out, and Silent that no drawn message is ever exchanged.
	Cut, Silent bool
}

// usualK is how far the search for the least k goes, unless the bound is higher. Each k costs a search with buffers
// of that size, which grows exponentially with it.
const usualK = 8

// checkSafety searches for errors, and evaluates the conditions of session compatibility.
func checkSafety(ctx context.Context, request Request, system *model.System) (Safety, []finding.Cause, error) {
	request.Announce("searching for errors")
	search := system.Analysis.Safety(ctx)
	safety := Safety{Found: search.Verdict, Proof: search.Proof, Cut: search.Cut}
	if search.Proof == cfsm.KMultipartyCompatibility {
		safety.K = search.Bound
	}
	if search.Verdict == cfsm.Bounded && !diagnose.IsCrowded(system, search) {
		safety.Bound = search.Bound
	}
	var causes []finding.Cause
	for _, example := range search.Counterexamples {
		causes = append(causes, diagnose.Counterexample(system, example))
	}
	causes = append(causes, diagnose.Inspect(system, search)...)
	if search.Verdict == cfsm.Unknown {
		return safety, causes, search.Limit
	}
	if len(system.Messages) == 0 || request.OnlyErrors && search.Verdict == cfsm.Unsafe {
		return safety, causes, nil
	}
	if diagnose.ExchangesNothing(system, search) {
		safety.Silent = true
		safety.SessionCompatible = outcome.No
		return safety, causes, nil
	}

	compatible, violations, err := checkCompatibility(ctx, request, system)
	causes = append(causes, violations...)
	// The conditions are about messages on FIFO channels, so they can miss a lost signal or a stuck join.
	if search.Verdict == cfsm.Unsafe {
		compatible = outcome.No
	}
	// What lies beyond too many tokens has not been seen, and may break a condition.
	if compatible == outcome.No || !search.Cut {
		safety.SessionCompatible = compatible
	}
	if err != nil || !request.LeastK || system.Machines.Crowds != nil || safety.K > 0 || search.Verdict == cfsm.Unsafe {
		return safety, causes, err
	}

	safety.K, err = system.Analysis.LeastK(ctx, max(request.Search.Bound, usualK))
	if work.IsLimit(err) {
		text := "The search for the least k stopped " + request.Advice(err)
		return safety, append(causes, limitReached(text, system)), nil
	}
	return safety, causes, err
}

// checkCompatibility evaluates the conditions. A limit leaves only this question open, so it is no error.
func checkCompatibility(
	ctx context.Context, request Request, system *model.System,
) (compatible outcome.Answer, causes []finding.Cause, err error) {
	// The conditions are about one machine for each party.
	if overlaps, err := system.Analysis.Overlaps(ctx); overlaps || err != nil {
		return outcome.NotAsked, nil, err
	}
	request.Announce("checking session compatibility")
	violations, err := system.Analysis.Objections(ctx)
	for _, violation := range violations {
		cause := diagnose.Violation(system, violation)
		cause.IsCondition = true
		causes = append(causes, cause)
	}
	switch {
	case len(violations) > 0:
		return outcome.No, causes, nil
	case work.IsLimit(err):
		text := "Session compatibility stayed undecided " + request.Advice(err)
		return outcome.Undecided, []finding.Cause{limitReached(text, system)}, nil
	case err != nil:
		return outcome.Undecided, nil, err
	}
	return outcome.Yes, nil, nil
}

func limitReached(text string, system *model.System) finding.Cause {
	return finding.Alone(finding.New(rule.BoundReached, text, &system.Origin))
}
