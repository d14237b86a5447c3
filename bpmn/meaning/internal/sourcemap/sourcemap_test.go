package sourcemap

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

func TestAMessageWithoutADrawingIsBlank(t *testing.T) {
	order := cfsm.Interaction{From: "A", To: "B", Label: "order"}
	m := &Map{Messages: map[cfsm.Interaction]*Message{order: {Task: "Place order"}}}
	assert.Equal(t, "Place order", m.Message(order).Task)
	assert.Equal(t, &Message{}, m.Message(cfsm.Interaction{From: "B", To: "A", Label: "order"}))
}
