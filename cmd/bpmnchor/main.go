// Command bpmnchor checks BPMN collaborations and turns them into choreographies.
//
// It turns flags and file names into calls of package conformance, and the results into output and an exit code.
// All analysis is in the library, so that a Go program can do whatever the command does. The library builds each
// output in memory, and only this package writes files: so an output is written whole or not at all.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/conformance/report"
)

// exitInterrupted is what shells use for a command that Ctrl-C has stopped.
const exitInterrupted = 130

// memoryLimit makes the collector work harder from 1,400 MiB on. The library stops work that holds three quarters of
// this limit, and together they keep the process under 2 GB.
const memoryLimit = 1400 << 20

func main() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(memoryLimit)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	p := &program{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	exitCode := p.run(ctx, os.Args[1:])
	stop()
	os.Exit(exitCode)
}

// program is one run of the command.
type program struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	flags
	// exitCode is the highest that the results so far call for.
	exitCode int
	// runsUntilInterrupted says that Ctrl-C is the command's regular end.
	runsUntilInterrupted bool
}

// run carries out a command line and returns the exit code.
func (p *program) run(ctx context.Context, args []string) int {
	root := p.rootCommand()
	root.SetArgs(args)
	root.SetOut(p.stdout)
	root.SetErr(p.stderr)
	err := root.ExecuteContext(ctx)
	switch {
	case ctx.Err() != nil && !p.runsUntilInterrupted:
		p.say("interrupted")
		return exitInterrupted
	case err != nil:
		// Cobra spreads its suggestions for a misspelt command over several lines.
		p.say(strings.Join(strings.Fields(err.Error()), " "))
		p.raiseExitCode(conformance.ExitUnusable)
	}
	return p.exitCode
}

func (p *program) raiseExitCode(code int) { p.exitCode = max(p.exitCode, code) }

// say writes a line to standard error. If that fails there is nowhere left to report it.
func (p *program) say(text string) {
	_, _ = fmt.Fprintln(p.stderr, "bpmnchor:", report.Printable(text))
}

// release is set by the linker in the programs that GoReleaser builds.
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, known := debug.ReadBuildInfo(); known && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
