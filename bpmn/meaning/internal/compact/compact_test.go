package compact

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

func row(labels ...lts.Label) *lts.Nested {
	a := &lts.Automaton{}
	for i, label := range labels {
		a.AddState(false)
		a.AddEdge(i, label, i+1)
	}
	a.AddState(true)
	return lts.Flat(a)
}

func multipliedOut(t *testing.T, runs *lts.Nested) *lts.Nested {
	t.Helper()
	product, err := flat(lts.Budget{}, runs)
	require.NoError(t, err)
	return product
}

// best returns the best form, having checked that its net has the runs.
func best(t *testing.T, runs *lts.Nested, refiners ...Refiner) *Form {
	t.Helper()
	form, err := Best(lts.Budget{}, runs, refiners...)
	require.NoError(t, err)
	graph, err := form.Net.Graph(lts.Budget{})
	require.NoError(t, err)
	played, err := graph.Minimal(lts.Budget{})
	require.NoError(t, err)
	difference, err := lts.Compare(lts.Budget{}, lts.Flat(played), runs, lts.Equal)
	require.NoError(t, err)
	assert.Nil(t, difference)
	return form
}

func TestOptionalBranchesGetEachTaskOnce(t *testing.T) {
	runs := multipliedOut(t, lts.Some(row(0, 1), row(2, 3), row(4, 5), row(6, 7)))
	assert.Equal(t, 8, best(t, runs).tasks())
}

func TestARefinementCountsOnlyIfItHasTheRuns(t *testing.T) {
	// Three branches end in the message 3, which the refined runs call 3, 4 and 5.
	refined := multipliedOut(t, lts.Interleave(row(0, 3), row(1, 4), row(2, 5)))
	coarse := []lts.Label{0, 1, 2, 3, 3, 3}
	runs, err := refined.Rename(lts.Budget{}, func(l lts.Label) lts.Label { return coarse[l] })
	require.NoError(t, err)
	proposing := func(proposed *lts.Nested) Refiner {
		return func(lts.Budget) (*Form, error) { return &Form{Runs: proposed, Coarse: coarse}, nil }
	}

	assert.Equal(t, 6, best(t, runs, proposing(refined)).tasks())
	assert.Nil(t, best(t, runs, proposing(row(0, 3, 1, 4, 2, 5))).Coarse, "one order does not stand for all")
}
