package meaning_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/captions"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/generate"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

func inARow(labels ...lts.Label) *lts.Nested {
	a := &lts.Automaton{}
	for i, label := range labels {
		a.AddEdge(a.AddState(false), label, i+1)
	}
	a.AddState(true)
	return lts.Flat(a)
}

// wide returns a conversation in which H asks each agent and gets its answer, and the agent tells Z in between. The
// agents are optional, or else H asks them in turn and then reads their answers in turn.
func wide(width int, optional bool) *cfsm.Conversation {
	c := &cfsm.Conversation{}
	messagesOf := func(i int) []cfsm.Interaction {
		agent := cfsm.Role(fmt.Sprint("A", i))
		return []cfsm.Interaction{
			{From: "H", To: agent, Label: "ask"},
			{From: agent, To: "Z", Label: "tell"},
			{From: agent, To: "H", Label: "answer"},
		}
	}
	for i := range width {
		c.Interactions = append(c.Interactions, messagesOf(i)...)
	}
	slices.SortFunc(c.Interactions, cfsm.Interaction.Compare)
	var strands, steps []*lts.Nested
	var before [][]int
	for i := range width {
		var labels []lts.Label
		for _, message := range messagesOf(i) {
			labels = append(labels, lts.Label(slices.Index(c.Interactions, message)))
			steps = append(steps, inARow(labels[len(labels)-1]))
		}
		strands = append(strands, inARow(labels...))
		ask := 3 * i
		if i == 0 {
			before = append(before, nil, []int{ask}, []int{ask + 1, 3 * (width - 1)})
		} else {
			before = append(before, []int{ask - 3}, []int{ask}, []int{ask + 1, ask - 1})
		}
	}
	c.Runs = lts.Ordered(steps, before)
	if optional {
		c.Runs = lts.Some(strands...)
	}
	return c
}

func drawn(t testing.TB, c *cfsm.Conversation) *bpmn.Document {
	t.Helper()
	s, err := meaning.Synthesise(lts.Budget{}, c, nil)
	require.NoError(t, err)
	doc, err := s.Draw(lts.Budget{}, meaning.Style{OneWay: true})
	require.NoError(t, err)
	return doc
}

func kindsOf(g bpmn.Graph) map[bpmn.Kind]int {
	count := map[bpmn.Kind]int{}
	for _, n := range g.Nodes {
		count[n.Kind]++
	}
	return count
}

func TestWideShapesAreDrawnAndProjectedWithEachStepOnce(t *testing.T) {
	const width = 40
	for optional, inclusiveGateways := range map[bool]int{true: 2, false: 0} {
		c := wide(width, optional)
		diagram := kindsOf(drawn(t, c).Choreographies[0].Graph)
		assert.Equal(t, 3*width, diagram[bpmn.ChoreographyTask])
		assert.Equal(t, inclusiveGateways, diagram[bpmn.Inclusive])

		for role, messages := range map[cfsm.Role]int{"H": 2 * width, "A7": 3} {
			doc, err := generate.Collaboration(lts.Budget{}, &generate.Projection{
				Source: &sourcemap.Map{}, Index: captions.NewIndex(),
				Runs: c.Runs, Interactions: c.Interactions, Only: role,
			})
			require.NoError(t, err)
			assert.LessOrEqual(t, len(doc.Processes[0].Nodes), messages+2+inclusiveGateways, role)
			if role == "H" {
				assert.Equal(t, inclusiveGateways, kindsOf(doc.Processes[0].Graph)[bpmn.Inclusive])
			}
		}
	}
}

// randomShape nests inclusive and ordered blocks of single steps.
func randomShape(r *rand.Rand, c *cfsm.Conversation, depth int) *lts.Nested {
	if depth == 0 || len(c.Interactions) > 0 && r.IntN(2) == 0 {
		label := len(c.Interactions)
		c.Interactions = append(c.Interactions, cfsm.Interaction{
			From: "A", To: []cfsm.Role{"B", "C"}[r.IntN(2)], Label: cfsm.Label(fmt.Sprint("m", label)),
		})
		return inARow(lts.Label(label))
	}
	parts := make([]*lts.Nested, 2+r.IntN(depth+1))
	before := make([][]int, len(parts))
	for i := range parts {
		parts[i] = randomShape(r, c, depth-1)
		before[i] = r.Perm(i)[:r.IntN(i+1)]
	}
	if r.IntN(2) == 0 {
		return lts.Some(parts...)
	}
	return lts.Ordered(parts, before)
}

func TestShapesKeepTheirRunsInDiagramsAndParts(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	flat := func(runs *lts.Nested, rename func(lts.Label) lts.Label) string {
		a, err := runs.Flatten(lts.Budget{})
		require.NoError(t, err)
		a, err = a.Relabel(rename).Minimal(lts.Budget{})
		require.NoError(t, err)
		return a.String()
	}
	same := func(l lts.Label) lts.Label { return l }
	for range 100 {
		c := &cfsm.Conversation{}
		c.Runs = randomShape(r, c, 2)
		doc := drawn(t, c)
		played, err := meaning.Perform(t.Context(), doc, doc.Choreographies[0], cfsm.Options{})
		require.NoError(t, err)
		require.Empty(t, played.Stuck)
		require.Equal(t, flat(c.Runs, same), flat(played.Runs, func(l lts.Label) lts.Label {
			return lts.Label(slices.Index(c.Interactions, played.Interactions[l]))
		}))

		part, err := meaning.Part(lts.Budget{}, c.Runs, c.Interactions, "B")
		require.NoError(t, err)
		require.Equal(t, flat(c.Runs, func(l lts.Label) lts.Label {
			if c.Interactions[l].To != "B" {
				return lts.Tau
			}
			return l
		}), flat(part, same))
	}
}

func BenchmarkDrawAndLayOutWideShapes(b *testing.B) {
	for name, optional := range map[string]bool{"optional": true, "scatter": false} {
		b.Run(name+"/100", func(b *testing.B) {
			c := wide(100, optional)
			for b.Loop() {
				doc := drawn(b, c)
				_, err := layout.Diagram(b.Context(), doc, doc.Choreographies[0], 0)
				require.NoError(b, err)
			}
		})
	}
}
