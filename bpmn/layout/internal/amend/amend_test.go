package amend_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// amended makes an edit, requires a drawing without a new fault or blemish, and returns it with the old one.
func amended(t *testing.T, load source, change func(e *editor)) (was, is *picture) {
	t.Helper()
	before := load(t)
	e := edit(before, 0)
	change(e)
	require.NoError(t, layout.Amend(t.Context(), before, e.Document))
	keep(t, t.Name(), before, e.Document)
	faults, blemishes := newFaults(before, e.Document)
	assert.Empty(t, faults)
	assert.Empty(t, blemishes)
	for i, d := range load(t).Diagrams {
		assert.Equal(t, d.Shapes, before.Diagrams[i].Shapes)
		assert.Equal(t, d.Edges, before.Diagrams[i].Edges)
	}
	return pictureOf(before, before.Diagrams[0]), pictureOf(e.Document, e.Diagrams[0])
}

// with changes a document before it counts as the author's.
func (s source) with(change func(e *editor)) source {
	return func(t testing.TB) *bpmn.Document {
		e := &editor{Document: s(t)}
		change(e)
		return e.Document
	}
}

// changed lists the old shapes and edges that have other numbers.
func changed(was, is *picture) (ids []string) {
	for id, s := range was.shapes {
		if is.shapes[id] != s {
			ids = append(ids, id)
		}
	}
	for id, e := range was.edges {
		if !slices.Equal(is.edges[id].Points, e.Points) || is.edges[id].Label != e.Label {
			ids = append(ids, id)
		}
	}
	return ids
}

func (e *editor) edge(id string) *bpmn.Edge {
	edges := e.Diagrams[0].Edges
	return &edges[slices.IndexFunc(edges, func(edge bpmn.Edge) bool { return edge.Element == id })]
}

func TestNothingMovesWhereThereIsRoom(t *testing.T) {
	for _, load := range []source{claim, claim.mapped(shrunk), claim.mapped(mirrored), claim.mapped(transposed)} {
		var event string
		was, is := amended(t, load, func(e *editor) {
			event = e.insert(e.flowsFrom("Report")[0], bpmn.CatchEvent, "Ok")
		})
		assert.Equal(t, []string{"Flow_2"}, changed(was, is))
		assert.Len(t, is.edges["Flow_2"].Points, 2)
		assert.InDelta(t, was.box("Answer").Width, is.box(event).Width, 0.01)
	}
}

func TestRoomIsMadeInAllPoolsThatMessagesTie(t *testing.T) {
	was, is := amended(t, claim, func(e *editor) { e.insert(e.flowsFrom("Offer")[0], bpmn.SendTask, "Remind") })
	shift := is.box("Accepted").X - was.box("Accepted").X
	assert.Positive(t, shift)
	for _, id := range []string{"Accept", "Hint", "Pay"} {
		assert.InDelta(t, was.box(id).X+shift, is.box(id).X, 0, id)
	}
	for _, id := range []string{"Customer", "Insurer", "Clerk", "Expert", "Bank"} {
		assert.InDelta(t, was.box(id).Width+shift, is.box(id).Width, 0, id)
	}
	assert.InDelta(t, was.edges["Flow_15"].Points[1].X+shift, is.edges["Flow_15"].Points[1].X, 0)
	assert.NotContains(t, changed(was, is), "Offer")
}

func TestSpareRoomIsUsedBeforeAPoolGrows(t *testing.T) {
	wide := claim.with(func(e *editor) {
		for i, s := range e.Diagrams[0].Shapes {
			if s.Bounds.Width > 1000 {
				e.Diagrams[0].Shapes[i].Bounds.Width += 400
			}
		}
	})
	was, is := amended(t, wide, func(e *editor) { e.insert(e.flowsFrom("Offer")[0], bpmn.SendTask, "Remind") })
	assert.Contains(t, changed(was, is), "Closed")
	assert.NotContains(t, changed(was, is), "Insurer")
}

func TestANewMessageRunsStraightWhereItCan(t *testing.T) {
	var told *bpmn.Flow
	_, is := amended(t, claim, func(e *editor) {
		event := e.then(e.insert(e.flowsFrom("Report")[0], bpmn.EventBased, ""), bpmn.CatchEvent, "Refusal")
		e.then(event, bpmn.EndEvent, "")
		told = e.message(e.insert(e.flowsInto("Refused")[0], bpmn.ThrowEvent, "Refusal"), event)
	})
	assert.Len(t, is.edges[told.ID].Points, 2)
	assert.True(t, contains(is.box("Clerk"), is.box(told.Source)))
}

