package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"github.com/bpmnchor/bpmnchor/conformance/report"
)

// await does work while it shows progress on a terminal. When the context ends it returns at once, even if the
// work is blocked on its input; the work writes no file, so nothing is left half done.
func (p *program) await(ctx context.Context, work func() error) error {
	progress := &progressLine{terminal: p.stderr, start: time.Now()}
	defer progress.erase()
	var tick <-chan time.Time // nil, and so never ready, without a terminal
	if isTerminal(p.stderr) {
		p.options.Progress = progress.set
		tick = time.Tick(time.Second)
	}
	done := make(chan error, 1) // the work can end after nobody waits for it any more
	go func() { done <- work() }()
	for {
		select {
		case err := <-done:
			return cmp.Or(ctx.Err(), err)
		case <-ctx.Done():
			return ctx.Err()
		case <-tick:
			progress.draw()
		}
	}
}

// progressWidth fits a terminal of 80 columns. A line that wrapped could not be overwritten.
const progressWidth = 78

// progressLine is a line on a terminal that says what is being worked on, and for how long.
type progressLine struct {
	terminal io.Writer
	start    time.Time
	// activity is set by the goroutines that do the work.
	activity atomic.Pointer[string]
	drawn    bool
}

func (l *progressLine) set(activity string) { l.activity.Store(&activity) }

func (l *progressLine) draw() {
	activity := l.activity.Load()
	if activity == nil {
		return
	}
	line := []rune(fmt.Sprintf("%s (%.0f s)", report.Printable(*activity), time.Since(l.start).Seconds()))
	excess := max(0, len(line)-progressWidth)
	l.overwrite(string(line[excess:]))
	l.drawn = true
}

func (l *progressLine) erase() {
	if l.drawn {
		l.overwrite("")
	}
}

func (l *progressLine) overwrite(text string) {
	const eraseLine = "\r\x1b[K"
	_, _ = io.WriteString(l.terminal, eraseLine+text) // progress is only a courtesy
}
