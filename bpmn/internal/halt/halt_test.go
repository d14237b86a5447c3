package halt

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func within(p *Point, pass func()) (err error) {
	defer p.End(&err)
	pass()
	return nil
}

func TestAPassEndsAtTheFirstCheckAfterItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	p := On(ctx)
	turns := 0
	err := within(p, func() {
		for ; turns < 10; turns++ {
			if turns == 3 {
				cancel()
			}
			p.Check()
		}
	})
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, 3, turns)
	assert.NotPanics(t, p.Check, "the point has ended")
}

func TestGraceEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := SoonAfter(ctx)
	err := within(p, func() {
		p.Check()
		p.noticed = p.noticed.Add(-p.grace)
		p.Check()
	})
	require.ErrorIs(t, err, context.Canceled)
}

func TestABugIsNoStop(t *testing.T) {
	assert.PanicsWithValue(t, "bug", func() { _ = within(On(t.Context()), func() { panic("bug") }) })
}
