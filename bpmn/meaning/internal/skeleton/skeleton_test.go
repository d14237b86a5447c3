package skeleton

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/fixture"
)

const threeWays = `def
	x0 = x1 + x2
	x2 = x3 + x4
	x1 = A -> B : a ; x5
	x3 = A -> B : b ; x6
	x4 = A -> B : %s ; x7
	x5 + x6 = x8
	x8 + x7 = x9
	x9 = end
in x0`

func threeWaysWith(t *testing.T, label string) *Skeleton {
	t.Helper()
	return FromGlobal(nil, fixture.Global(t, fmt.Sprintf(threeWays, label)))
}

func TestChoicesFoldAndEachBranchGetsAnEnd(t *testing.T) {
	s := threeWaysWith(t, "c")
	assert.Equal(t, []string{
		"startEvent", "exclusiveGateway",
		"choreographyTask", "endEvent", "choreographyTask", "endEvent", "choreographyTask", "endEvent",
	}, fixture.Shapes(s.Graph(bpmn.IDs{}, "")))
	first, ends := s.Start.Out[0].First()
	assert.Len(t, first, 3)
	assert.False(t, ends)
	for _, v := range s.Vertices() {
		for _, a := range v.Out {
			assert.Same(t, v, a.From)
			assert.Contains(t, a.To.In, a)
		}
	}
}

func TestAnEmptyBranch(t *testing.T) {
	const text = "def x0 = x1 %s x2\nx1 = A -> B : a ; x3\nx2 = end\nx3 = end\nin x0"
	fork := FromGlobal(nil, fixture.Global(t, fmt.Sprintf(text, "|")))
	assert.Equal(t, []string{"startEvent", "choreographyTask", "endEvent"}, fixture.Shapes(fork.Graph(bpmn.IDs{}, "")))

	choice := FromGlobal(nil, fixture.Global(t, fmt.Sprintf(text, "+"))).Start.Out[0].To
	require.Len(t, choice.Out, 2)
	assert.False(t, choice.Out[0].IsEmpty())
	assert.True(t, choice.Out[1].IsEmpty())
}

func TestAChangeKeepsTheIDsAwayFromIt(t *testing.T) {
	before := threeWaysWith(t, "c").Graph(bpmn.IDs{}, "")
	after := threeWaysWith(t, "changed").Graph(bpmn.IDs{}, "")
	var kept []bool
	for i, n := range before.Nodes {
		kept = append(kept, n.ID == after.Nodes[i].ID)
	}
	assert.Equal(t, []bool{true, false, true, true, true, true, false, false}, kept)
}
