package lts

import (
	"context"
	"errors"
	"math"
)

// ErrLimit says that a construction needed more states than its Budget allows.
var ErrLimit = errors.New("state limit reached")

// Budget bounds one construction. The zero value has no bounds.
type Budget struct {
	ctx    context.Context //nolint:containedctx // a Budget lives for one call tree, like the context itself
	states int
}

// NewBudget allows each construction the given number of states (0 for any) for as long as ctx lasts.
func NewBudget(ctx context.Context, states int) Budget { return Budget{ctx: ctx, states: states} }

// AtMost tightens the state limit.
func (b Budget) AtMost(states int) Budget {
	if b.states == 0 || states < b.states {
		b.states = max(states, 1) // 0 would lift the limit
	}
	return b
}

// Check reports whether a construction that holds so many states may go on. None may hold math.MaxInt32, which
// is also how a construction says that its memory is used up.
func (b Budget) Check(states int) error {
	if states >= math.MaxInt32 || b.states > 0 && states > b.states {
		return ErrLimit
	}
	if b.ctx != nil {
		return b.ctx.Err()
	}
	return nil
}
