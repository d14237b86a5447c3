package draft

import (
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// End is one of the two ends of a flow.
type End bool

// The ends.
const (
	Tail End = false
	Head End = true
)

// Distances tells how far each drawn element is from an end of the flow. It is empty if the flow is not drawn.
func (f *Flow) Distances(end End) map[Ref]float64 {
	for _, diagram := range f.source.Diagrams {
		at := slices.IndexFunc(diagram.Edges, func(e bpmn.Edge) bool { return e.Element == f.Flow.ID })
		if at < 0 || len(diagram.Edges[at].Points) == 0 {
			continue
		}
		points := diagram.Edges[at].Points
		point := points[0]
		if end == Head {
			point = points[len(points)-1]
		}
		return distancesFrom(bpmn.Rect{X: point.X, Y: point.Y}, f.File, diagram)
	}
	return nil
}

// Distances tells how far each drawn element is from the step. It is empty if the step is not drawn.
func (s *Step) Distances() map[Ref]float64 {
	isItsShape := func(shape bpmn.Shape) bool { return shape.Element == s.ID }
	for _, diagram := range s.source.Diagrams {
		if at := slices.IndexFunc(diagram.Shapes, isItsShape); at >= 0 {
			return distancesFrom(diagram.Shapes[at].Bounds, s.File, diagram)
		}
	}
	return nil
}

func distancesFrom(box bpmn.Rect, file string, diagram *bpmn.Diagram) map[Ref]float64 {
	distances := make(map[Ref]float64, len(diagram.Shapes))
	for _, shape := range diagram.Shapes {
		other := shape.Bounds
		across := max(0, other.X-box.X-box.Width, box.X-other.X-other.Width)
		down := max(0, other.Y-box.Y-box.Height, box.Y-other.Y-other.Height)
		distances[Ref{file, shape.Element}] = math.Hypot(across, down)
	}
	return distances
}

// Documents returns the edited documents, without the shapes of the steps that must be placed anew.
func (d *Draft) Documents() (documents []*bpmn.Document) {
	for _, source := range d.Sources {
		document := new(*source.Document)
		hasMoved := func(shape bpmn.Shape) bool { return slices.Contains(d.moved, Ref{document.File, shape.Element}) }
		document.Diagrams = slices.Clone(document.Diagrams)
		for i, diagram := range document.Diagrams {
			document.Diagrams[i] = new(*diagram)
			document.Diagrams[i].Shapes = slices.DeleteFunc(slices.Clone(diagram.Shapes), hasMoved)
		}
		documents = append(documents, document)
	}
	return documents
}
