package ambiguity

import (
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
)

// layout reads hints from the diagram.
type layout struct {
	collaboration *collab.Collaboration
	// lines is filled on first use, since most models have no question for it.
	lines map[collab.Ref][]bpmn.Point
}

// samePosition is the distance in pixels up to which two flows dock at one point. Tools round their coordinates.
const samePosition = 1

// arrivesFirst tells whether, in the direction of work, a flow arrives at the node before any leaves it.
func (l *layout) arrivesFirst(n *flow.Node, messages []*collab.Message) (first, known bool) {
	if l.lines == nil {
		l.lines = waypoints(l.collaboration)
	}
	arrives, leaves := math.Inf(1), math.Inf(1)
	for _, m := range messages {
		for _, f := range m.Flows {
			switch line := l.lines[f.Ref]; {
			case len(line) == 0:
			case f.To.Node == n:
				arrives = min(arrives, line[len(line)-1].X)
			case f.From.Node == n:
				leaves = min(leaves, line[0].X)
			}
		}
	}
	gap := math.Abs(arrives - leaves)
	return arrives < leaves, gap > samePosition && !math.IsInf(gap, 0)
}

// waypoints maps each flow to its line, turned so that work runs along X.
func waypoints(c *collab.Collaboration) map[collab.Ref][]bpmn.Point {
	lines := map[collab.Ref][]bpmn.Point{}
	for _, s := range c.Sources {
		for _, d := range s.Diagrams {
			vertical := slices.ContainsFunc(d.Shapes, func(shape bpmn.Shape) bool {
				return shape.Vertical && shape.Bounds.Height > shape.Bounds.Width && c.IsPool(s.Document, shape.Element)
			})
			for _, e := range d.Edges {
				line := e.Points
				if vertical {
					line = transposed(line)
				}
				lines[collab.Ref{Doc: s.Document, ID: e.Element}] = line
			}
		}
	}
	return lines
}

func transposed(line []bpmn.Point) []bpmn.Point {
	turned := make([]bpmn.Point, len(line))
	for i, p := range line {
		turned[i] = bpmn.Point{X: p.Y, Y: p.X}
	}
	return turned
}
