package phrase

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

func TestMessagesSumUpALongList(t *testing.T) {
	order := cfsm.Interaction{From: "A", To: "B", Label: "order"}
	assert.Empty(t, Messages())
	assert.Equal(t, `"order" from A to B or "order" from A to B`, Messages(order, order))
	assert.Equal(t, Messages(order, order, order, order)+" or 3 others",
		Messages(slices.Repeat([]cfsm.Interaction{order}, 7)...))
}

func TestNearestIgnoresCaseAndSpace(t *testing.T) {
	assert.Equal(t, "PURCHASE ORDER", Nearest("purchaseorder", []string{"purchase offer", "PURCHASE ORDER"}))
}
