package memory

import (
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Heap is what a guard watches. Sizes are in bytes.
type Heap interface {
	// Allowance is how much the jobs may hold together.
	Allowance() int64
	// Used includes garbage. Live is what the last collection has left.
	Used() int64
	Live() int64
	Collect()
}

// Runtime is the heap of this process, with its stacks.
type Runtime struct{}

// usualLimit leaves 600 MB of 2 GB for what is allocated at a stroke, such as a table that doubles.
const usualLimit = 1400 << 20

// Allowance follows the runtime's soft limit, where the program or GOMEMLIMIT has set one. It stays a quarter below,
// since near that limit the collector takes all the time.
func (Runtime) Allowance() int64 {
	limit := debug.SetMemoryLimit(-1) // which only reads it
	if limit == math.MaxInt64 {
		limit = usualLimit
	}
	return limit / 4 * 3
}

const stacks = "/memory/classes/heap/stacks:bytes"

// Used implements [Heap].
func (Runtime) Used() int64 { return read("/memory/classes/heap/objects:bytes") + read(stacks) }

// Live implements [Heap].
func (Runtime) Live() int64 { return read("/gc/heap/live:bytes") + read(stacks) }

// Collect implements [Heap].
func (Runtime) Collect() { runtime.GC() }

func read(metric string) int64 {
	sample := []metrics.Sample{{Name: metric}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
