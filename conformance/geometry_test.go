package conformance_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

func overlap(a, b bpmn.Rect) bool {
	return a.X < b.X+b.Width && b.X < a.X+a.Width && a.Y < b.Y+b.Height && b.Y < a.Y+a.Height
}

func encloses(a, b bpmn.Rect) bool {
	return a.X <= b.X && a.Y <= b.Y && b.X+b.Width <= a.X+a.Width && b.Y+b.Height <= a.Y+a.Height
}

func span(p, q bpmn.Point) bpmn.Rect {
	return bpmn.Rect{X: min(p.X, q.X), Y: min(p.Y, q.Y), Width: math.Abs(p.X - q.X), Height: math.Abs(p.Y - q.Y)}
}

// box is something that nothing may touch, unless it is a container and that lies in it.
type box struct {
	name      string
	container bool
	bpmn.Rect
}

func (b box) obstructs(r bpmn.Rect) bool {
	contained := b.container && encloses(b.Rect, r)
	return overlap(r, b.Rect) && !contained
}

// segment is a straight piece of a sequence flow.
type segment struct {
	*bpmn.Flow
	bpmn.Rect
}

// inspection lists the faults of a diagram's sequence flows and shapes, and counts the crossings.
type inspection struct {
	faults    []string
	crossings int

	nodes    map[string]*bpmn.Node
	undrawn  map[string]*bpmn.Flow
	bounds   map[string]bpmn.Rect
	boxes    []box
	segments []segment
}

func inspectDiagram(doc *bpmn.Document, d *bpmn.Diagram) *inspection {
	in := &inspection{
		nodes:   map[string]*bpmn.Node{},
		undrawn: map[string]*bpmn.Flow{},
		bounds:  map[string]bpmn.Rect{},
	}
	for _, g := range drawnGraphs(doc, d) {
		for _, f := range g.Flows {
			in.undrawn[f.ID] = f
		}
		for _, n := range g.Nodes {
			in.nodes[n.ID] = n
		}
	}
	in.addShapes(d)
	in.addFlows(d)
	for id := range in.undrawn {
		in.fault(id + " is not drawn")
	}
	for id := range in.nodes {
		if in.bounds[id].Width == 0 {
			in.fault(id + " is not drawn")
		}
	}
	in.checkBoxes()
	in.checkSegments()
	return in
}

// drawnGraphs lists the diagram's choreography or else all processes, with what is nested in them.
func drawnGraphs(doc *bpmn.Document, d *bpmn.Diagram) (graphs []*bpmn.Graph) {
	for _, c := range doc.Choreographies {
		if c.ID == d.Element {
			graphs = slices.AppendSeq(graphs, c.Walk)
		}
	}
	if len(doc.Choreographies) == 0 {
		for _, p := range doc.Processes {
			graphs = slices.AppendSeq(graphs, p.Walk)
		}
	}
	return graphs
}

func (in *inspection) fault(text string) { in.faults = append(in.faults, text) }

func (in *inspection) addLabel(element string, label bpmn.Rect) {
	if label.Width > 0 {
		in.boxes = append(in.boxes, box{name: "label of " + element, Rect: label})
	}
}

func (in *inspection) addShapes(d *bpmn.Diagram) {
	// A viewer puts an envelope and its name beside a band. The file has no shape for them, so this is their room.
	const envelopeWidth, envelopeHeight = 94, 70
	for _, s := range d.Shapes {
		if isBand := s.Activity != ""; !isBand {
			in.bounds[s.Element] = s.Bounds
			container := s.Expanded || in.nodes[s.Element] == nil
			in.boxes = append(in.boxes, box{name: s.Element, container: container, Rect: s.Bounds})
		}
		in.addLabel(s.Element, s.Label)
		if !s.Envelope {
			continue
		}
		room := bpmn.Rect{Width: envelopeWidth, Height: envelopeHeight}
		room.X = s.Bounds.X + s.Bounds.Width/2 - envelopeWidth/2
		room.Y = s.Bounds.Y + s.Bounds.Height
		if strings.HasPrefix(string(s.Band), "top") {
			room.Y = s.Bounds.Y - envelopeHeight
		}
		in.boxes = append(in.boxes, box{name: "envelope of " + s.Activity, Rect: room})
	}
}

