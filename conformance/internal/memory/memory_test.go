package memory

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// ledger is a heap whose contents the test states.
type ledger struct{ live, garbage atomic.Int64 }

const allowance = 1000

func (l *ledger) Allowance() int64 { return allowance }
func (l *ledger) Used() int64      { return l.live.Load() + l.garbage.Load() }
func (l *ledger) Live() int64      { return l.live.Load() }
func (l *ledger) Collect()         { l.garbage.Store(0) }

// hold is a stage that holds so many bytes while the guard looks.
func (l *ledger) hold(ctx context.Context, job *Job, bytes int64) error {
	ctx, end := job.Stage(ctx)
	defer end()
	l.live.Add(bytes)
	defer l.live.Add(-bytes)
	job.guard.mutex.Lock()
	job.guard.look()
	job.guard.mutex.Unlock()
	return ctx.Err()
}

func TestOnlyWhatTheJobHoldsCounts(t *testing.T) {
	heap := &ledger{}
	heap.live.Store(50 * allowance) // the rest of the program
	outcomes := Run(t.Context(), NewGuard(heap), 1, func(job *Job) []error {
		heap.garbage.Store(10 * allowance)
		return []error{
			heap.hold(t.Context(), job, allowance),
			heap.hold(t.Context(), job, allowance+1),
			heap.hold(t.Context(), job, 1),
		}
	})
	assert.Equal(t, []error{nil, ErrExhausted, nil}, outcomes)
}

func TestGarbageOfOneJobIsNoCreditForTheNext(t *testing.T) {
	heap := &ledger{}
	guard := NewGuard(heap)
	Run(t.Context(), guard, 1, func(*Job) int64 { return heap.garbage.Add(allowance) })
	err := Run(t.Context(), guard, 1, func(job *Job) error { return heap.hold(t.Context(), job, 2*allowance) })
	require.ErrorIs(t, err, ErrExhausted)
}

func TestAHopelessJobDoesNotFailItsNeighbour(t *testing.T) {
	heap := &ledger{}
	guard := NewGuard(heap)
	started := make(chan struct{})
	var ordinary error
	var attempts int
	var group sync.WaitGroup
	group.Go(func() {
		ordinary = Run(t.Context(), guard, 1, func(job *Job) error {
			attempts++
			if attempts > 1 {
				return heap.hold(t.Context(), job, allowance)
			}
			ctx, end := job.Stage(t.Context())
			defer end()
			close(started)
			<-ctx.Done()
			return ctx.Err()
		})
	})
	<-started
	hopeless := Run(t.Context(), guard, 1, func(job *Job) error { return heap.hold(t.Context(), job, 2*allowance) })
	group.Wait()
	require.ErrorIs(t, hopeless, ErrExhausted)
	require.NoError(t, ordinary)
	assert.Equal(t, 2, attempts)
}

func TestWaitingEndsWithTheContext(t *testing.T) {
	heap := &ledger{}
	guard := NewGuard(heap)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err := Run(t.Context(), guard, room, func(*Job) error {
		return Run(ctx, guard, 1, func(job *Job) error { return heap.hold(ctx, job, 0) })
	})
	assert.Equal(t, context.Canceled, err)
}

func TestTheRuntimeShowsWhatIsHeld(t *testing.T) {
	const size = 32 << 20
	var heap Runtime
	heap.Collect()
	before := heap.Live()
	held := make([]byte, size)
	assert.Greater(t, heap.Used(), before+size/2)
	heap.Collect()
	assert.Greater(t, heap.Live(), before+size/2)
	assert.Zero(t, held[size-1])
}
