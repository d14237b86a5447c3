package main

import (
	"bytes"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheSetUpsOfTheManualPassOnASafeModel(t *testing.T) {
	page, err := os.ReadFile("../../docs/pipelines.md")
	require.NoError(t, err)
	model, err := os.ReadFile("../../testdata/order.bpmn")
	require.NoError(t, err)
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("models", 0o700))
	require.NoError(t, os.WriteFile("models/order.bpmn", model, 0o600))

	steps := regexp.MustCompile(`(?m)^ +- (?:run: )?bpmnchor (.*)$`).FindAllSubmatch(page, -1)
	require.GreaterOrEqual(t, len(steps), 3)
	for _, step := range steps {
		var out bytes.Buffer
		p := &program{stdout: &out, stderr: &out}
		assert.Zero(t, p.run(t.Context(), strings.Fields(string(step[1]))), "%s: %s", step[1], &out)
	}
}
