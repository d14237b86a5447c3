package work

import (
	"context"
	"fmt"
	"io"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

func TestEachLimitNamesItsFlag(t *testing.T) {
	settings := Settings{Search: cfsm.Options{MaxStates: 7}, Timeout: time.Minute}
	for limit, advice := range map[error]string{
		lts.ErrLimit:             "7 states. Raise --max-states",
		context.DeadlineExceeded: "1m0s. Raise --timeout",
		context.Canceled:         "interrupted",
	} {
		wrapped := fmt.Errorf("searching: %w", limit)
		assert.True(t, IsLimit(wrapped))
		assert.Contains(t, settings.Advice(wrapped), advice)
	}
	assert.False(t, IsLimit(io.EOF))
}
