package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

func load(text string) (Config, error) {
	return Load(input.File{Name: filepath.Join("project", "c"), Content: strings.NewReader("version: 1\n" + text)})
}

func TestEveryKeyIsRead(t *testing.T) {
	c, err := load(`
channels: fifo
limits: {bound: 3, max-states: 1_000, timeout: 2m}
names: {participants: {Seller: The Shop}}
shared-decisions: [[g, h]]
pairs: [{collaboration: [a, b], choreography: c, relation: subset, participant: P, select: S}]`)
	require.NoError(t, err)
	assert.Equal(t, cfsm.FIFO, c.Channels)
	assert.Equal(t, []int{3, 1000}, []int{c.Bound, c.MaxStates})
	assert.Equal(t, 2*time.Minute, c.Timeout)
	assert.Equal(t, match.NamePairs{{"seller", "theshop"}: true}, c.Names.Participants)
	assert.Equal(t, [][2]string{{"g", "h"}}, c.Shared)
	files := []string{filepath.Join("project", "a"), filepath.Join("project", "b"), filepath.Join("project", "c")}
	assert.Equal(t, []Pair{{Files: files, Relation: match.Subset, Participant: "P", Select: "S"}}, c.Pairs)
}

func TestASecondDocumentIsRefused(t *testing.T) {
	_, err := load("---\nchannels: fifo")
	assert.ErrorContains(t, err, "c:2: there is a second YAML document")
}

func TestASilenceNeedsAllOfItsConditions(t *testing.T) {
	file := filepath.Join("project", "m.bpmn")
	content := strings.NewReader(sketch.BPMN("pool A\ns=start -> t=task"))
	in, err := input.Parse(t.Context(), input.File{Name: file, Content: content})
	require.NoError(t, err)
	f := finding.New(rule.Deadlock, "Stuck.", &cfsm.Origin{ID: "s", Line: 1}, &cfsm.Origin{ID: "t", Line: 2})
	f.SilencedBy = []string{"t"}
	for conditions, reason := range map[string]string{
		"element: t":                     "fine",
		"element: s":                     "",
		"element: t, rule: receiver":     "",
		"xpath: //bpmn:task":             "fine",
		"xpath: //bpmn:startEvent":       "",
		"rule: deadlock, file: '*.bpmn'": "fine",
		"rule: deadlock, file: '*.fsm'":  "",
	} {
		c, err := load("silence: [{reason: fine, " + conditions + "}]")
		require.NoError(t, err)
		policy, err := c.Policy(t.Context(), file, []*input.Parsed{in})
		require.NoError(t, err)
		assert.Equal(t, reason, policy.Accepts(f), conditions)
	}
}

func TestTheNearestFileIsFound(t *testing.T) {
	top := t.TempDir()
	deep := filepath.Join(top, "a", "b")
	require.NoError(t, os.MkdirAll(deep, 0o700))
	assert.Empty(t, Find(deep, "no-such-settings"))
	for _, folder := range []string{top, filepath.Dir(deep)} {
		require.NoError(t, os.WriteFile(filepath.Join(folder, "settings"), nil, 0o600))
		assert.Equal(t, filepath.Join(folder, "settings"), Find(deep, "settings"))
	}
}
