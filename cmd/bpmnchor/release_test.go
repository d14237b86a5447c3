package main

import (
	"bytes"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheCommandLinesOfRelease1AreStillUnderstood(t *testing.T) {
	list, err := os.ReadFile("../../testdata/release-1/command-lines.list")
	require.NoError(t, err)
	for line := range strings.Lines(string(list)) {
		if !strings.HasPrefix(line, "#") {
			assert.NoError(t, parseOnly(line), line)
		}
	}
}

func TestParseOnlyRefusesWhatTheCommandRefuses(t *testing.T) {
	for line, cause := range map[string]string{
		"verify":               "unknown command",
		"check --colour":       "unknown flag",
		"layout --to mermaid":  "invalid argument",
		"check --bound":        "needs an argument",
		"check --strict value": "unknown command",
	} {
		assert.ErrorContains(t, parseOnly(line), cause, line)
	}
}

// parseOnly parses a command line without files, and does none of its work.
func parseOnly(line string) error {
	root := (&program{}).rootCommand()
	for _, cmd := range root.Commands() {
		cmd.Args = cobra.NoArgs // so a flag that stops taking a value fails
		cmd.RunE = func(*cobra.Command, []string) error { return nil }
	}
	root.SetArgs(strings.Fields(line))
	root.SetOut(io.Discard)
	root.SetErr(io.Discard)
	return root.Execute()
}

func TestTheRulesOfRelease1CanStillBeExplained(t *testing.T) {
	list, err := os.ReadFile("../../testdata/release-1/rules.list")
	require.NoError(t, err)
	for rule := range strings.FieldsSeq(string(list)) {
		var out bytes.Buffer
		p := &program{stdout: &out, stderr: &out}
		assert.Zero(t, p.run(t.Context(), []string{"explain", rule}), rule)
		assert.Contains(t, out.String(), rule+" (")
	}
}
