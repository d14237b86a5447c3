package bpmn

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestFreshIDsAreLegalAndDistinct(t *testing.T) {
	ids := IDs{}
	for _, c := range []struct{ wish, want string }{
		{"a", "a"}, {"a", "a_2"}, {"a", "a_3"}, {"_a-b.c", "_a-b.c"}, {"1 x", "id_1_x"}, {"注文", "id___"}, {"", "id_"},
	} {
		assert.Equal(t, c.want, ids.Fresh(c.wish))
	}
}
