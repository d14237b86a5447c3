package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"github.com/bpmnchor/bpmnchor/conformance/report"
)

func isTerminal(w io.Writer) bool {
	file, isFile := w.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

func colours(w io.Writer) bool { return isTerminal(w) && os.Getenv("NO_COLOR") == "" }

// await does work while it shows progress on a terminal. When the context ends it returns at once, even if the
// work is blocked on its input; the work writes no file, so nothing is left half done.
func (p *program) await(ctx context.Context, work func()) error {
	var doing atomic.Pointer[string]
	var tick <-chan time.Time
	if isTerminal(p.stderr) {
		p.options.Progress = func(what string) { doing.Store(&what) }
		tick = time.Tick(time.Second)
	}
	done, start, shown := make(chan struct{}), time.Now(), false
	go func() {
		defer close(done)
		work()
	}()
	show := func(line []rune) {
		const width = 78
		_, _ = fmt.Fprintf(p.stderr, "\r\x1b[K%s", string(line[max(0, len(line)-width):])) // progress is only a courtesy
	}
	defer func() {
		if shown {
			show(nil)
		}
	}()
	for {
		select {
		case <-done:
			return ctx.Err()
		case <-ctx.Done():
			return ctx.Err()
		case <-tick:
			if what := doing.Load(); what != nil {
				shown = true
				show([]rune(fmt.Sprintf("%s (%.0f s)", report.Printable(*what), time.Since(start).Seconds())))
			}
		}
	}
}
