package layout

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// margin is left free round the diagram.
const margin = 40

// Diagram draws a choreography or a collaboration of the document. A choreography must have been mended. Unless
// pageWidth is 0, a choreography that is wider continues below, from a point where a single flow passes.
// The only error is the context's.
func Diagram(
	ctx context.Context, doc *bpmn.Document, c *bpmn.Collaboration, pageWidth float64,
) (_ *bpmn.Diagram, err error) {
	stop := halt.On(ctx)
	defer stop.End(&err)
	d := &drawing{
		Diagram: &bpmn.Diagram{Element: c.ID},
		bands:   newBandIndex(doc, c),
		halt:    stop,
		bounds:  map[string]bpmn.Rect{},
	}
	top := float64(margin)
	for graph := range c.Walk {
		top = d.drawNotes(graph.Notes, top)
	}
	if slices.Contains(doc.Choreographies, c) {
		d.drawChoreography(c, top, pageWidth)
	} else {
		d.drawCollaboration(doc, c, top)
	}
	stop.Check()
	for graph := range c.Walk {
		d.drawGroups(doc, graph.Groups)
		d.drawAssociations(graph.Associations)
	}
	return d.Diagram, nil
}

// drawing collects shapes and edges.
type drawing struct {
	*bpmn.Diagram
	bands *bandIndex
	halt  *halt.Point
	// bounds holds where each element has been drawn, by its id.
	bounds map[string]bpmn.Rect
	// messageBelow marks the nodes that a message flow meets from below, so that their labels go above.
	messageBelow map[string]bool
}

func (d *drawing) add(s bpmn.Shape) {
	d.halt.Check()
	d.Shapes = append(d.Shapes, s)
	if isBand := s.Activity != ""; !isBand {
		d.bounds[s.Element] = s.Bounds
	}
}

func (d *drawing) drawChoreography(c *bpmn.Collaboration, top, pageWidth float64) {
	g := d.newGrid(&c.Graph)
	d.arrange([]*grid{g}, nil, pageWidth-2*margin)
	d.drawGrid(g, bpmn.Point{X: margin, Y: top})
}
