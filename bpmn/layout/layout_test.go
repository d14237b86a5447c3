package layout

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// drawn is a diagram with its shapes, other than bands, by id.
type drawn struct {
	*bpmn.Diagram
	doc    *bpmn.Document
	shapes map[string]bpmn.Shape
}

func parse(t *testing.T, text string) (*bpmn.Document, *bpmn.Collaboration) {
	t.Helper()
	doc, err := bpmn.Read("f", []byte(sketch.BPMN(text)))
	require.NoError(t, err)
	if len(doc.Choreographies) == 0 {
		return doc, doc.Collaborations[0]
	}
	require.NoError(t, doc.Mend(doc.Choreographies[0]))
	return doc, doc.Choreographies[0]
}

func layOut(t *testing.T, doc *bpmn.Document, c *bpmn.Collaboration, pageWidth float64) drawn {
	t.Helper()
	diagram, err := Diagram(t.Context(), doc, c, pageWidth)
	require.NoError(t, err)
	d := drawn{Diagram: diagram, doc: doc, shapes: map[string]bpmn.Shape{}}
	for _, s := range diagram.Shapes {
		if s.Activity == "" {
			d.shapes[s.Element] = s
		}
	}
	return d
}

func draw(t *testing.T, text string, pageWidth float64) drawn {
	t.Helper()
	doc, c := parse(t, text)
	return layOut(t, doc, c, pageWidth)
}

func (d drawn) centre(id string) (x, y int) {
	box := d.shapes[id].Bounds
	return int(box.X + box.Width/2), int(box.Y + box.Height/2)
}

func (d drawn) y(id string) int {
	_, y := d.centre(id)
	return y
}

// segments lists the straight pieces of an edge, as boxes without width or without height.
func segments(e bpmn.Edge) (boxes []bpmn.Rect) {
	for i, b := range e.Points[1:] {
		a := e.Points[i]
		x, y := min(a.X, b.X), min(a.Y, b.Y)
		boxes = append(boxes, bpmn.Rect{X: x, Y: y, Width: max(a.X, b.X) - x, Height: max(a.Y, b.Y) - y})
	}
	return boxes
}

// overlap tells whether two boxes or segments do more than touch.
func overlap(a, b bpmn.Rect) bool {
	return a.X < b.X+b.Width && b.X < a.X+a.Width && a.Y < b.Y+b.Height && b.Y < a.Y+a.Height
}

func contains(outer, inner bpmn.Rect) bool { return union(outer, inner) == outer }

func touches(box bpmn.Rect, p bpmn.Point) bool {
	point := bpmn.Rect{X: p.X, Y: p.Y}
	return contains(box, point) && !overlap(box, point)
}

func (d drawn) crossings() (count int) {
	var earlier []bpmn.Rect
	for _, e := range d.Edges {
		for _, segment := range segments(e) {
			for _, other := range earlier {
				if overlap(segment, other) {
					count++
				}
			}
			earlier = append(earlier, segment)
		}
	}
	return count
}

// faults compares every node of a flat graph with every other, and with every flow.
func (d drawn) faults(g *bpmn.Graph) (faults []string) {
	edges := map[string]bpmn.Edge{}
	for _, e := range d.Edges {
		edges[e.Element] = e
	}
	for i, n := range g.Nodes {
		for _, other := range g.Nodes[:i] {
			attached := n.Host == other.ID || other.Host == n.ID
			if !attached && overlap(d.shapes[n.ID].Bounds, d.shapes[other.ID].Bounds) {
				faults = append(faults, n.ID+" overlaps "+other.ID)
			}
		}
	}
	for _, f := range g.Flows {
		points := edges[f.ID].Points
		first, last := points[0], points[len(points)-1]
		if !touches(d.shapes[f.Source].Bounds, first) || !touches(d.shapes[f.Target].Bounds, last) {
			faults = append(faults, f.ID+" misses an end")
		}
		for _, segment := range segments(edges[f.ID]) {
			if segment.Width > 0 && segment.Height > 0 {
				faults = append(faults, f.ID+" is slanted")
			}
			for _, n := range g.Nodes {
				if overlap(segment, d.shapes[n.ID].Bounds) {
					faults = append(faults, f.ID+" runs through "+n.ID)
				}
			}
		}
	}
	return faults
}

// graphBuilder makes a choreography of plain nodes.
type graphBuilder struct {
	bpmn.Collaboration
	random *rand.Rand
}

func newGraphBuilder(seed uint64) *graphBuilder {
	return &graphBuilder{random: rand.New(rand.NewPCG(seed, 0))}
}

func (b *graphBuilder) node(kind bpmn.Kind) string {
	id := fmt.Sprint("n", len(b.Nodes))
	b.Nodes = append(b.Nodes, &bpmn.Node{Element: bpmn.Element{ID: id}, Kind: kind})
	return id
}

