package conformance

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/diagnose"
	"github.com/bpmnchor/bpmnchor/conformance/internal/exhibit"
	"github.com/bpmnchor/bpmnchor/conformance/internal/export"
	"github.com/bpmnchor/bpmnchor/conformance/internal/page"
)

// Page renders results as one HTML page that needs nothing else. It has pictures for those that were made with
// [Options.Illustrate].
func Page(results ...*Result) []byte {
	exhibits := make([]*page.Exhibit, len(results))
	for i, r := range results {
		e := *cmp.Or(r.exhibit, &page.Exhibit{})
		e.File = r.File
		e.Name = r.Name
		e.Verdict = r.Status()
		e.Summary = r.Summary()
		e.Passed = r.ExitCode() == ExitPassed
		for _, f := range slices.Concat(r.Findings, r.Silenced) {
			e.Findings = append(e.Findings, pageFinding(f))
		}
		exhibits[i] = &e
	}
	return page.Render(exhibits)
}

func pageFinding(f Finding) page.Finding {
	shown := page.Finding{
		Rule: string(f.Rule), Severity: string(f.Severity), Message: f.Message, Place: f.Location.String(),
		Elements: f.Elements, Consequence: f.Consequence, Reason: f.Reason, Stuck: f.stuck,
	}
	for _, s := range f.Trace {
		stand := exhibit.Stand(s.Participant, s.stands)
		if s.Instance > 0 {
			stand.Instance = diagnose.InstanceName(cfsm.Role(s.Participant), s.Instance)
			stand.Number = s.Instance
		}
		step := page.Step{Text: s.Text, Stand: stand, Flows: s.flows, Element: s.Element}
		if !s.instant && s.Action != Proceed {
			step.Message = fmt.Sprintf(`"%s" from %s to %s`, s.Message, s.From, s.To)
			step.Sent = s.Action == Send
		}
		shown.Steps = append(shown.Steps, step)
	}
	return shown
}

// illustrate gathers the pictures of a record. It derives the choreography if the command has not, and so may be the
// first to know the fidelity.
func illustrate(ctx context.Context, r *record, verdict Verdict) (*page.Exhibit, Fidelity) {
	output := r.output
	var shown *exhibit.Choreography
	if c := r.report.Choreography; c != nil {
		if diagram, err := export.DiagramOf(ctx, r.source()); err == nil {
			shown = &exhibit.Choreography{
				Document: c.Document, Element: c.Element, Diagram: diagram, Counterparts: r.report.Counterparts(),
			}
		}
	} else if output.Derived == nil && r.report.System != nil && verdict != Unknown {
		derived, _ := export.Derive(ctx, r.source()) // without a choreography, the page still has the pools
		output.Derived = derived.Derived
		output.Fidelity = cmp.Or(derived.Fidelity, output.Fidelity)
	}
	if document := output.Derived; document != nil && r.report.Choreography == nil {
		shown = &exhibit.Choreography{
			Document: document, Element: document.Choreographies[0], Diagram: document.Diagrams[0],
		}
	}
	return exhibit.Gather(ctx, r.request.Settings, r.report.System, shown), Fidelity(output.Fidelity)
}
