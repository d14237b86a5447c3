package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"bpmnchor": main}) }

func TestTranscripts(t *testing.T) {
	models, err := filepath.Abs("../../testdata")
	require.NoError(t, err)
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join(models, "transcripts"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("MODELS", models)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits is one more command for the transcripts: "exits N ARGS..." runs bpmnchor and expects that exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	err := ts.Exec("bpmnchor", args[1:]...)
	if exit, exited := errors.AsType[*exec.ExitError](err); exited {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, not %s", code, args[0])
	}
}

func TestAnInterruptStopsAtOnceAndLeavesNoFile(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	endless, writer := io.Pipe()
	defer func() { require.NoError(t, writer.Close()) }()
	go func() {
		_, _ = writer.Write([]byte("<"))
		interrupt()
	}()
	dir := t.TempDir()
	p := &program{stdin: endless, stdout: io.Discard, stderr: &bytes.Buffer{}}
	assert.Equal(t, exitInterrupted, p.run(ctx, []string{"convert", "-", "-o", filepath.Join(dir, "out.bpmn")}))
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Empty(t, left)
}
