package conformance_test

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance"
)

// example is a sketch from testdata/sketches with what is expected of it. Those lines start with "=":
//
//	channels KIND, shared A B, depth N    settings
//	VERDICT FIDELITY [in]compatible       the fidelity is "nothing" if no diagram is written
//	rules RULE...                         all rules that are found; without the line, none
//	runs a b | a c                        all complete runs of up to depth (8) messages
//	says TEXT, first RULE, causes N       of the findings
//	shows A|B, tasks N, nodes KIND N...   of the diagram
type example struct {
	name, text string
	options    conformance.Options
	expected   []expectation
}

type expectation struct{ key, value string }

func examples(t testing.TB) (all []example) {
	t.Helper()
	files, _ := filepath.Glob("../testdata/sketches/*.txt")
	for _, file := range files {
		content, err := os.ReadFile(file)
		require.NoError(t, err)
		for _, block := range strings.Split(string(content), "\n== ")[1:] {
			all = append(all, parseExample(block))
		}
	}
	require.NotEmpty(t, all)
	return all
}

func parseExample(block string) example {
	name, rest, _ := strings.Cut(block, "\n")
	text, rest, _ := strings.Cut(rest, "\n= ")
	e := example{name: name, text: text}
	for line := range strings.SplitSeq(strings.TrimSpace(rest), "\n= ") {
		switch key, value, _ := strings.Cut(line, " "); key {
		case "channels":
			e.options.Channels = cfsm.Channels(value)
		case "shared":
			e.options.Shared = [][2]string{[2]string(strings.Fields(value))}
		default:
			e.expected = append(e.expected, expectation{key, value})
		}
	}
	return e
}

// completeRuns lists runs by the names of their messages.
func completeRuns(doc *bpmn.Document, depth int) string {
	var runs []string
	for _, run := range played(doc).runs(depth) {
		if run, complete := strings.CutSuffix(run, "."); complete {
			runs = append(runs, strings.TrimSpace(regexp.MustCompile(`\S+>\S+?:`).ReplaceAllString(run, "")))
		}
	}
	slices.Sort(runs)
	return strings.Join(runs, " | ")
}

func TestSketches(t *testing.T) {
	t.Parallel()
	for _, e := range examples(t) {
		t.Run(e.name, func(t *testing.T) {
			t.Parallel()
			xml, result := conformance.Convert(t.Context(), e.options, conformance.BPMN, sketched(e.text))
			e.verify(t, xml, result)
			if xml != nil {
				wellDrawn(t, xml, e.name)
				lawful(t, xml, e.name)
				again := conformance.Conform(t.Context(), e.options, sketched(e.text), inMemory("agreed.bpmn", xml))
				assert.Equal(t, conformance.Yes, again.Conforms, again.Findings)
			}
		})
	}
}

func (e example) verify(t *testing.T, xml []byte, result *conformance.Result) {
	t.Helper()
	findings := fmt.Sprint(result.Findings)
	rules := ""
	depth := 8
	count := func(kind string) string { return strconv.Itoa(strings.Count(string(xml), "<bpmn:"+kind+" ")) }
	for _, line := range e.expected {
		switch key, value := line.key, line.value; key {
		case "rules":
			rules = value
		case "depth":
			depth, _ = strconv.Atoi(value)
		case "runs":
			require.NotNil(t, xml, findings)
			assert.Equal(t, strings.ReplaceAll(value, "~", " "), completeRuns(parsed(t, xml), depth))
		case "says":
			assert.Contains(t, findings, value)
		case "first":
			assert.EqualValues(t, value, result.Findings[0].Rule, findings)
			assert.True(t, result.Findings[1].Consequence, findings)
		case "causes":
			isConsequence := func(f conformance.Finding) bool { return f.Consequence }
			causes := slices.DeleteFunc(slices.Clone(result.Findings), isConsequence)
			assert.Equal(t, value, strconv.Itoa(len(causes)), findings)
		case "shows":
			for text := range strings.SplitSeq(value, "|") {
				assert.True(t, bytes.Contains(xml, []byte(text)), "the diagram lacks %s", text)
			}
		case "tasks":
			assert.Equal(t, value, count("choreographyTask"))
		case "nodes":
			for pair := range slices.Chunk(strings.Fields(value), 2) {
				assert.Equal(t, pair[1], count(pair[0]), pair[0])
			}
		default:
			words := map[conformance.Answer]string{conformance.Yes: "compatible", conformance.No: "incompatible"}
			fidelity := cmp.Or(string(result.Fidelity), "nothing")
			got := []string{string(result.Verdict), fidelity, words[result.SessionCompatible]}
			wanted := strings.Fields(key + " " + value)
			assert.Equal(t, wanted, got[:len(wanted)], findings)
		}
	}
	assert.Equal(t, rules, strings.Join(rulesOf(result), " "), findings)
}
