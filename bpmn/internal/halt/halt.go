// Package halt lets a pass that cannot fail end with its context.
//
// Such a pass calls [Point.Check] in its loops, which unwinds the stack once the context has ended. The function that
// has started the pass defers [Point.End], and so returns the context's error. No half-made value is ever seen, and
// the many small functions in between need no error result.
package halt

import (
	"context"
	"io"
	"time"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Point is where the passes of one call stop. A nil Point never does.
type Point struct {
	reason func() error
	// grace is how long work may go on after noticed, the first check that has found a reason to stop.
	grace   time.Duration
	noticed time.Time
}

// On stops when the context ends.
func On(ctx context.Context) *Point { return &Point{reason: ctx.Err} }

// Within stops when the context of the budget ends.
func Within(budget lts.Budget) *Point { return &Point{reason: func() error { return budget.Check(0) }} }

// SoonAfter stops a moment after the context ends. That is ample to write the remarks on a model of usual size, which
// are still wanted when its search has used up the time.
func SoonAfter(ctx context.Context) *Point {
	return &Point{reason: ctx.Err, grace: 200 * time.Millisecond}
}

type unwinding struct{ reason error }

// Check returns only if the work may go on.
func (p *Point) Check() {
	if p == nil || p.reason == nil {
		return
	}
	err := p.reason()
	if err == nil {
		return
	}
	if p.noticed.IsZero() {
		p.noticed = time.Now()
	}
	if time.Since(p.noticed) >= p.grace {
		panic(unwinding{reason: err})
	}
}

// End must be deferred. It stores the reason of a stop, and lets any other panic pass. Later checks do nothing, so
// values that hold the point can outlive the context.
func (p *Point) End(err *error) {
	p.reason = nil
	switch cause := recover().(type) {
	case nil:
	case unwinding:
		*err = cause.reason
	default:
		panic(cause)
	}
}

// Reader checks before each read.
func (p *Point) Reader(r io.Reader) io.Reader { return reader{Reader: r, point: p} }

type reader struct {
	io.Reader
	point *Point
}

func (r reader) Read(buffer []byte) (int, error) {
	r.point.Check()
	return r.Reader.Read(buffer)
}

// Writer checks before each write.
func (p *Point) Writer(w io.Writer) io.Writer { return writer{Writer: w, point: p} }

type writer struct {
	io.Writer
	point *Point
}

func (w writer) Write(data []byte) (int, error) {
	w.point.Check()
	return w.Writer.Write(data)
}
