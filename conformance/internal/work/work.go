// Package work holds what every stage is given beside its input: the limits, and where to tell of progress.
package work

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/memory"
)

// Settings apply to the work on one model. Stages only read them.
type Settings struct {
	Search cfsm.Options
	// Timeout is only for messages: the context enforces it.
	Timeout time.Duration
	// Progress, unless nil, is told what is being worked on.
	Progress func(activity string)
}

// Budget bounds one construction by the limit on states, and by the context.
func (s Settings) Budget(ctx context.Context) lts.Budget {
	return lts.NewBudget(ctx, s.Search.MaxStates)
}

// Announce tells what is being worked on.
func (s Settings) Announce(activity string) {
	if s.Progress != nil {
		s.Progress(activity)
	}
}

// IsLimit tells whether work stopped for lack of states, time or memory, so that its question is open.
func IsLimit(err error) bool {
	return errors.Is(err, lts.ErrLimit) || errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled)
}

// Advice ends a sentence about a limit, such as "The search stopped ...".
func (s Settings) Advice(limit error) string {
	const blackBoxes = "make black boxes of pools that do not matter here."
	reached, remedy := fmt.Sprintf("the limit of %d states", s.Search.MaxStates), "Raise --max-states"
	switch {
	case errors.Is(limit, memory.ErrExhausted):
		reached = "the limit of memory"
		remedy = "Allow more with the environment variable GOMEMLIMIT, as in GOMEMLIMIT=8GiB"
	case errors.Is(limit, context.Canceled):
		return "because it was interrupted."
	case errors.Is(limit, context.DeadlineExceeded):
		reached = fmt.Sprintf("the time limit of %s", s.Timeout)
		remedy = "Raise --timeout"
	}
	if runtime.GOOS == "js" { // a browser has neither flags nor an environment
		return fmt.Sprintf("at %s. Use the program bpmnchor, whose limits can be raised, or %s", reached, blackBoxes)
	}
	return fmt.Sprintf("at %s. %s, lower --bound, or %s", reached, remedy, blackBoxes)
}
