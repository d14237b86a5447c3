// Command bpmnchor checks BPMN collaborations and turns them into choreographies.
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

	"github.com/spf13/cobra"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/conformance/report"
)

// exitInterrupted is what shells use for a command that Ctrl-C has stopped.
const exitInterrupted = 130

func main() {
	// Collecting harder near this limit keeps a search that runs into the default state limit under 2 GB.
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(1400 << 20)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	code := (&program{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}).run(ctx, os.Args[1:])
	stop()
	os.Exit(code)
}

// program is one run of the command.
type program struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	flags
	code int
}

func (p *program) run(ctx context.Context, args []string) int {
	root := &cobra.Command{
		Use:   "bpmnchor",
		Short: "Check BPMN collaborations and turn them into choreographies",
		Long: `bpmnchor tells whether the pools of a BPMN collaboration fit together, draws their whole conversation as a
choreography, and checks collaborations against choreographies. It also reads communicating machines and session types.

A file named - is standard input. Exit codes: 0 passed, 1 errors found, 2 unusable input or flags, 3 undecided,
70 a bug in bpmnchor.`,
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.AddCommand(p.convert(), p.check(), p.conform(), p.project(), p.layout(), p.explain())
	root.SetFlagErrorFunc(func(c *cobra.Command, err error) error { return fmt.Errorf("%w; see %s --help", err, c.CommandPath()) })
	root.SetArgs(args)
	root.SetOut(p.stdout)
	root.SetErr(p.stderr)
	err := root.ExecuteContext(ctx)
	switch {
	case ctx.Err() != nil:
		p.say("interrupted")
		return exitInterrupted
	case err != nil:
		p.say(strings.Join(strings.Fields(err.Error()), " "))
		return max(p.code, conformance.ExitUnusable)
	}
	return p.code
}

// say writes a line to standard error. If that fails there is nowhere left to report it.
func (p *program) say(text string) {
	_, _ = fmt.Fprintln(p.stderr, "bpmnchor:", report.Printable(text))
}

func version() string {
	if info, known := debug.ReadBuildInfo(); known && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