func TestAnEventSubProcessGrowsItsPoolAndMovesThoseBelow(t *testing.T) {
	var start string
	was, is := amended(t, claim, func(e *editor) {
		start = e.handler(e.graphOf("Report"), "Reminder")
		e.message("Register", start)
	})
	assert.True(t, is.shapes[is.parents[start]].Expanded)
	growth := is.box("Customer").Height - was.box("Customer").Height
	assert.Positive(t, growth)
	for _, id := range []string{"Insurer", "Expert", "File", "Late", "Bank"} {
		assert.InDelta(t, was.box(id).Y+growth, is.box(id).Y, 0, id)
	}
}

func TestASubProcessGrowsWithItsContentAndKeepsItsBoundaryEvent(t *testing.T) {
	was, is := amended(t, claim, func(e *editor) { e.boundary("Inspect", "Withdrawn") })
	assert.Greater(t, is.box("Assess").Height, was.box("Assess").Height)
	assert.InDelta(t, is.box("Assess").Y+is.box("Assess").Height, is.centre("Late").Y, 0)
}

func TestNeighboursThatSwapTradePlaces(t *testing.T) {
	was, is := amended(t, claim, func(e *editor) { e.swap(e.flowsFrom("Accepted")[0]) })
	assert.Equal(t, was.box("Pay"), is.box("Accepted"))
	assert.Equal(t, was.box("Accepted"), is.box("Pay"))
	assert.InDelta(t, was.box("Hint").X-was.box("Accepted").X, is.box("Hint").X-is.box("Accepted").X, 0)
	assert.NotContains(t, changed(was, is), "Closed")
}

func TestStepsThatSwapStayInTheirLanes(t *testing.T) {
	_, is := amended(t, claim, func(e *editor) { e.swap(e.flowsFrom("Assess")[0]) })
	assert.Less(t, is.centre("Offer").X, is.centre("Assess").X)
	assert.True(t, contains(is.box("Clerk"), is.box("Offer")))
}

func TestAStepThatMovesTakesItsDataAlong(t *testing.T) {
	was, is := amended(t, claim, func(e *editor) { e.move("Register", e.flowsInto("Refused")[0]) })
	assert.Greater(t, is.centre("Register").X, is.centre("Covered").X)
	assert.InDelta(t, was.box("File").X-was.box("Register").X, is.box("File").X-is.box("Register").X, 0)
	association := is.edges["Flow_6"].Points
	assert.True(t, onOutline(is.box("Register"), association[0]))
	assert.True(t, onOutline(is.box("File"), association[len(association)-1]))
}

func TestALooseEndKeepsItsRouteAndIsDocked(t *testing.T) {
	loose := claim.with(func(e *editor) {
		e.flowsInto("Assess")[0].Target = ""
		e.edge("Flow_9").Points[3].Y -= 9
	})
	_, is := amended(t, loose, func(e *editor) { e.flowsFrom("Covered")[1].Target = "Assess" })
	whole := claim(t)
	assert.Empty(t, changed(pictureOf(whole, whole.Diagrams[0]), is))
}

func TestALooseEndThatLooksAttachedChangesNoNumber(t *testing.T) {
	loose := claim.with(func(e *editor) {
		f := e.flowsFrom("Report")[0]
		f.Name, f.Target = "struck through", ""
		edge := e.edge(f.ID)
		edge.Points[1].X -= 3
		edge.Label = bpmn.Rect{X: edge.Points[0].X + 20, Y: edge.Points[0].Y - 7, Width: 80, Height: 14}
	})
	before := loose(t)
	e := edit(before, 0)
	e.flowsFrom("Report")[0].Target = edit(claim(t), 0).flowsFrom("Report")[0].Target
	require.NoError(t, layout.Amend(t.Context(), before, e.Document))
	assert.Equal(t, before.Diagrams, e.Diagrams)
}

func TestASubProcessOfAnotherPoolMovesWhole(t *testing.T) {
	withMargin := claim.with(func(e *editor) {
		shapes := e.Diagrams[0].Shapes
		frame := &shapes[slices.IndexFunc(shapes, func(s bpmn.Shape) bool { return s.Element == "Assess" })].Bounds
		frame.X -= 320
		frame.Width += 320
	})
	was, is := amended(t, withMargin, func(e *editor) { e.insert(e.flowsFrom("Damage")[0], bpmn.SendTask, "Call") })
	shift := is.box("Inspect").X - was.box("Inspect").X
	assert.Positive(t, shift)
	assert.InDelta(t, was.box("Assess").X+shift, is.box("Assess").X, 0)
	assert.InDelta(t, was.box("Assess").Width, is.box("Assess").Width, 0)
}

