package verify

import (
	"context"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/diagnose"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
)

// realise projects a choreography onto pools, and checks that they are safe and have exactly its runs.
func realise(ctx context.Context, request Request, c *model.Choreography) (Report, error) {
	unenforceable, err := c.UnenforceableContext(ctx)
	report := Report{Choreography: c, Realisable: outcome.Undecided, Causes: diagnose.Remarks(unenforceable)}
	if err != nil {
		return report, err
	}
	if len(c.Stuck) > 0 || len(c.StuckEnds()) > 0 || c.Runs.Len() == 0 {
		report.Safety.Found = cfsm.Unsafe
		report.Realisable = outcome.No
		return report, nil
	}
	request.Announce("projecting the choreography")
	projection, err := model.Project(ctx, request.Settings, c)
	if err != nil {
		return report, err
	}
	report.Projection = projection
	report.System = projection.System

	safety, causes, err := checkSafety(ctx, request, projection.System)
	if c.Crowded != nil && safety.Found == cfsm.Safe {
		// The pools were projected from only some of the runs.
		safety.Found = cfsm.Bounded
		safety.Proof = ""
	}
	report.Safety = safety
	report.Causes = append(report.Causes, causes...)
	if err != nil {
		return report, err
	}
	if safety.Found == cfsm.Unsafe {
		report.Realisable = outcome.No
		return report, nil
	}

	report.Realisable, causes, err = keepsToRuns(ctx, request, projection.System, c)
	report.Causes = append(report.Causes, causes...)
	return report, err
}

// keepsToRuns tells whether the parts together do just what the choreography does.
func keepsToRuns(
	ctx context.Context, request Request, parts *model.System, c *model.Choreography,
) (outcome.Answer, []finding.Cause, error) {
	conversation, err := parts.Conversation(ctx)
	if err != nil {
		return outcome.Undecided, nil, err
	}
	alphabet := match.SameNames(conversation.Interactions, c.Interactions)
	difference, err := alphabet.Difference(request.Budget(ctx), conversation.Runs, c.Runs)
	if err != nil {
		return outcome.Undecided, nil, err
	}
	if difference == nil {
		return outcome.Yes, nil, nil
	}
	f := describeDeparture(c, alphabet, difference)
	illFormed := c.WellFormed(ctx, request.Search.MaxStates)
	if work.IsLimit(illFormed) {
		return outcome.No, nil, illFormed
	}
	// The theory lets the independent messages of a well-formed global type overtake each other.
	if illFormed == nil {
		f.Rule = rule.UnenforceableOrder
	}
	sameTask := func(earlier *finding.Cause) bool {
		return earlier.Findings[0].Rule == rule.UnenforceableOrder && earlier.Findings[0].Element() == f.Element()
	}
	return outcome.Whether(illFormed == nil), []finding.Cause{finding.Under(f, finding.When(sameTask))}, nil
}

// describeDeparture says that the parts do more than the choreography, or less.
func describeDeparture(c *model.Choreography, alphabet *match.Alphabet, d *lts.Difference) finding.Finding {
	const subject = "Participants who each follow their own part "
	action := "finish"
	var at []*cfsm.Origin
	if d.Next != lts.Tau {
		next := alphabet.Interaction(d.Next)
		action = "exchange " + phrase.Messages(next)
		at = slices.Clone(c.Messages[next].Senders)
	}
	at = append(at, &c.Origin)
	f := finding.New(rule.MissingInteraction, subject+"cannot go on as the choreography does.", at...)
	if d.InFirst {
		text := fmt.Sprintf("The participants cannot keep to the choreography by themselves. "+
			"%scan %s, which it does not allow there. "+
			"Add a message that tells them when to go on.", subject, action)
		f = finding.New(rule.UnexpectedInteraction, text, at...)
	}
	f.Trace = diagnose.Exchanges(&c.Cast, alphabet.Run(d.Run))
	return f
}

// agreedRuns returns the runs that a system must have. For a well-formed global type whose order cannot be enforced,
// those are the runs of its projections, in which independent messages overtake each other.
func agreedRuns(ctx context.Context, request Request, c *model.Choreography) (*lts.Nested, error) {
	isType := c.Input.Document == nil
	if !isType || len(c.Unenforceable()) == 0 || c.WellFormed(ctx, request.Search.MaxStates) != nil {
		return c.Runs, ctx.Err()
	}
	projection, err := model.Project(ctx, request.Settings, c)
	if err != nil || projection.System.Analysis.Safety(ctx).Verdict != cfsm.Safe {
		return c.Runs, err
	}
	conversation, err := projection.System.Conversation(ctx)
	if err != nil || conversation.Crossing || !slices.Equal(conversation.Interactions, c.Interactions) {
		return c.Runs, err
	}
	return conversation.Runs, nil
}
