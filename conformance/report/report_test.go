package report_test

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/conformance/report"
)

func render(t *testing.T, format report.Format, results ...*conformance.Result) string {
	t.Helper()
	var out strings.Builder
	require.NoError(t, report.Write(&out, report.Options{Format: format, Version: "v1.2.3"}, results...))
	return out.String()
}

func safe(file string) *conformance.Result {
	return &conformance.Result{File: file, Verdict: conformance.Safe, Channels: cfsm.FIFO, Proof: cfsm.CompleteSearch}
}

// unsafe has a cause with a run, a consequence, and a silenced finding.
func unsafe() *conformance.Result {
	return &conformance.Result{
		File:              "shop.bpmn",
		Verdict:           conformance.Unsafe,
		Channels:          cfsm.Mailbox,
		SessionCompatible: conformance.No,
		Findings: []conformance.Finding{{
			Rule:     "deadlock",
			Severity: conformance.Error,
			Message:  "A waits.",
			Location: conformance.Location{File: "shop.bpmn", Line: 4, Column: 2, Element: "wait"},
			Trace:    []conformance.Step{{Text: "A sends"}, {Text: "B receives"}},
			Related:  []conformance.Location{{File: "agreed.bpmn", Line: 9, Element: "task"}},
		}, {
			Rule:        "dead-message",
			Severity:    conformance.Note,
			Message:     "Never sent.",
			Location:    conformance.Location{File: "shop.bpmn", Line: 7},
			Consequence: true,
		}},
		Silenced: []conformance.Finding{{
			Rule:     "receiver",
			Severity: conformance.Warning,
			Message:  "Not told.",
			Location: conformance.Location{File: "shop.bpmn"},
			Reason:   "known",
		}},
	}
}

// failing has one error, and the user's text as its file, its message and its only step.
func failing(text string) *conformance.Result {
	return &conformance.Result{File: text, Verdict: conformance.Unsafe, Findings: []conformance.Finding{{
		Rule:     "deadlock",
		Severity: conformance.Error,
		Message:  text,
		Location: conformance.Location{File: text},
		Trace:    []conformance.Step{{Text: text}},
	}}}
}

func TestEveryFormatHasAWriterOfItsOwn(t *testing.T) {
	assert.Subset(t, report.Formats(),
		[]report.Format{report.Text, report.JSON, report.SARIF, report.JUnit, report.GitHub, report.HTML})
	formatOf := map[string]report.Format{}
	for _, format := range report.Formats() {
		text := render(t, format, unsafe())
		assert.Contains(t, text, "A waits.", format)
		assert.Empty(t, formatOf[text], "%s writes the same", format)
		formatOf[text] = format
	}
	assert.Equal(t, report.Text, formatOf[render(t, "", unsafe())])
}

func TestAnUnknownFormatIsAnErrorAndWritesNothing(t *testing.T) {
	var out strings.Builder
	err := report.Write(&out, report.Options{Format: "yaml"}, unsafe())
	require.EqualError(t, err, `there is no report format "yaml"`)
	assert.Empty(t, out.String())
}

func TestAFailedWriteIsAnError(t *testing.T) {
	reader, writer := io.Pipe()
	require.NoError(t, reader.Close())
	assert.ErrorIs(t, report.Write(writer, report.Options{}, unsafe()), io.ErrClosedPipe)
}

func TestPrintable(t *testing.T) {
	for text, want := range map[string]string{
		`it's "注文" \ é`:  `it's "注文" \ é`,
		"a\r\nb\tc":      `a\r\nb\tc`,
		"\x1b[31m\u009b": `\x1b[31m\u009b`,
		"\u202eb\u2028":  `\u202eb\u2028`,
	} {
		assert.Equal(t, want, report.Printable(text))
	}
}

