package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// inChromium runs a task of testdata/browser/studio.js. That finds bpmnchor on the path, where TestMain has put it.
func inChromium(t *testing.T, task string, prepare func(dir string)) {
	t.Helper()
	_, lacksPackages := os.Stat("../../testdata/browser/node_modules/playwright-core")
	chromium, lacksChromium := exec.LookPath("chromium")
	if lacksPackages != nil || lacksChromium != nil {
		const needs = "this test needs Chromium, and npm install in testdata/browser"
		require.Empty(t, os.Getenv("BPMNCHOR_REQUIRE_ALL"), needs)
		t.Skip(needs)
	}
	dir := t.TempDir()
	// A signal keeps a wide model from being explored as sets of states, and there are far too many to list.
	hopeless := sketch.Wide("shared", sketch.Loops, 30).Sketch() + `
pool Alarm
start -> !Seller:alarm -> throw/signal code:Fire -> end
pool Guard
start -> catch/signal code:Fire -> !Seller:report -> end`
	require.NoError(t, os.WriteFile(filepath.Join(dir, "hopeless.bpmn"), []byte(sketch.BPMN(hopeless)), 0o600))
	prepare(dir)
	succeeds(t, "node", "../../testdata/browser/studio.js", chromium, task, dir)
}

func succeeds(t *testing.T, program string, args ...string) {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput()
	require.NoError(t, err, "%s", output)
	t.Logf("%s", output)
}

func TestTheServedPageWorksInChromium(t *testing.T) {
	inChromium(t, "served", func(string) {})
}

func TestTheStaticSiteWorksInChromium(t *testing.T) {
	inChromium(t, "static", func(dir string) { succeeds(t, "go", "run", "../site", "-o", filepath.Join(dir, "site")) })
}
