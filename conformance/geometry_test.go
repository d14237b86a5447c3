package conformance_test

import (
	"fmt"
	"maps"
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
	return bpmn.Rect{X: min(p.X, q.X), Y: min(p.Y, q.Y), Width: max(p.X-q.X, q.X-p.X), Height: max(p.Y-q.Y, q.Y-p.Y)}
}

// box is something that nothing may touch, unless it is a container and that lies in it.
type box struct {
	name      string
	container bool
	bpmn.Rect
}

// geometry lists the faults of a diagram's sequence flows and shapes, and counts the crossings.
func geometry(doc *bpmn.Document, d *bpmn.Diagram) (faults []string, crossings int) {
	flows, nodes := map[string]*bpmn.Flow{}, map[string]*bpmn.Node{}
	var graphs []*bpmn.Graph
	for _, c := range doc.Choreographies {
		if c.ID == d.Element {
			graphs = slices.AppendSeq(graphs, c.Walk)
		}
	}
	for _, p := range doc.Processes {
		if len(doc.Choreographies) == 0 {
			graphs = slices.AppendSeq(graphs, p.Walk)
		}
	}
	for _, g := range graphs {
		for _, f := range g.Flows {
			flows[f.ID] = f
		}
		for _, n := range g.Nodes {
			nodes[n.ID] = n
		}
	}
	var boxes []box
	bounds := map[string]bpmn.Rect{}
	for _, s := range d.Shapes {
		if s.Activity == "" {
			bounds[s.Element], boxes = s.Bounds, append(boxes, box{s.Element, s.Expanded || nodes[s.Element] == nil, s.Bounds})
		}
		if s.Label.Width > 0 {
			boxes = append(boxes, box{"label of " + s.Element, false, s.Label})
		}
		if room := (bpmn.Rect{X: s.Bounds.X + s.Bounds.Width/2 - 47, Y: s.Bounds.Y + s.Bounds.Height, Width: 94, Height: 70}); s.Envelope {
			if strings.HasPrefix(string(s.Band), "top") {
				room.Y = s.Bounds.Y - room.Height
			}
			boxes = append(boxes, box{"envelope of " + s.Activity, false, room})
		}
	}
	type segment struct {
		*bpmn.Flow
		bpmn.Rect
	}
	var segments []segment
	for _, e := range d.Edges {
		f := flows[e.Element]
		if f == nil {
			continue
		}
		if delete(flows, e.Element); e.Label.Width > 0 {
			boxes = append(boxes, box{"label of " + e.Element, false, e.Label})
		}
		for i := 1; i < len(e.Points); i++ {
			segments = append(segments, segment{f, span(e.Points[i-1], e.Points[i])})
		}
		if first, last := e.Points[0], e.Points[len(e.Points)-1]; !encloses(bounds[f.Source], span(first, first)) || !encloses(bounds[f.Target], span(last, last)) {
			faults = append(faults, f.ID+" does not touch its ends")
		}
	}
	if len(flows) > 0 || slices.ContainsFunc(slices.Collect(maps.Keys(nodes)), func(id string) bool { return bounds[id].Width == 0 }) {
		faults = append(faults, "something is not drawn")
	}
	for i, a := range boxes {
		for _, b := range boxes[:i] {
			attached := nodes[a.name] != nil && nodes[a.name].Host == b.name
			if overlap(a.Rect, b.Rect) && !attached && (!b.container || !encloses(b.Rect, a.Rect)) {
				faults = append(faults, a.name+" overlaps "+b.name)
			}
		}
	}
	for i, s := range segments {
		if s.Width > 0 && s.Height > 0 {
			faults = append(faults, s.ID+" is slanted")
		}
		for _, b := range boxes {
			if overlap(s.Rect, b.Rect) && (!b.container || !encloses(b.Rect, s.Rect)) {
				faults = append(faults, s.ID+" passes through "+b.name)
			}
		}
		for _, t := range segments[:i] {
			related := s.Source == t.Source || s.Target == t.Target || nodes[s.Source].Host != "" || nodes[t.Source].Host != ""
			thick := bpmn.Rect{X: s.X - 0.1, Y: s.Y - 0.1, Width: s.Width + 0.2, Height: s.Height + 0.2}
			if overlap(s.Rect, t.Rect) && !related {
				crossings++
			} else if overlap(thick, t.Rect) && !related {
				faults = append(faults, s.ID+" runs along "+t.ID)
			}
		}
	}
	return faults, crossings
}

// wellDrawn fails for any fault in a file's diagrams, and returns their crossings.
func wellDrawn(t *testing.T, xml []byte, context string) (crossings int) {
	t.Helper()
	doc := parsed(t, xml)
	require.NotEmpty(t, doc.Diagrams)
	faults, crossings := geometry(doc, doc.Diagrams[0])
	assert.Empty(t, faults, context)
	return crossings
}

func TestAnyGraphIsLaidOutWithoutOverlap(t *testing.T) {
	t.Parallel()
	for seed := range seeds(300) {
		random := rand.New(rand.NewPCG(seed, 2))
		size, text := 2+random.IntN(14), "choreography Plan\nn0=start \"Begin here\"\n"
		name := func() string { return strings.Repeat("Größe~注文~", random.IntN(4)) + "x" }
		for n := 1; n < size; n++ {
			kind := []string{"A>B:" + name(), "B>C:" + name() + " C>B:" + name(), "xor", "and", "end", "catch/timer"}[random.IntN(6)]
			text += fmt.Sprintf("n%d=%s \"%s\"\nn%d -> n%[1]d\n", n, kind, strings.ReplaceAll(name(), "~", " "), max(0, n-1-random.IntN(3)))
		}
		for range random.IntN(size) {
			text += fmt.Sprintf("n%d -%s-> n%d\n", random.IntN(size), name(), random.IntN(size))
		}
		xml, result := conformance.Layout(t.Context(), conformance.Options{PageWidth: 700 * random.IntN(2)}, conformance.BPMN, sketched(text))
		require.NotNil(t, xml, result.Findings)
		wellDrawn(t, xml, text)
	}
}

func TestLongDiagramsWrapToThePage(t *testing.T) {
	t.Parallel()
	xml, _ := conformance.Convert(t.Context(), conformance.Options{PageWidth: 1000}, conformance.BPMN, sketched(sketch.Family("choices", 6).Sketch()))
	assert.Zero(t, wellDrawn(t, xml, "wrapped"))
	for _, e := range parsed(t, xml).Diagrams[0].Edges {
		for _, p := range e.Points {
			assert.LessOrEqual(t, p.X, 1000.0)
		}
	}
}