func (b *graphBuilder) flow(source, target string) {
	id := fmt.Sprint("f", len(b.Flows))
	b.Flows = append(b.Flows, &bpmn.Flow{Element: bpmn.Element{ID: id}, Source: source, Target: target})
}

// then adds a node after another.
func (b *graphBuilder) then(before string, kind bpmn.Kind) string {
	id := b.node(kind)
	b.flow(before, id)
	return id
}

// block adds a random task, sequence, choice or loop after a node, and returns its last node.
func (b *graphBuilder) block(before string, depth int) string {
	if depth == 0 {
		return b.then(before, bpmn.Task)
	}
	switch b.random.IntN(3) {
	case 0:
		return b.block(b.block(before, depth-1), depth-1)
	case 1:
		split, merge := b.then(before, bpmn.Exclusive), b.node(bpmn.Exclusive)
		for range 2 + b.random.IntN(2) {
			b.flow(b.block(split, b.random.IntN(depth)), merge)
		}
		return merge
	}
	merge := b.then(before, bpmn.Exclusive)
	split := b.then(b.block(merge, depth-1), bpmn.Exclusive)
	b.flow(split, merge)
	return split
}

func (b *graphBuilder) draw(t *testing.T) drawn {
	t.Helper()
	return layOut(t, &bpmn.Document{Choreographies: []*bpmn.Collaboration{&b.Collaboration}}, &b.Collaboration, 0)
}

func TestBlockStructuredGraphsHaveNoCrossing(t *testing.T) {
	for seed := range uint64(100) {
		b := newGraphBuilder(seed)
		b.then(b.block(b.node(bpmn.StartEvent), 4), bpmn.EndEvent)
		d := b.draw(t)
		assert.Empty(t, d.faults(&b.Graph), "seed %d", seed)
		assert.Zero(t, d.crossings(), "seed %d", seed)
	}
}

func TestNoLineRunsThroughANodeInAnyGraphAndTheResultRepeats(t *testing.T) {
	kinds := []bpmn.Kind{bpmn.Task, bpmn.Exclusive, bpmn.CatchEvent}
	for seed := range uint64(60) {
		b := newGraphBuilder(seed)
		const size = 8
		for range size {
			b.node(kinds[b.random.IntN(len(kinds))])
		}
		for range size + 3 {
			ends := b.random.Perm(size)
			b.flow(b.Nodes[ends[0]].ID, b.Nodes[ends[1]].ID)
		}
		d := b.draw(t)
		assert.Empty(t, d.faults(&b.Graph), "seed %d", seed)
		assert.Equal(t, d.Diagram, b.draw(t).Diagram, "seed %d", seed)
	}
}

func TestTheLongestWayIsStraightWithBranchesBelowAndLoopsAbove(t *testing.T) {
	d := draw(t, `choreography C
		s=start -> again=xor -> split=xor -> short=A>B:x -> merge=xor -> test=xor -> e=end
		split -> long=A>B:y -> B>A:z -> merge
		test -> again`, 0)
	assert.Equal(t, d.y("s"), d.y("long"))
	assert.Equal(t, d.y("s"), d.y("e"))
	assert.Greater(t, d.y("short"), d.y("s"))
	top := d.y("s")
	for _, e := range d.Edges {
		for _, p := range e.Points {
			top = min(top, int(p.Y))
		}
	}
	assert.Less(t, top, int(d.shapes["long"].Bounds.Y))
}

func TestATimeOutLeavesTheMainPath(t *testing.T) {
	d := draw(t, `choreography C
		s=start -> g=wait -> late=catch/timer -> A>B:x -> A>B:y -> end
		g -> reply=B>A:z -> end`, 0)
	assert.Equal(t, d.y("s"), d.y("reply"))
	assert.Greater(t, d.y("late"), d.y("s"))
}

func TestAWideChoreographyWraps(t *testing.T) {
	const pageWidth = 700
	d := draw(t, "choreography C\ns=start"+strings.Repeat(" -> A>B:x", 12)+" -> e=end", pageWidth)
	for id, s := range d.shapes {
		assert.LessOrEqual(t, int(s.Bounds.X+s.Bounds.Width), pageWidth-margin, id)
	}
	assert.Greater(t, d.y("e"), d.y("s"))
	assert.Empty(t, d.faults(&d.doc.Choreographies[0].Graph))
	assert.Zero(t, d.crossings())
}

func TestParticipantsKeepTheirBands(t *testing.T) {
	d := draw(t, "choreography C\nstart -> ask=A>B:x -> reply=B>A:y -> end", 0)
	bands := map[string][]bpmn.Band{}
	for _, s := range d.Shapes {
		if s.Activity != "" {
			bands[s.Activity] = append(bands[s.Activity], s.Band)
			assert.True(t, contains(d.shapes[s.Activity].Bounds, s.Bounds))
		}
	}
	assert.Equal(t, []bpmn.Band{bpmn.TopInitiating, bpmn.BottomNonInitiating}, bands["ask"])
	assert.Equal(t, []bpmn.Band{bpmn.TopNonInitiating, bpmn.BottomInitiating}, bands["reply"])
}

