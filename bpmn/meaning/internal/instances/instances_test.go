package instances

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/testdata/fixture"
)

// planOf also returns the pool B.
func planOf(t *testing.T, text string) (*Plan, *collab.Pool) {
	t.Helper()
	doc := fixture.Read(t, text)
	c, err := collab.Resolve(nil, []collab.Source{{Document: doc, Collaboration: doc.Collaborations[0]}})
	require.NoError(t, err)
	return New(c, c.Messages(func(collab.Fan) bool { return false }), nil, nil), c.Pool("B")
}

func TestKindsOfStart(t *testing.T) {
	const model = "pool A\nstart -> !B:ask -> end\nbox Z\npool B\nstart/message ?A:ask -> end\n"
	for _, c := range []struct {
		more     string
		triggers []Trigger
		onDemand bool
	}{
		{"", []Trigger{AnyStart}, true},
		{"start -> end", []Trigger{AnyStart}, false},
		{"start/timer -> end\nstart/conditional -> end", []Trigger{Asked, Timed}, true},
		{"start/message -> end\nstart/timer -> !Z:report -> end", []Trigger{Asked, Timed, Outside}, true},
		{"start/message ?Z:call -> ?A:ask -> end", []Trigger{Asked, Outside}, false},
	} {
		plan, pool := planOf(t, model+c.more)
		assert.Equal(t, c.triggers, plan.Triggers(pool), c.more)
		assert.Equal(t, c.onDemand, plan.IsOnDemand(pool), c.more)
	}
}

func TestNumbersOfInstances(t *testing.T) {
	const model = "pool A\nstart -> send %s !B:ask -> receive %s ?B:bid -> end\n" +
		"pool B %s\nstart/message ?A:ask -> !A:bid -> end"
	for _, c := range []struct {
		send, receive, multiplicity string
		numbers                     []int
		sampled                     bool
	}{
		{"multi", "multi", "", []int{1, 2, 3}, true},
		{"multi", "loop", "2..20", []int{2, 3}, true},
		{"multi", "multi", "0..2", []int{1, 2}, false},
		{"multi", "multi", "4..9", []int{4}, true},
		{"multi", "multi", "50..50", []int{1, 2, 3}, true},
		{"multi x4", "multi", "", []int{4}, false},
		{"multi", "multi x2", "", []int{2}, true},
		{"multi", "multi x1", "2..3", []int{2, 3}, false},
		{"multi x9", "multi", "", []int{1, 2, 3}, true},
		{"", "loop", "2..20", []int{1}, false},
		{"", "", "2..20", []int{1}, false},
	} {
		plan, pool := planOf(t, fmt.Sprintf(model, c.send, c.receive, c.multiplicity))
		var numbers []int
		for _, sizing := range plan.Sizings() {
			numbers = append(numbers, sizing.Instances(pool))
		}
		assert.Equal(t, c.numbers, numbers, c)
		assert.Equal(t, c.sampled, plan.IsSampled(), c)
	}
}
