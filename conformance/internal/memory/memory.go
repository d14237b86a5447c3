// Package memory stops work before the process runs out of memory.
//
// Go can tell how large the heap is, but not who holds it. So one [Guard] watches all jobs together. If the heap
// outgrows the allowance under a single job, that job is to blame, and its context ends with [ErrExhausted]. If there
// are several, all are stopped, and each runs again alone. Thus no result depends on the jobs beside it.
//
// The guard changes no setting of the runtime, and does not count what the program held before the work began.
package memory

import (
	"context"
	"fmt"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"
)

// ErrExhausted is the error of a context whose work needs more memory than is allowed.
var ErrExhausted = fmt.Errorf("the memory is used up: %w", context.Canceled)

const (
	// room is how many bytes of input are worked on at once. A model takes some 30 times the size of its file, so
	// larger files would only stop each other.
	room = 32 << 20
	// interval is the time between looks at the heap. Work allocates some tens of megabytes in it.
	interval = 20 * time.Millisecond
)

// Guard watches the jobs that share a heap.
type Guard struct {
	heap  Heap
	entry *semaphore.Weighted

	mutex sync.Mutex
	jobs  map[*Job]bool
	// foreign is what the rest of the program held when the guard was last idle.
	foreign int64
	// littered says that the heap had grown by much when the last job ended.
	littered bool
	watching bool
}

// NewGuard makes a guard, which costs nothing while it has no job.
func NewGuard(heap Heap) *Guard {
	return &Guard{heap: heap, entry: semaphore.NewWeighted(room), jobs: map[*Job]bool{}}
}

// Run does a job on so many bytes of input, and returns its result. It calls do once more if the first call was
// stopped beside other jobs. It may wait for those, but not beyond the end of the context.
func Run[T any](ctx context.Context, g *Guard, size int64, do func(*Job) T) T {
	if result, stands := attempt(ctx, g, min(max(size, 1), room), do); stands {
		return result
	}
	result, _ := attempt(ctx, g, room, do)
	return result
}

// attempt drops a result that does not stand, so that the memory behind it is free while the job waits.
func attempt[T any](ctx context.Context, g *Guard, share int64, do func(*Job) T) (result T, stands bool) {
	job := &Job{guard: g}
	if g.entry.Acquire(ctx, share) != nil {
		return do(job), true // the context has ended, which the work reports in its own way
	}
	defer g.entry.Release(share)
	g.admit(job)
	defer g.dismiss(job)
	if made := do(job); !job.isCrowdedOut() {
		return made, true
	}
	return result, false
}

func (g *Guard) admit(job *Job) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if len(g.jobs) == 0 {
		g.measureForeign()
	}
	g.jobs[job] = true
	if !g.watching {
		g.watching = true
		time.AfterFunc(interval, g.watch)
	}
}

// measureForeign counts garbage too, which only a collection could tell apart. That is worth its time only if the
// jobs have left much.
func (g *Guard) measureForeign() {
	if g.littered {
		g.heap.Collect()
	}
	g.foreign = g.heap.Used()
}

func (g *Guard) dismiss(job *Job) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	delete(g.jobs, job)
	if len(g.jobs) == 0 {
		g.littered = g.heap.Used() > g.foreign+g.heap.Allowance()/16
	}
}

// watch looks at the heap, and comes back for as long as there are jobs.
func (g *Guard) watch() {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.watching = len(g.jobs) > 0
	if g.watching {
		g.look()
		time.AfterFunc(interval, g.watch)
	}
}

// look stops the jobs if they hold too much. Garbage may add a sixth to the allowance before it is collected, so that
// work near the limit is not collected at every look.
func (g *Guard) look() {
	allowance := g.heap.Allowance()
	if max(g.heap.Live(), g.heap.Used()-allowance/6) <= g.foreign+allowance {
		return
	}
	// The work waits at its next look at the context. Otherwise it would grow for as long as the collection takes.
	for job := range g.jobs {
		job.paused.Store(true)
	}
	g.heap.Collect()
	exhausted := g.heap.Live() > g.foreign+allowance
	for job := range g.jobs {
		if exhausted {
			job.stop(len(g.jobs) > 1)
		}
		job.paused.Store(false)
	}
}
