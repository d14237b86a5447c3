package config

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMergesAndAliasesMeanWhatTheyStandFor(t *testing.T) {
	short, err := load(`
pairs:
  - &first {collaboration: &files [a, b], choreography: c, &who participant: P}
  - &second {<<: *first, participant: Q}
  - {<<: [*second, *first], relation: subset}
  - &self {<<: *self, collaboration: *files, choreography: d, *who : R}
---
# nothing more
`)
	require.NoError(t, err)
	long, err := load(`
pairs:
  - {collaboration: [a, b], choreography: c, participant: P}
  - {collaboration: [a, b], choreography: c, participant: Q}
  - {collaboration: [a, b], choreography: c, participant: Q, relation: subset}
  - {collaboration: [a, b], choreography: d, participant: R}`)
	require.NoError(t, err)
	assert.Equal(t, long.Pairs, short.Pairs)
}

func TestWhatIsMergedIsCheckedToo(t *testing.T) {
	for text, cause := range map[string]string{
		"limits: {<<: {bond: 3}}":  `unknown key "bond"`,
		"limits: {<<: 3}":          "expected keys with values",
		"---\n---\nchannels: fifo": "second YAML document",
	} {
		_, err := load(text)
		assert.ErrorContains(t, err, cause)
	}
}

func TestBracketsInTheNameOfAFolderAreNoPattern(t *testing.T) {
	work := filepath.Join(t.TempDir(), "work [1]")
	require.NoError(t, os.Mkdir(work, 0o700))
	t.Chdir(work)
	assert.True(t, matchesPath(patternFrom("[ab]", "*.bpmn"), "[ab]/m.bpmn"))
	assert.False(t, matchesPath(patternFrom("[ab]", "*.bpmn"), "a/m.bpmn"))
	assert.True(t, matchesPath(patternFrom("[ab]", "../[old]/[mn].bpmn"), "[old]/m.bpmn"))
	assert.False(t, matchesPath(patternFrom(".", "*.bpmn"), "deeper/m.bpmn"))
}
