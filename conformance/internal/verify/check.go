package verify

import (
	"context"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/diagnose"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
)

// Request says what to verify, beside the model itself.
type Request struct {
	work.Settings
	Shared []meaning.SharedDecision
	// LeastK also asks for the least k for which the machines are k-multiparty compatible.
	LeastK bool
	// OnlyErrors leaves out, for an unsafe system, all that takes a further search.
	OnlyErrors bool
	// Style is how a global type is drawn as a choreography.
	Style meaning.Style
}

// Report is what has been read and found.
type Report struct {
	// System is the machines that were verified, and Choreography the choreography that was read. Either may be nil.
	System       *model.System
	Choreography *model.Choreography
	// Projection is set once a choreography has been projected to see whether it can be realised.
	Projection *model.Projection
	// Comparison is set once the system's runs have been compared with the choreography's.
	Comparison *match.Comparison

	Safety               Safety
	Realisable, Conforms outcome.Answer
	// ConformsWithinBound says that a Yes covers only the runs within a bound.
	ConformsWithinBound bool
	Causes              []finding.Cause
}

// Counterparts holds the system's message for each of the choreography's that was matched with one.
func (r Report) Counterparts() map[cfsm.Interaction]*meaning.Message {
	if r.Comparison == nil {
		return nil
	}
	counterparts := map[cfsm.Interaction]*meaning.Message{}
	for n, message := range r.Comparison.Messages[match.Agreed] {
		counterparts[message] = r.System.Messages[r.Comparison.Interaction(r.Comparison.Labels[match.Agreed][n])]
	}
	return counterparts
}

// Check verifies a system, or tells whether a choreography can be realised.
func Check(ctx context.Context, request Request, selection input.Selection) (Report, error) {
	if selection.IsGlobal() {
		report, err := ReadChoreography(ctx, request, selection)
		if err != nil {
			return report, err
		}
		realisation, err := realise(ctx, request, report.Choreography)
		realisation.Causes = append(report.Causes, realisation.Causes...)
		return realisation, err
	}
	return CheckNearest(ctx, request, selection, nil)
}

// CheckNearest verifies a system, under the reading of its drawing that deviates least. The deviation may be nil.
func CheckNearest(
	ctx context.Context, request Request, selection input.Selection, deviation model.Deviation,
) (Report, error) {
	var report Report
	system, err := model.ReadNearest(ctx, request.Settings, selection, request.Shared, deviation)
	if system != nil {
		report = Report{System: system, Causes: diagnose.Remarks(system.Remarks)}
	}
	if err != nil {
		return report, err
	}
	safety, causes, err := checkSafety(ctx, request, system)
	if !request.OnlyErrors {
		offerSharedDecisions(ctx, request, selection, causes)
	}
	report.Safety = safety
	report.Causes = append(report.Causes, causes...)
	return report, err
}

// ReadChoreography plays a choreography or global type, and reports only what shows in that.
func ReadChoreography(ctx context.Context, request Request, selection input.Selection) (Report, error) {
	choreography, err := model.ReadChoreography(ctx, request.Settings, selection, request.Style)
	if choreography == nil {
		return Report{}, err
	}
	return Report{Choreography: choreography, Causes: diagnose.Choreography(choreography)}, err
}
