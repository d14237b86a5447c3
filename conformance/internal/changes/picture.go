package changes

import (
	"context"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/bpmn/svg"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/verify"
)

// maxNotes keeps the list of changes below a picture smaller than the picture.
const maxNotes = 12

// drawing lists the elements that stand for a message: its flows, or its steps where no flow is drawn.
func (a *alignment) drawing(side Side, m *message) []*cfsm.Origin {
	drawn := m.in[side]
	if a.versions[side].isSystem() && len(drawn.Flows) > 0 {
		return drawn.Flows
	}
	return model.Path(drawn)
}

// Sheet shows the old version above the new one, each in its own layout if it has one, with the changes marked.
func Sheet(ctx context.Context, title string, files [2]string, reports [2]verify.Report, changes []Change) (
	sheet svg.Sheet, err error,
) {
	sheet.Title = title
	for _, side := range sides {
		panel := svg.Panel{Title: [2]string{"Old: ", "New: "}[side] + files[side], Marks: map[string]svg.Mark{}}
		if panel.Document, panel.Diagram, err = diagramOf(ctx, reports[side]); err != nil {
			return sheet, err
		}
		if panel.Diagram == nil {
			panel.Title += " (no diagram)"
		}
		// The graver changes come first, and keep their mark.
		for _, change := range slices.Backward(changes) {
			mark := change.Kind.mark()
			if change.Kind == orderKinds[side] {
				mark = svg.Changed // the message itself is in both versions
			}
			for _, element := range change.At[side] {
				panel.Marks[element.ID] = mark
			}
		}
		sheet.Panels = append(sheet.Panels, panel)
	}
	for _, change := range changes[:min(len(changes), maxNotes)] {
		sheet.Notes = append(sheet.Notes, svg.Note{Mark: change.Kind.mark(), Text: change.Text})
	}
	if len(changes) > maxNotes {
		sheet.Notes = append(sheet.Notes, svg.Note{Text: fmt.Sprintf("The report has %d more.", len(changes)-maxNotes)})
	}
	return sheet, nil
}

func (k Kind) mark() svg.Mark {
	switch k {
	case PartyAdded, MessageAdded, OrderAdded:
		return svg.Added
	case PartyLost, MessageLost, OrderLost:
		return svg.Lost
	default:
		return svg.Changed
	}
}

// diagramOf has no diagram for a text, and for a file that has neither a layout nor a collaboration to lay out.
func diagramOf(ctx context.Context, report verify.Report) (*bpmn.Document, *bpmn.Diagram, error) {
	var doc *bpmn.Document
	var shown *bpmn.Collaboration
	switch {
	case report.Choreography != nil:
		doc, shown = report.Choreography.Document, report.Choreography.Element
	case report.System != nil && len(report.System.Sources) > 0:
		doc, shown = report.System.Sources[0].Document, report.System.Sources[0].Collaboration
	default:
		return nil, nil, nil
	}
	for _, diagram := range doc.Diagrams {
		if len(diagram.Shapes) > 0 && (shown == nil || diagram.Element == shown.ID) {
			return doc, diagram, nil
		}
	}
	if shown == nil {
		return nil, nil, nil
	}
	diagram, err := layout.Diagram(ctx, doc, shown, 0)
	return doc, diagram, err
}
