package cfsm

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAStoreKeepsConfigurationsAcrossPages(t *testing.T) {
	const width, count = 10_000, 100
	s := newStore(width)
	for _, fresh := range []bool{true, false} {
		for i := range count {
			c := slices.Repeat(configuration{uint32(i)}, width)
			n, isNew := s.intern(c)
			require.Equal(t, i, n)
			require.Equal(t, fresh, isNew)
			require.True(t, slices.Equal(c, s.at(n)))
		}
	}
	assert.Greater(t, len(s.pages), 2)
}
