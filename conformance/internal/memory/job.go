package memory

import (
	"context"
	"errors"
	"runtime"
	"sync/atomic"
)

// Job is the work of one call, which has one stage after another.
type Job struct {
	guard *Guard
	// paused is set while the guard holds its mutex for a collection.
	paused atomic.Bool

	// The guard's mutex protects these. cancel ends the latest stage.
	cancel     context.CancelCauseFunc
	crowdedOut bool
}

// Stage returns the context for the next piece of the job. One that runs out of memory does not end the next, so a
// hopeless model leaves the others in its file their chance.
func (j *Job) Stage(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(parent)
	j.guard.mutex.Lock()
	defer j.guard.mutex.Unlock()
	j.cancel = cancel
	if j.crowdedOut {
		cancel(ErrExhausted)
	}
	return &stage{Context: ctx, job: j}, func() { cancel(nil) }
}

func (j *Job) stop(besideOthers bool) {
	j.crowdedOut = j.crowdedOut || besideOthers
	if j.cancel != nil {
		j.cancel(ErrExhausted)
	}
}

func (j *Job) isCrowdedOut() bool {
	j.guard.mutex.Lock()
	defer j.guard.mutex.Unlock()
	return j.crowdedOut
}

// stage is a context that tells a lack of memory from an interrupt.
type stage struct {
	context.Context //nolint:containedctx // it is a context itself
	job             *Job
	looks           atomic.Uint32
}

func (s *stage) Err() error {
	// WebAssembly has one thread and takes it from nobody, so the guard and the time limit run only when work yields.
	const looksPerYield = 64
	if runtime.GOARCH == "wasm" && s.looks.Add(1)%looksPerYield == 0 {
		runtime.Gosched()
	}
	if s.job.paused.Load() && s.job.isCrowdedOut() { // which waits for the collection
		return ErrExhausted
	}
	err := s.Context.Err()
	if err != nil && errors.Is(context.Cause(s.Context), ErrExhausted) {
		return ErrExhausted
	}
	return err
}