func (in *inspection) addFlows(d *bpmn.Diagram) {
	touches := func(node string, p bpmn.Point) bool { return encloses(in.bounds[node], span(p, p)) }
	for _, e := range d.Edges {
		f := in.undrawn[e.Element]
		if f == nil {
			continue
		}
		delete(in.undrawn, e.Element)
		in.addLabel(e.Element, e.Label)
		for i := 1; i < len(e.Points); i++ {
			in.segments = append(in.segments, segment{f, span(e.Points[i-1], e.Points[i])})
		}
		if !touches(f.Source, e.Points[0]) || !touches(f.Target, e.Points[len(e.Points)-1]) {
			in.fault(f.ID + " does not touch its ends")
		}
	}
}

func (in *inspection) checkBoxes() {
	for i, a := range in.boxes {
		for _, b := range in.boxes[:i] {
			attached := in.nodes[a.name] != nil && in.nodes[a.name].Host == b.name
			if b.obstructs(a.Rect) && !attached {
				in.fault(a.name + " overlaps " + b.name)
			}
		}
	}
}

func (in *inspection) checkSegments() {
	// A line has no area, so two on top of each other overlap only if one is given some.
	const margin = 0.1
	for i, s := range in.segments {
		if s.Width > 0 && s.Height > 0 {
			in.fault(s.ID + " is slanted")
		}
		for _, b := range in.boxes {
			if b.obstructs(s.Rect) {
				in.fault(s.ID + " passes through " + b.name)
			}
		}
		thick := bpmn.Rect{X: s.X - margin, Y: s.Y - margin, Width: s.Width + 2*margin, Height: s.Height + 2*margin}
		for _, other := range in.segments[:i] {
			switch {
			case in.mayMeet(s.Flow, other.Flow):
			case overlap(s.Rect, other.Rect):
				in.crossings++
			case overlap(thick, other.Rect):
				in.fault(s.ID + " runs along " + other.ID)
			}
		}
	}
}

// mayMeet excuses flows that share an end, and those from a boundary event.
func (in *inspection) mayMeet(a, b *bpmn.Flow) bool {
	shareAnEnd := a.Source == b.Source || a.Target == b.Target
	return shareAnEnd || in.nodes[a.Source].Host != "" || in.nodes[b.Source].Host != ""
}

// wellDrawn fails for any fault in a file's diagrams, and returns their crossings.
func wellDrawn(t *testing.T, xml []byte, context string) (crossings int) {
	t.Helper()
	doc := parsed(t, xml)
	require.NotEmpty(t, doc.Diagrams)
	found := inspectDiagram(doc, doc.Diagrams[0])
	assert.Empty(t, found.faults, context)
	return found.crossings
}

// randomChoreography is a tree of any nodes with names of any length, and more flows between any two of them.
func randomChoreography(random *rand.Rand) string {
	size := 2 + random.IntN(14)
	name := func() string { return strings.Repeat("Größe~注文~", random.IntN(4)) + "x" }
	text := "choreography Plan\nn0=start \"Begin here\"\n"
	for n := 1; n < size; n++ {
		kind := anyOf(random, "A>B:"+name(), "B>C:"+name()+" C>B:"+name(), "xor", "and", "end", "catch/timer")
		text += fmt.Sprintf("n%d=%s \"%s\"\n", n, kind, strings.ReplaceAll(name(), "~", " "))
		text += fmt.Sprintf("n%d -> n%d\n", max(0, n-1-random.IntN(3)), n)
	}
	for range random.IntN(size) {
		text += fmt.Sprintf("n%d -%s-> n%d\n", random.IntN(size), name(), random.IntN(size))
	}
	return text
}

func TestAnyGraphIsLaidOutWithoutOverlap(t *testing.T) {
	t.Parallel()
	for seed := range seeds(300) {
		random := rand.New(rand.NewPCG(seed, 2))
		text := randomChoreography(random)
		options := conformance.Options{PageWidth: anyOf(random, 0, 700)}
		xml, result := conformance.Layout(t.Context(), options, conformance.BPMN, sketched(text))
		require.NotNil(t, xml, result.Findings)
		wellDrawn(t, xml, text)
	}
}

func TestLongDiagramsWrapToThePage(t *testing.T) {
	t.Parallel()
	model := sketched(sketch.Family("choices", 6).Sketch())
	xml, _ := conformance.Convert(t.Context(), conformance.Options{PageWidth: 1000}, conformance.BPMN, model)
	assert.Zero(t, wellDrawn(t, xml, "wrapped"))
	for _, e := range parsed(t, xml).Diagrams[0].Edges {
		for _, p := range e.Points {
			assert.LessOrEqual(t, p.X, 1000.0)
		}
	}
}
