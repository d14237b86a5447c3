// Package forced lets tests outside package meaning turn on the reductions that only large models get.
package forced

import (
	"context"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
)

// SerialBlocks returns a context under which a parallel block is taken branch by branch however narrow it is.
func SerialBlocks(ctx context.Context) context.Context { return tokennet.WithWideStates(ctx, 1) }
