package export

import (
	"context"
	"errors"
	"fmt"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/bpmn/svg"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// renderer writes one diagram of a document.
type renderer func(context.Context, *bpmn.Document, *bpmn.Diagram) ([]byte, []finding.Cause, error)

func writeXML(ctx context.Context, document *bpmn.Document, _ *bpmn.Diagram) ([]byte, []finding.Cause, error) {
	data, err := document.WriteContext(ctx)
	return data, nil, err
}

func writeSVG(ctx context.Context, document *bpmn.Document, diagram *bpmn.Diagram) ([]byte, []finding.Cause, error) {
	data, err := svg.SVGContext(ctx, document, diagram)
	return data, nil, err
}

func writePNG(ctx context.Context, document *bpmn.Document, diagram *bpmn.Diagram) ([]byte, []finding.Cause, error) {
	data, missing, err := svg.PNGContext(ctx, document, diagram)
	if errors.Is(err, svg.ErrTooLarge) {
		return nil, nil, inexpressible("%w; wrap it with --page-width, or use --to svg", err)
	}
	if len(missing) == 0 {
		return data, nil, err
	}
	text := fmt.Sprintf("No font on this machine has the characters %q, so the PNG shows boxes for them. "+
		"Install one, or use --to svg.", string(missing))
	return data, []finding.Cause{finding.Alone(finding.New(rule.Approximation, text))}, err
}

// writeNothing is for the page, which renders its pictures itself.
func writeNothing(context.Context, *bpmn.Document, *bpmn.Diagram) ([]byte, []finding.Cause, error) {
	return nil, nil, nil
}

func convertToBPMN(ctx context.Context, source Source) (Output, error) {
	if c := source.Choreography; c != nil {
		source.Document = c.Document
		source.Redrawn = []*bpmn.Collaboration{c.Element}
		return layoutAsBPMN(ctx, source)
	}
	s, err := derive(ctx, source)
	return s.output(s.xml), err
}

// convertTo makes the writer that shows a model's choreography.
func convertTo(render renderer) Writer {
	return func(ctx context.Context, source Source) (output Output, err error) {
		if c := source.Choreography; c != nil {
			diagram, err := DiagramOf(ctx, source)
			if err != nil {
				return Output{}, err
			}
			output.Data, output.Causes, err = render(ctx, c.Document, diagram)
			return output, err
		}
		s, err := derive(ctx, source)
		output = s.output(nil)
		if err != nil {
			return output, err
		}
		data, causes, err := render(ctx, s.document, s.document.Diagrams[0])
		output.Data = data
		output.Causes = append(output.Causes, causes...)
		return output, err
	}
}

// Derive draws the choreography of a system, for a picture beside its findings.
func Derive(ctx context.Context, source Source) (Output, error) {
	return Write(ctx, Format{Convert: convertToBPMN}, source)
}

// DiagramOf returns the layout of a choreography that was read: that of its file, or else a new one.
func DiagramOf(ctx context.Context, source Source) (*bpmn.Diagram, error) {
	c := source.Choreography
	for _, diagram := range c.Document.Diagrams {
		if diagram.Element == c.Element.ID && len(diagram.Shapes) > 0 {
			return diagram, nil
		}
	}
	return layOut(ctx, source, c.Document, c.Element)
}

// projectTo makes the writer that shows a choreography's pools.
func projectTo(render renderer) Writer {
	return func(ctx context.Context, source Source) (output Output, err error) {
		document := source.Projection.Document
		if source.Participant != "" {
			document, err = source.Choreography.Project(ctx, source.Participant, source.Projection.StateByState)
			if err != nil {
				return Output{}, err
			}
		}
		diagram, err := layOut(ctx, source, document, document.Collaborations[0])
		if err != nil {
			return Output{}, err
		}
		document.Diagrams = []*bpmn.Diagram{diagram}
		output.Data, output.Causes, err = render(ctx, document, diagram)
		return output, err
	}
}

func layOut(ctx context.Context, source Source, document *bpmn.Document, c *bpmn.Collaboration) (*bpmn.Diagram, error) {
	return layout.Diagram(ctx, document, c, float64(source.PageWidth))
}
