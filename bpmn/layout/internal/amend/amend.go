package amend

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// Diagrams returns copies of after's diagrams that show its elements.
func Diagrams(stop *halt.Point, before, after *bpmn.Document) (diagrams []*bpmn.Diagram) {
	stop.Check()
	e := edit{before: newModel(before), after: newModel(after)}
	originals := map[string][]*bpmn.Diagram{}
	for _, d := range before.Diagrams {
		originals[d.Element] = append(originals[d.Element], d)
	}
	for _, d := range after.Diagrams {
		// Several diagrams of one element are matched in their order.
		original := d
		if left := originals[d.Element]; len(left) > 0 {
			original, originals[d.Element] = left[0], left[1:]
		}
		diagrams = append(diagrams, e.amend(stop, original, d))
	}
	return diagrams
}

func (e edit) amend(stop *halt.Point, original, edited *bpmn.Diagram) *bpmn.Diagram {
	p := newPlane(e, original, edited)
	for _, layer := range p.editedLayers() {
		s := p.load(stop, layer)
		faults := s.census()
		s.tradePlaces()
		s.resize()
		s.inheritRoutes()
		s = s.placeAll()
		s.tidy(faults)
		p.store(s)
	}
	p.Shapes = slices.DeleteFunc(p.Shapes, func(s bpmn.Shape) bool { return e.removed(s.Element) })
	p.Edges = slices.DeleteFunc(p.Edges, func(l bpmn.Edge) bool { return e.removed(l.Element) || p.lost[l.Element] })
	return p.Diagram
}