func TestANewBranchLeavesTheRowToTheOldOne(t *testing.T) {
	var gateway, event string
	was, is := amended(t, claim, func(e *editor) {
		gateway = e.insert(e.flowsFrom("Report")[0], bpmn.EventBased, "")
		event = e.then(gateway, bpmn.CatchEvent, "Refusal")
		e.message(e.then(event, bpmn.EndEvent, ""), "Register")
		e.message("Refused", event)
	})
	assert.InDelta(t, was.centre("Answer").Y-was.centre("Report").Y, is.centre("Answer").Y-is.centre(gateway).Y, 0)
	assert.NotEqual(t, is.centre(gateway).Y, is.centre(event).Y)
}

func TestTheNameOfAMessageStaysWithinThePools(t *testing.T) {
	var told *bpmn.Flow
	_, is := amended(t, claim, func(e *editor) {
		told = e.message("Closed", "Settled")
		told.Name = "Case closed"
	})
	label, frame := is.edges[told.ID].Label, is.box("Customer")
	assert.Positive(t, label.Width)
	assert.LessOrEqual(t, label.X+label.Width, frame.X+frame.Width)
}

func TestAFlowThatChangesItsKindKeepsItsRoute(t *testing.T) {
	var f *bpmn.Flow
	wrong := claim.with(func(e *editor) {
		c := e.Collaborations[0]
		f, c.MessageFlows = c.MessageFlows[0], c.MessageFlows[1:]
		e.graphOf(f.Source).Flows = append(e.graphOf(f.Source).Flows, f)
	})
	var right *bpmn.Flow
	was, is := amended(t, wrong, func(e *editor) {
		g := e.graphOf(f.Source)
		g.Flows = g.Flows[:len(g.Flows)-1]
		right = e.message(f.Source, f.Target)
	})
	assert.Equal(t, was.edges[f.ID].Points, is.edges[right.ID].Points)
	assert.NotContains(t, is.edges, f.ID)
}

func TestANodeOfAnotherKindGetsItsSize(t *testing.T) {
	was, is := amended(t, claim, func(e *editor) {
		e.node("Answer").Kind, e.node("Accepted").Kind = bpmn.ReceiveTask, bpmn.CatchEvent
	})
	assert.InDelta(t, was.box("Accepted").Width, is.box("Answer").Width, 0)
	assert.InDelta(t, was.box("Answer").Width, is.box("Accepted").Width, 0)
	assert.Zero(t, is.shapes["Answer"].Label)
	assert.NotZero(t, is.shapes["Accepted"].Label)
}

func TestAFlowThatGetsANameGetsALabel(t *testing.T) {
	was, is := amended(t, claim, func(e *editor) { e.Collaborations[0].MessageFlows[0].Name = "Claim" })
	assert.Equal(t, []string{"Message_1"}, changed(was, is))
	label := is.edges["Message_1"].Label
	assert.Greater(t, label.Y, is.box("Customer").Y+is.box("Customer").Height)
	assert.Less(t, label.Y+label.Height, is.box("Insurer").Y)
}

func TestALabelHasRoomForEitherWayOfWrappingIt(t *testing.T) {
	_, is := amended(t, claim, func(e *editor) { e.Collaborations[0].MessageFlows[0].Name = "No Offer received" })
	assert.GreaterOrEqual(t, is.edges["Message_1"].Label.Width, 90.0)
}

func TestWhatIsRemovedGoes(t *testing.T) {
	_, is := amended(t, claim, func(e *editor) { e.remove("Register") })
	assert.False(t, is.has("Register"))
	assert.NotContains(t, is.edges, "Flow_6")
	assert.NotContains(t, is.edges, "Flow_7")
	assert.Len(t, is.edges["Flow_5"].Points, 2)
}

func TestWhatWasNotDrawnStaysSo(t *testing.T) {
	before := claim.with(func(e *editor) { e.Diagrams = nil })(t)
	e := edit(before, 0)
	e.then("Pay", bpmn.EndEvent, "")
	require.NoError(t, layout.Amend(t.Context(), before, e.Document))
	assert.Empty(t, e.Diagrams)

	var end string
	_, is := amended(t, claim.with(func(e *editor) { e.unplace("Settled") }), func(e *editor) {
		end = e.then("Accept", bpmn.EndEvent, "")
	})
	assert.True(t, is.has(end))
	assert.False(t, is.has("Settled"))
}

