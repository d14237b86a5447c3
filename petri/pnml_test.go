package petri

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

func TestAWorkflowNetHasOneSourceAndOneSinkAndNoNodesOverlap(t *testing.T) {
	loop := &Net{Places: 1, Transitions: []Transition{{In: []Place{0}, Out: []Place{0}}, {Label: 1, In: []Place{0}}}}
	parallel, _ := synthesised(t, language(t, "abd", "bad", "c", ""))
	for _, net := range []*Net{loop, parallel} {
		w := net.workflow()
		producers, consumers := w.Arcs()
		require.Len(t, w.final, 1)
		for p := range Place(w.Places) {
			assert.Equal(t, p == w.Start, len(producers[p]) == 0)
			assert.Equal(t, p == w.final[0], len(consumers[p]) == 0)
		}
		places, transitions := w.cells()
		taken := map[cell]bool{}
		for _, at := range append(places, transitions...) {
			assert.False(t, taken[at], at)
			taken[at] = true
		}
		for i, transition := range w.Transitions {
			assert.Less(t, places[transition.In[0]].column, transitions[i].column)
		}
	}
	assert.Empty(t, loop.Transitions[1].Out, "the net itself is not changed")
}

func TestTheFinalMarkingSaysHowRunsEnd(t *testing.T) {
	for marking, transitions := range map[string][]Transition{
		`<place idref="p3">`: {{In: []Place{0}}},
		`<marking/>`:         {{In: []Place{0}, Out: []Place{1, 2}}, {In: []Place{1}}, {In: []Place{2}}},
		``:                   {{In: []Place{0}, Out: []Place{0}}},
	} {
		text, err := (&Net{Places: 3, Transitions: transitions}).PNML(func(lts.Label) string { return "a" })
		require.NoError(t, err)
		assert.Contains(t, string(text), marking)
		assert.Equal(t, marking != "", strings.Contains(string(text), "finalmarkings"))
	}
}
