package conformance

import (
	"cmp"
	"context"

	"github.com/bpmnchor/bpmnchor/conformance/internal/exhibit"
	"github.com/bpmnchor/bpmnchor/conformance/internal/export"
	"github.com/bpmnchor/bpmnchor/conformance/internal/page"
)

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
			Document: document, Element: document.Choreographies[0], Diagram: document.Diagrams[0], Derived: true,
		}
	}
	return exhibit.Gather(ctx, r.request.Settings, r.report.System, shown), Fidelity(output.Fidelity)
}

// illustrateRepair draws the model before and after its repair, if it has one.
func illustrateRepair(ctx context.Context, result *Result) {
	if result.Repair == nil {
		return
	}
	before, after := exhibit.Mended(ctx, result.exhibit.Collaborations, pageFiles(result.Repair))
	result.exhibit.Repair = &page.Repair{Before: before, After: after}
}