func TestEachDiagramGetsTheNodesOfWhatItShows(t *testing.T) {
	before := claim(t)
	top, inner := before.Diagrams[0], &bpmn.Diagram{Element: "Assess"}
	p := pictureOf(before, top)
	for _, id := range []string{"Begin", "Inspect", "Done"} {
		inner.Shapes = append(inner.Shapes, p.shapes[id])
		(&editor{Document: before}).unplace(id)
	}
	inner.Edges = []bpmn.Edge{p.edges["Flow_10"], p.edges["Flow_11"]}
	isInner := func(e bpmn.Edge) bool { return e.Element == "Flow_10" || e.Element == "Flow_11" }
	top.Edges = slices.DeleteFunc(top.Edges, isInner)
	before.Diagrams = append(before.Diagrams, inner, top)
	e := edit(before, 0)
	inside := e.insert(e.flowsFrom("Inspect")[0], bpmn.Task, "Write report")
	outside := e.insert(e.flowsFrom("Pay")[0], bpmn.Task, "Archive")
	require.NoError(t, layout.Amend(t.Context(), before, e.Document))
	faults, _ := newFaults(before, e.Document)
	assert.Empty(t, faults)
	for i, d := range e.Diagrams {
		assert.Equal(t, i == 1, pictureOf(e.Document, d).has(inside))
		assert.Equal(t, i != 1, pictureOf(e.Document, d).has(outside))
	}
}

func TestHiddenContentMakesRoomOnlyAmongItself(t *testing.T) {
	collapsed := claim.with(func(e *editor) {
		for i, s := range e.Diagrams[0].Shapes {
			if s.Element == "Assess" {
				e.Diagrams[0].Shapes[i].Expanded = false
			} else if slices.Contains([]string{"Begin", "Inspect", "Done"}, s.Element) {
				e.Diagrams[0].Shapes[i].Bounds.Y -= 440
			}
		}
	})
	before := collapsed(t)
	e := edit(before, 0)
	task := e.insert(e.flowsFrom("Inspect")[0], bpmn.Task, "Write report")
	require.NoError(t, layout.Amend(t.Context(), before, e.Document))
	assert.Empty(t, changed(pictureOf(before, before.Diagrams[0]), pictureOf(e.Document, e.Diagrams[0])))
	assert.True(t, slices.ContainsFunc(e.Diagrams[0].Shapes, func(s bpmn.Shape) bool { return s.Element == task }))
}

func TestAProcessWithoutAPoolIsAmendedToo(t *testing.T) {
	bare := claim.with(func(e *editor) { e.unplace("Customer") })
	var start string
	_, is := amended(t, bare, func(e *editor) { start = e.handler(e.graphOf("Report"), "Reminder") })
	assert.False(t, overlap(is.box(is.parents[start]), is.box("Insurer")))
}

func TestShapesWithoutSizeOrPlaceDoNoHarm(t *testing.T) {
	for _, to := range []func(bpmn.Point) bpmn.Point{
		func(bpmn.Point) bpmn.Point { return bpmn.Point{} },
		func(p bpmn.Point) bpmn.Point { return bpmn.Point{X: p.X * 1e5, Y: p.Y / 100} },
	} {
		for kind := range edits {
			before := claim.mapped(to)(t)
			e := edit(before, kind)
			e.editAtRandom(kind)
			require.NoError(t, layout.Amend(t.Context(), before, e.Document))
			is := pictureOf(e.Document, e.Diagrams[0])
			for id := range is.nodes {
				assert.True(t, is.has(id))
			}
			assert.NotRegexp(t, "NaN|Inf", fmt.Sprint(is.shapes, is.edges))
		}
	}
}

func TestTheResultRepeats(t *testing.T) {
	for kind := range edits {
		var results [2]*bpmn.Diagram
		before := claim(t)
		for i := range results {
			e := edit(before, kind)
			e.editAtRandom(kind)
			require.NoError(t, layout.Amend(t.Context(), before, e.Document))
			results[i] = e.Diagrams[0]
		}
		assert.Equal(t, results[0], results[1])
	}
}

func TestACancelledAmendmentLeavesTheDiagrams(t *testing.T) {
	before := claim(t)
	e := edit(before, 0)
	e.then("Pay", bpmn.EndEvent, "")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	require.ErrorIs(t, layout.Amend(ctx, before, e.Document), context.Canceled)
	assert.Equal(t, before.Diagrams, e.Diagrams)
}

// BenchmarkAmend makes each kind of edit in turn.
func BenchmarkAmend(b *testing.B) {
	for _, model := range []struct {
		name string
		load source
	}{
		{"claim", claim},
		{"chain-100", fromSketch(sketch.Family("chain", 100).Sketch())},
		{"chain-1000", fromSketch(sketch.Family("chain", 1000).Sketch())},
	} {
		b.Run(model.name, func(b *testing.B) {
			before := model.load(b)
			for kind := 0; b.Loop(); kind++ {
				b.StopTimer()
				e := edit(before, kind)
				e.editAtRandom(kind)
				b.StartTimer()
				require.NoError(b, layout.Amend(b.Context(), before, e.Document))
			}
		})
	}
}
