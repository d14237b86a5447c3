package conformance_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

func TestBadConfigurationsNameTheLine(t *testing.T) {
	t.Parallel()
	for text, cause := range map[string]string{
		"":                                        `c:1: the configuration needs the line "version: 1"`,
		"colour: red\nversion: 2":                 "c:2: this release reads version 1",
		"version: 1\nchanels: fifo":               `c:2: unknown key "chanels"; did you mean "channels"?`,
		"version: 1\nchannels: post":              `c:2: expected "mailbox", "fifo" or "unordered"`,
		"version: 1\nlimits:\n  bound: 0":         "c:3: expected a whole number",
		"version: 1\nlimits: {timeout: 5}":        "c:2: expected a time",
		"version: 1\nrules:\n  dedlock: off":      `c:3: there is no rule "dedlock"; did you mean "deadlock"?`,
		"version: 1\nrules: {invalid-input: off}": "cannot be changed",
		"version: 1\nsilence:\n- element: x":      "c:3: a silenced finding needs a reason",
		"version: 1\nsilence:\n- reason: all":     "c:3: say what to silence",
		"version: 1\nsilence:\n- xpath: '//['":    "c:3: the XPath",
		"version: 1\npairs:\n- relation: equal":   "c:3: a pair needs a collaboration",
		"version: 1\nversion: 1":                  "c:2: the key",
		"version: 1\npairs: [":                    "c:2: this is not valid YAML",
	} {
		_, err := conformance.LoadConfig(inMemory("c", text))
		assert.ErrorContains(t, err, cause, text)
	}
}

func TestSeveritiesAndSilence(t *testing.T) {
	t.Parallel()
	guessingBuyer := strings.Replace(buyer, "wait", "xor", 1)
	model := strings.Replace(sketch.BPMN(guessingBuyer+shop), `id="g"`, `id="g" xmlns:v="urn:v" v:reviewed="yes"`, 1)
	for yaml, passes := range map[string]bool{
		"": false,
		"rules: {unspecified-reception: warning, deadlock: note}":                    true,
		"rules: {unspecified-reception: off, blind-choice: error}":                   false,
		"silence: [{rule: unspecified-reception, element: g, reason: agreed}]":       true,
		"silence: [{rule: deadlock, element: g, reason: agreed}]":                    false,
		"silence: [{xpath: \"//*[@v:reviewed='yes']\", reason: agreed}]":             true,
		"silence: [{xpath: \"//*[@v:reviewed='no']\", reason: agreed}]":              false,
		"silence: [{xpath: //bpmn:exclusiveGateway, file: other.*, reason: agreed}]": false,
	} {
		result := conformance.Check(t.Context(), configured(t, yaml), inMemory("model.bpmn", model))[0]
		assert.Equal(t, conformance.Unsafe, result.Verdict, yaml)
		assert.Equal(t, passes, result.ExitCode() == conformance.ExitPassed, "%s: %v", yaml, result.Findings)
		assert.Len(t, append(result.Findings, result.Silenced...), 4, yaml)
	}
}

func TestTheDocumentedConfigurationLoads(t *testing.T) {
	t.Parallel()
	page, err := os.ReadFile("../docs/pipelines.md")
	require.NoError(t, err)
	firstBlock := strings.TrimPrefix(strings.Split(string(page), "```")[1], "yaml")
	config, err := conformance.LoadConfig(inMemory("c", firstBlock))
	require.NoError(t, err)
	assert.Len(t, config.Pairs(), 2)
	result := conformance.Check(t.Context(), conformance.Options{Config: config}, order)[0]
	assert.Equal(t, conformance.Safe, result.Verdict)
}
