package expression

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestConstant(t *testing.T) {
	for _, text := range []string{"Order", `="Order"`, `= "Order"`, `${'Order'}`, `#{ "Order" }`} {
		name, fixed := Constant(text)
		assert.True(t, fixed, text)
		assert.Equal(t, "Order", name, text)
	}
	for _, text := range []string{"=kind", `="a" + "b"`, "Order-${key}", `${x ? 'a' : 'b'}`, `${'a'}${'b'}`} {
		_, fixed := Constant(text)
		assert.False(t, fixed, text)
	}
}
