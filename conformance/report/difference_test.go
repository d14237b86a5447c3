package report_test

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"image/png"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/conformance/report"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

func writtenDifference(t *testing.T, format report.Format, d *conformance.Difference) string {
	var out strings.Builder
	require.NoError(t, report.WriteDifference(t.Context(), &out, report.Options{Format: format}, d))
	return out.String()
}

// renaming compares a model with one in which its message has another name.
func renaming(t *testing.T, name string) *conformance.Difference {
	before := sketch.BPMN("pool A\nstart -> !B:NAME -> end\npool B\nstart -> ?A:NAME -> end")
	var escaped strings.Builder
	require.NoError(t, xml.EscapeText(&escaped, []byte(name)))
	after := strings.ReplaceAll(before, `name="NAME"`, `name="`+escaped.String()+`"`)
	return conformance.Diff(t.Context(), conformance.Options{},
		conformance.File{Name: "old", Content: strings.NewReader(before)},
		conformance.File{Name: "new", Content: strings.NewReader(after)})
}

func TestNamesStayTextInEachReportOfChanges(t *testing.T) {
	d := renaming(t, "<script>*a*|[b](c) @team #1 :tada: www.example.com \u202e")
	markdown := writtenDifference(t, report.Markdown, d)
	assert.Contains(t, strings.ReplaceAll(markdown, "\u200b", ""), `\<script\>\*a\*\|\[b\](c) @team \#1 :tada:`)
	for _, live := range []string{"<script>", "@team", "#1", ":tada:", "www.", "\u202e"} {
		assert.NotContains(t, markdown, live)
	}
	assert.NotContains(t, writtenDifference(t, report.Text, d), "\u202e")
	for _, format := range []report.Format{report.HTML, report.SVG} {
		page := writtenDifference(t, format, d)
		assert.Contains(t, page, "&lt;script&gt;")
		assert.NotContains(t, page, "<script")
	}
	require.NoError(t, xml.Unmarshal([]byte(writtenDifference(t, report.SVG, d)), new(struct{})))
	_, err := png.Decode(strings.NewReader(writtenDifference(t, report.PNG, d)))
	require.NoError(t, err)
	require.Error(t, report.WriteDifference(t.Context(), &strings.Builder{}, report.Options{Format: report.SARIF}, d))
}

func TestMarkdownFitsInAComment(t *testing.T) {
	d := renaming(t, strings.Repeat("@*", 1500))
	for range 50 {
		d.Changes = append(d.Changes, d.Changes[0])
		d.First = append(d.First, d.First[0])
		d.Findings = append(d.Findings, *d.First[0].Fault)
		d.Remarks = append(d.Remarks, conformance.Remark{Severity: conformance.Note, Text: d.Changes[0].Text[:2000]})
	}
	markdown := writtenDifference(t, report.Markdown, d)
	assert.Less(t, len(markdown), 65_000)
	assert.Contains(t, markdown, "The text report has ")
}

func TestTheJSONOfChanges(t *testing.T) {
	var read struct {
		Version, ExitCode int
		conformance.Difference
	}
	require.NoError(t, json.Unmarshal([]byte(writtenDifference(t, report.JSON, renaming(t, "Other"))), &read))
	assert.Equal(t, "1 1 [[A B]]", fmt.Sprint(read.Version, read.ExitCode, read.Order))
	assert.Equal(t, conformance.No, read.OneAtATime)
	assert.Equal(t, "Other", read.Changes[0].Trace[0].Message)
	assert.Equal(t, conformance.Safe, read.Old.Verdict)
	assert.NotEmpty(t, read.First[0].Fault.Trace)
}
