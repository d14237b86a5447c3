package verify

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
)

// sides lists the two directions of a comparison.
var sides = []match.Side{match.Actual, match.Agreed}

// differences reports a shortest run for each way in which the sides differ. A difference that the configuration
// accepts must hide no other. So its message is taken out of both sides' runs and they are compared again, until no
// further difference is accepted.
func differences(
	ctx context.Context, c contract, matching *match.Matching, comparison *match.Comparison,
) (causes []finding.Cause, err error) {
	w := wording{contract: c, matching: matching, comparison: comparison}
	if c.Accepts == nil || comparison.Agrees() {
		return w.report(comparison.Only), nil
	}
	required := comparison.Runs
	reported := map[lts.Label]bool{}
	for {
		r, err := compareOnce(ctx, w, required)
		if err != nil {
			return causes, err
		}
		for _, d := range r.aboutAccepted() {
			causes = append(causes, finding.Alone(d.Finding))
			reported[d.Next] = true
		}
		if len(r.accepted) == 0 {
			first := r.firstOpen()
			for _, d := range first {
				if d != nil {
					reported[d.Next] = true
				}
			}
			return slices.Concat(causes, w.report(first), strangers(w, comparison, reported)), nil
		}
		w.hidden = slices.Concat(w.hidden, r.accepted)
		w.comparison, required, err = leaveOut(c.Budget(ctx), comparison, w.hidden)
		if err != nil {
			return causes, err
		}
	}
}

// report words a difference in each direction. An unexpected message and the missing one at the same point are two
// views of one difference.
func (w wording) report(only [2]*lts.Difference) (causes []finding.Cause) {
	for _, side := range sides {
		if only[side] == nil {
			continue
		}
		f := w.difference(side, only[side])
		if len(causes) > 0 && slices.Equal(only[match.Actual].Run, only[side].Run) {
			causes[0].Findings = append(causes[0].Findings, f)
		} else {
			causes = append(causes, finding.Alone(f))
		}
	}
	return causes
}

// round is the differences between two sets of runs that lie behind no other.
type round struct {
	found []difference
	// accepted lists the messages of those that the configuration accepts.
	accepted []lts.Label
}

type difference struct {
	*lts.Difference
	finding.Finding
	side       match.Side
	isAccepted bool
}

// compareOnce finds each message, and the end, that one side requires at some point where the other lacks it.
func compareOnce(ctx context.Context, w wording, required [2]*lts.Nested) (r round, err error) {
	for _, side := range w.directions() {
		runs := required[side]
		for {
			d, err := lts.Compare(w.Budget(ctx), runs, w.comparison.Runs[side.Other()], lts.Included)
			if err != nil {
				return r, err
			}
			if d == nil {
				break
			}
			f := w.difference(side, d)
			isAccepted := w.Accepts(f)
			r.found = append(r.found, difference{Difference: d, Finding: f, side: side, isAccepted: isAccepted})
			if isAccepted && d.Next != lts.Tau && !slices.Contains(r.accepted, d.Next) {
				r.accepted = append(r.accepted, d.Next)
			}
			runs = without(runs, d.Next)
		}
	}
	return r, nil
}

// directions lists the sides whose runs the other must have. Leaving out some alternatives is a subset; having no run
// at all is not.
func (w wording) directions() []match.Side {
	if w.Relation == match.Subset && w.comparison.Runs[match.Actual].Len() > 0 {
		return []match.Side{match.Actual}
	}
	return sides
}

// aboutAccepted lists the differences that no later round can find again: those about an accepted message and, in
// the last round, the accepted ends.
func (r round) aboutAccepted() (list []difference) {
	for _, d := range r.found {
		if slices.Contains(r.accepted, d.Next) || d.isAccepted && len(r.accepted) == 0 {
			list = append(list, d)
		}
	}
	return list
}

// firstOpen is the shortest difference in each direction that is not accepted.
func (r round) firstOpen() (first [2]*lts.Difference) {
	for _, d := range r.found {
		if !d.isAccepted && first[d.side] == nil {
			first[d.side] = d.Difference
		}
	}
	return first
}

// strangers reports the messages that only one side has, and that lie in an accepted alternative.
func strangers(w wording, whole *match.Comparison, reported map[lts.Label]bool) (causes []finding.Cause) {
	for _, side := range w.directions() {
		if len(w.hidden) == 0 {
			break
		}
		unaffected := whole.Runs[side]
		for _, label := range w.hidden {
			unaffected = without(unaffected, label)
		}
		seen := reachableLabels(unaffected)
		for _, label := range whole.Runs[side].Labels() {
			if _, shared := whole.On(side.Other(), label); !shared && !seen[label] && !reported[label] {
				causes = append(causes, finding.Alone(w.stranger(side, label)))
			}
		}
	}
	return causes
}