func TestPoolsHoldTheirNodesAndMessagesJoinThem(t *testing.T) {
	for seed := range uint64(20) {
		d := draw(t, sketch.Protocol(seed).Sketch(), 0)
		c := d.doc.Collaborations[0]
		for _, p := range poolsOf(d.doc, c) {
			assert.Empty(t, d.faults(p.graph), "seed %d", seed)
			for n := range p.graph.AllNodes {
				assert.True(t, contains(d.shapes[p.ID].Bounds, d.shapes[n.ID].Bounds), "seed %d: %s", seed, n.ID)
			}
		}
		assert.Empty(t, d.faults(&bpmn.Graph{Flows: c.MessageFlows}), "seed %d", seed)
	}
}

func TestAMessageRunsStraightDown(t *testing.T) {
	d := draw(t, "pool A\nstart -> task -> task -> from=!B:x -> end\npool B\nstart -> to=?A:x -> end", 0)
	x, _ := d.centre("from")
	from, to := d.shapes["from"].Bounds, d.shapes["to"].Bounds
	want := []bpmn.Point{{X: float64(x), Y: from.Y + from.Height}, {X: float64(x), Y: to.Y}}
	assert.Equal(t, want, d.Edges[len(d.Edges)-1].Points)
}

func TestASubProcessHoldsItsContentAndCarriesItsBoundaryEvent(t *testing.T) {
	d := draw(t, "pool A\nstart -> s=sub -> end\ninner=task in:s\nb=boundary/timer @s -> end", 0)
	box := d.shapes["s"].Bounds
	assert.True(t, d.shapes["s"].Expanded)
	assert.True(t, contains(box, d.shapes["inner"].Bounds))
	x, y := d.centre("b")
	assert.True(t, touches(box, bpmn.Point{X: float64(x), Y: float64(y)}))
	assert.Empty(t, d.faults(&d.doc.Processes[0].Graph))
}

func TestAGroupFollowsWhatItEnclosedAndANoteGoesOnTop(t *testing.T) {
	doc, c := parse(t, "choreography C\ns=start -> inside=A>B:x -> end")
	c.Groups = []*bpmn.Element{{ID: "group"}}
	c.Notes = []*bpmn.Element{{ID: "note", Name: "Read me"}}
	c.Associations = []*bpmn.Flow{{Source: "note", Target: "inside"}}
	doc.Diagrams = []*bpmn.Diagram{{Shapes: []bpmn.Shape{
		{Element: "group", Bounds: bpmn.Rect{Width: 50, Height: 50}},
		{Element: "inside", Bounds: bpmn.Rect{X: 10, Y: 10, Width: 20, Height: 20}},
		{Element: "s", Bounds: bpmn.Rect{X: 40, Y: 10, Width: 20, Height: 20}},
	}}}
	d := layOut(t, doc, c, 0)
	assert.True(t, contains(d.shapes["group"].Bounds, d.shapes["inside"].Bounds))
	assert.False(t, overlap(d.shapes["group"].Bounds, d.shapes["s"].Bounds))
	assert.Less(t, d.y("note"), int(d.shapes["inside"].Bounds.Y))
	assert.True(t, touches(d.shapes["inside"].Bounds, d.Edges[len(d.Edges)-1].Points[1]))
}

func TestACancelledLayoutReturnsTheContextsError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, text := range []string{"choreography C\nstart -> A>B:x -> end", sketch.Protocol(1).Sketch()} {
		doc, c := parse(t, text)
		_, err := Diagram(ctx, doc, c, 0)
		require.ErrorIs(t, err, context.Canceled)
	}
}

func TestConstraintsPushColumnsUnlessTheyFormACycle(t *testing.T) {
	chain := func() (g *grid, first, second *vertex) {
		g = &grid{}
		first, second = g.addVertex(&figure{}), g.addVertex(&figure{})
		connect(first, second)
		g.sort()
		return g, first, second
	}
	a, a1, a2 := chain()
	b, b1, b2 := chain()
	columnsWith := func(constraints ...constraint) []int {
		assignColumns(nil, []*grid{a, b}, constraints)
		return []int{a1.column, a2.column, b1.column, b2.column}
	}
	assert.Equal(t, []int{0, 1, 0, 1}, columnsWith())
	assert.Equal(t, []int{0, 1, 3, 4}, columnsWith(constraint{before: a2, after: b1, distance: 2}))
	cycle := []constraint{{before: a2, after: b1}, {before: b2, after: a1}}
	assert.Equal(t, []int{0, 1, 1, 2}, columnsWith(cycle...))
}
