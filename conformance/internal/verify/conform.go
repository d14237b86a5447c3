package verify

import (
	"context"
	"fmt"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/diagnose"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// Terms say what it means to conform.
type Terms struct {
	Relation match.Relation
	// Participant, unless empty, names the only party whose process counts.
	Participant string
	Synonyms    match.Synonyms
	// Accepts, unless nil, tells which differences are accepted, so that the comparison can go on beyond them.
	Accepts func(finding.Finding) bool
}

// contract is a system and the choreography that it must follow.
type contract struct {
	Request
	Terms
	system *model.System
	agreed *model.Choreography
}

// Conform compares the conversation of a system with the runs of a choreography, and checks the system's safety.
func Conform(ctx context.Context, request Request, terms Terms, actual, agreed input.Selection) (Report, error) {
	report, err := ReadChoreography(ctx, request, agreed)
	report.Conforms = outcome.Undecided
	if err != nil {
		return report, err
	}
	report.Choreography.Runs, err = agreedRuns(ctx, request, report.Choreography)
	if err != nil {
		return report, err
	}
	c := contract{Request: request, Terms: terms, agreed: report.Choreography}
	report.System, err = model.ReadNearest(ctx, request.Settings, actual, request.Shared, c.deviation)
	if report.System == nil {
		return report, err
	}
	c.system = report.System
	var rest Report
	switch {
	case c.system.IsGrouped() && !c.comparesRuns():
		return report, &bpmn.Error{Cause: "--participant and --relation bisimilar look at single processes, " +
			`so they cannot be used with those that the configuration lists under "participants"`}
	case terms.Participant != "":
		// The machines of the other pools are not needed, so a limit in building them does not matter.
		rest, err = conformParticipant(ctx, c)
	case err != nil:
		report.Causes = append(report.Causes, diagnose.Remarks(c.system.Remarks)...)
		return report, err
	default:
		rest, err = conformSystem(ctx, c)
	}
	rest.Causes = append(report.Causes, rest.Causes...)
	return rest, err
}

// comparesRuns tells whether only the conversation is compared, and no party's own machine.
func (t Terms) comparesRuns() bool { return t.Participant == "" && t.Relation != match.Bisimilar }

// undecided is the report before anything has been compared.
func (c contract) undecided() Report {
	return Report{System: c.system, Choreography: c.agreed, Conforms: outcome.Undecided}
}

func conformSystem(ctx context.Context, c contract) (Report, error) {
	report := c.undecided()
	safety, causes, err := checkSafety(ctx, c.Request, c.system)
	report.Safety = safety
	report.Causes = append(diagnose.Remarks(c.system.Remarks), causes...)
	if err != nil {
		return report, err
	}
	c.Announce("comparing the runs")
	nearer, err := compareInNearerOrder(ctx, c)
	report.Causes = append(report.Causes, nearer.causes...)
	if err != nil {
		return report, err
	}
	c.system = nearer.system
	report.System = c.system
	conversation, matching, comparison := nearer.conversation, nearer.matching, nearer.comparison
	limit := limitOf(safety, conversation)
	onlyLacks := comparison.Only[match.Actual] == nil && comparison.Only[match.Agreed] != nil
	if onlyLacks && limit != "" {
		text := fmt.Sprintf("The choreography has a run that the collaboration lacks %s. It may have it beyond that.",
			limit)
		report.Causes = append(report.Causes, finding.Alone(finding.New(rule.BoundReached, text)))
		return report, nil
	}

	report.Comparison = comparison
	report.Conforms = outcome.Whether(comparison.Agrees())
	causes, err = differences(ctx, c, matching, comparison)
	report.Causes = append(report.Causes, causes...)
	if unlike := matching.Markers(comparison); len(unlike) > 0 {
		report.Conforms = outcome.No
		report.Causes = append(report.Causes, unlike...)
	}
	if err != nil || report.Conforms == outcome.No {
		return report, err
	}
	if !conversation.Crossing {
		report.Causes = append(report.Causes, unenforcedOrders(c, comparison)...)
	}
	if c.Relation == match.Bisimilar {
		report.Conforms, causes, err = systemChoosesAlike(ctx, c, comparison, conversation)
		report.Causes = append(report.Causes, causes...)
	}
	if report.Conforms == outcome.Yes && conversation.InTurn && conversation.Bound == 0 {
		text := fmt.Sprintf("The runs were compared only %s. "+
			"More can run side by side, and may break the choreography.", limit)
		report.Causes = append(report.Causes, limitReached(text, c.system))
	}
	if report.Conforms == outcome.Yes && conversation.Bound > 0 {
		text := fmt.Sprintf("The runs were compared only %s. More can pile up, and may break the choreography. "+
			"Try a higher --bound, or let the sender wait for a reply.", limit)
		report.Causes = append(report.Causes, limitReached(text, c.system))
	}
	report.ConformsWithinBound = report.Conforms == outcome.Yes && (limit != "" || safety.Found == cfsm.Bounded)
	return report, err
}

// limitOf says which of a system's runs its conversation covers, or is empty if it covers them all.
func limitOf(safety Safety, conversation *cfsm.Conversation) string {
	switch {
	case conversation.Bound > 0:
		return fmt.Sprintf("while at most %d messages wait on a channel", conversation.Bound)
	case conversation.InTurn:
		return fmt.Sprintf("while no pool has more than %d of its instances running", conversation.Instances)
	case safety.Cut:
		return "while only a few tokens wait for one node"
	}
	return ""
}