func TestText(t *testing.T) {
	first := safe("two.bpmn")
	first.Model = "c1"
	first.Name = "Sales"
	second := safe("two.bpmn")
	second.Model = "c2"
	assert.Equal(t, `two.bpmn (c1, Sales): safe (fifo channels, proved by complete search)
two.bpmn (c2): safe (fifo channels, proved by complete search)

shop.bpmn:4:2: error [deadlock]: A waits.
    1. A sends
    2. B receives
    see agreed.bpmn:9 (task)
    - line 7, note [dead-message]: Never sent.
shop.bpmn: unsafe (mailbox channels), not session-compatible, 1 silenced

3 models: 2 passed, 1 failed, 0 undecided, 0 unusable
`, render(t, report.Text, first, second, unsafe()))
}

func TestTextSaysWhatAVerdictRestsOn(t *testing.T) {
	for want, result := range map[string]*conformance.Result{
		"invalid": {Verdict: conformance.Invalid},
		"bounded (fifo channels of up to 4 messages), fidelity send-order": {
			Verdict: conformance.Bounded, Bound: 4, Fidelity: conformance.SendOrder,
		},
		"safe (fifo channels, proved by k-multiparty compatibility with k = 2)": {
			Verdict: conformance.Safe, Proof: cfsm.KMultipartyCompatibility, K: 2,
		},
		"safe (fifo channels, proved by complete search), realisable, 1-multiparty compatible": {
			Verdict: conformance.Safe, Proof: cfsm.CompleteSearch, K: 1, Realisable: conformance.Yes,
		},
		"unknown (fifo channels), does not conform to agreed.bpmn": {
			Verdict: conformance.Unknown, SessionCompatible: conformance.Undecided,
			Conforms: conformance.No, Choreography: "agreed.bpmn",
		},
	} {
		result.File = "f"
		result.Channels = cfsm.FIFO
		assert.Equal(t, "f: "+want+"\n", render(t, report.Text, result))
	}
	assert.Empty(t, render(t, report.Text, &conformance.Result{File: "laid out, not checked"}))
}

func TestTextShowsTheEndOfALongRun(t *testing.T) {
	result := failing("f")
	result.Findings[0].Trace = nil
	for i := range 32 {
		result.Findings[0].Trace = append(result.Findings[0].Trace, conformance.Step{Text: fmt.Sprint("step ", i+1)})
	}
	text := render(t, report.Text, result)
	assert.Contains(t, text, ": f\n    (2 earlier steps)\n    3. step 3\n")
	assert.Contains(t, text, "    32. step 32\n")
}

func TestOnlyTheReportColoursTheTerminal(t *testing.T) {
	result := failing("\x1b[2J\n")
	result.Channels = cfsm.FIFO
	var out strings.Builder
	require.NoError(t, report.Write(&out, report.Options{Colour: true}, result))
	const escaped = `\x1b[2J\n`
	assert.Equal(t, escaped+": \x1b[1;31merror\x1b[0m [deadlock]: "+escaped+"\n"+
		"    1. "+escaped+"\n"+
		escaped+": \x1b[1;31munsafe\x1b[0m (fifo channels)\n", out.String())
}

func TestJSONWithoutResultsHasAnEmptyList(t *testing.T) {
	assert.JSONEq(t, `{"version": 1, "results": []}`, render(t, report.JSON))
}

func TestGitHub(t *testing.T) {
	assert.Equal(t, `::error file=shop.bpmn,line=4,col=2,title=deadlock::A waits.%0A1. A sends%0A2. B receives
::notice file=shop.bpmn,line=7,title=dead-message::Never sent.
::notice title=bpmnchor::2 models: 1 passed, 1 failed, 0 undecided, 0 unusable. `+
		"Findings: 1 error, 0 warnings, 1 note, 1 silenced.\n", render(t, report.GitHub, unsafe(), safe("other.bpmn")))
}

func TestUsersTextStartsNoWorkflowCommand(t *testing.T) {
	const (
		file    = `5%25%2C\n%3A%3Ax # #[y]`
		message = `5%25,\n::x # #[y]`
	)
	lines := strings.Split(render(t, report.GitHub, failing("5%,\n::x ##[y]")), "\n")
	assert.Equal(t, "::error file="+file+",title=deadlock::"+message+"%0A1. "+message, lines[0])
	assert.Len(t, lines, 3, "the summary and the last line's end follow")
}

