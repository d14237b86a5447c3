// Package layout places choreographies and collaborations on the page, from left to right and with right angles.
//
// The drawing is a grid. A node's column is the length of the longest path to it. The graph is then taken apart into
// ears: first the main path, then paths that leave what is already placed and return to it or end. Each ear lies
// straight on one row, which is chosen, or inserted, so that it crosses least. An ear leaves and joins its gateways
// vertically, and an edge that closes a loop is an ear of its own. A block-structured graph so has no crossing.
// If some vertical would have to pass through a node, every gateway gets a column to itself, where none can.
package layout

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

const margin = 40

// Diagram draws a choreography or a collaboration of the document. A choreography must have been mended. Unless
// pageWidth is 0, a choreography that is wider continues below, from a point where a single flow passes.
// The only error is the context's.
func Diagram(ctx context.Context, doc *bpmn.Document, c *bpmn.Collaboration, pageWidth float64) (*bpmn.Diagram, error) {
	d := &drawing{stopped: ctx.Err, Diagram: &bpmn.Diagram{Element: c.ID}, cast: newCast(doc, c), bounds: map[string]bpmn.Rect{}}
	var notes []*bpmn.Element
	for g := range c.Walk {
		notes = append(notes, g.Notes...)
	}
	top := d.notes(notes, margin, margin)
	if !slices.Contains(doc.Choreographies, c) {
		d.pools(doc, c, top)
	} else if s := d.newSheet(&c.Graph); d.arrange([]*sheet{s}, nil, pageWidth-2*margin) {
		d.sheet(s, margin, top)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	for g := range c.Walk {
		d.groups(doc, g.Groups)
		d.associations(g.Associations)
	}
	return d.Diagram, nil
}

// drawing collects shapes and edges.
type drawing struct {
	*bpmn.Diagram
	*cast
	stopped func() error
	bounds  map[string]bpmn.Rect
	// fromBelow marks the events that a message flow reaches from below, so that their labels go above.
	fromBelow map[string]bool
	// labelled holds the height of the labels so far where a track passes between two pools.
	labelled map[bpmn.Point]float64
}

func (d *drawing) add(s bpmn.Shape) {
	if d.Shapes = append(d.Shapes, s); s.Activity == "" {
		d.bounds[s.Element] = s.Bounds
	}
}
