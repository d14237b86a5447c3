// Package forced lets tests outside package meaning turn on the reductions that only large models get.
package forced

import (
	"context"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
)

// Threads returns a context under which every net with more than so many markings is cut into threads, and a function
// that tells how many of those had to be multiplied out after all.
func Threads(ctx context.Context, markings int) (forced context.Context, products func() int64) {
	trial := &tokennet.Trial{NarrowMarkings: markings}
	return tokennet.WithTrial(ctx, trial), trial.Products.Load
}