// sarifResults returns the list of results in a SARIF report, as JSON.
func sarifResults(t *testing.T, results ...*conformance.Result) string {
	t.Helper()
	var log struct {
		Runs []struct{ Results json.RawMessage }
	}
	require.NoError(t, json.Unmarshal([]byte(render(t, report.SARIF, results...)), &log))
	require.Len(t, log.Runs, 1)
	return string(log.Runs[0].Results)
}

func TestSARIF(t *testing.T) {
	assert.Contains(t, render(t, report.SARIF), `"version": "v1.2.3"`)
	assert.JSONEq(t, `[]`, sarifResults(t, safe("f")))
	assert.JSONEq(t, `[{
		"partialFingerprints": {"primaryLocationLineHash": "d69746d648bdcfa3:1"},
		"ruleId": "deadlock", "level": "error", "message": {"text": "A waits.\n1. A sends\n2. B receives"},
		"locations": [{
			"physicalLocation": {
				"artifactLocation": {"uri": "shop.bpmn"}, "region": {"startLine": 4, "startColumn": 2}},
			"logicalLocations": [{"name": "wait"}]}],
		"relatedLocations": [{
			"id": 1,
			"physicalLocation": {"artifactLocation": {"uri": "agreed.bpmn"}, "region": {"startLine": 9}},
			"logicalLocations": [{"name": "task"}]}]
	}, {
		"partialFingerprints": {"primaryLocationLineHash": "f2bf8f467afa36e2:1"},
		"ruleId": "dead-message", "level": "note", "message": {"text": "Never sent."},
		"locations": [{"physicalLocation": {"artifactLocation": {"uri": "shop.bpmn"}, "region": {"startLine": 7}}}]
	}]`, sarifResults(t, unsafe()))
}

func TestUsersTextMakesNoLinkOrPlaceholderInSARIF(t *testing.T) {
	results := sarifResults(t, failing("[a] {0}#"))
	assert.Contains(t, results, `"text": "\\[a\\] {{0}}#\n1. \\[a\\] {{0}}#"`)
	assert.Contains(t, results, `"uri": "%5Ba%5D%20%7B0%7D%23"`)
}

type junitProblem struct {
	Type    string `xml:"type,attr"`
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

type junitReport struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Cases    []struct {
		Name    string       `xml:"name,attr"`
		Output  string       `xml:"system-out"`
		Failure junitProblem `xml:"failure"`
		Error   junitProblem `xml:"error"`
	} `xml:"testsuite>testcase"`
}

func readJUnit(t *testing.T, results ...*conformance.Result) junitReport {
	t.Helper()
	var parsed junitReport
	require.NoError(t, xml.Unmarshal([]byte(render(t, report.JUnit, results...)), &parsed))
	require.Len(t, parsed.Cases, len(results))
	return parsed
}

func TestJUnitTellsFailuresFromErrors(t *testing.T) {
	empty := conformance.File{Name: "empty.bpmn", Content: strings.NewReader("")}
	unusable := conformance.Check(t.Context(), conformance.Options{}, empty)[0]
	parsed := readJUnit(t, safe("f"), unsafe(), unsafe(), unusable)
	assert.Equal(t, 4, parsed.Tests)
	assert.Equal(t, 2, parsed.Failures)
	assert.Equal(t, 1, parsed.Errors)
	assert.Equal(t, render(t, report.Text, safe("f")), parsed.Cases[0].Output)
	assert.Equal(t, junitProblem{Type: "deadlock", Message: "A waits.", Text: render(t, report.Text, unsafe())},
		parsed.Cases[1].Failure)
	assert.Equal(t, "invalid-input", parsed.Cases[3].Error.Type)
}

func TestJUnitIsWellFormedWhateverTheNames(t *testing.T) {
	testCase := readJUnit(t, failing("<a b=\"&\">]]>\n\x00.")).Cases[0]
	assert.Equal(t, "<a b=\"&\">]]>\n\ufffd.", testCase.Name, "XML cannot hold a zero byte")
	assert.Contains(t, testCase.Failure.Text, `<a b="&">]]>\n\x00.`)
}
