package conformance

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/bpmn/svg"
)

// writePlan writes a choreography that was read. A picture keeps the file's own layout if it has one.
func (j *job) writePlan(ctx context.Context, to Format) ([]byte, error) {
	if to == BPMN {
		return j.redraw(ctx, j.plan.doc, []*bpmn.Collaboration{j.plan.choreography}, to)
	}
	d, err := j.diagramOf(ctx, j.plan.doc, j.plan.choreography)
	if err != nil {
		return nil, err
	}
	return j.picture(j.plan.doc, d, to)
}

func (j *job) diagramOf(ctx context.Context, doc *bpmn.Document, c *bpmn.Collaboration) (*bpmn.Diagram, error) {
	if at := slices.IndexFunc(doc.Diagrams, func(d *bpmn.Diagram) bool { return d.Element == c.ID && len(d.Shapes) > 0 }); at >= 0 {
		return doc.Diagrams[at], nil
	}
	return j.layOut(ctx, doc, c)
}

func (j *job) layOut(ctx context.Context, doc *bpmn.Document, c *bpmn.Collaboration) (*bpmn.Diagram, error) {
	return layout.Diagram(ctx, doc, c, float64(j.options.PageWidth))
}

func (j *job) picture(doc *bpmn.Document, d *bpmn.Diagram, to Format) ([]byte, error) {
	if to != PNG {
		return svg.SVG(doc, d), nil
	}
	data, missing, err := svg.PNG(doc, d)
	if errors.Is(err, svg.ErrTooLarge) {
		return nil, inexpressible{fmt.Errorf("%w; wrap it with --page-width, or use --to svg", err)}
	}
	if len(missing) > 0 {
		j.add(j.finding(Approximation, fmt.Sprintf("No font on this machine has the characters %q, so the PNG shows boxes for them. Install one, or use --to svg.", string(missing))))
	}
	return data, err
}
