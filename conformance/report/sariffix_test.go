package report_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/conformance/report"
)

type fixReplacement struct {
	DeletedRegion struct {
		StartLine, StartColumn, EndLine, EndColumn int
		ByteOffset                                 *int
		ByteLength                                 int
	}
	InsertedContent struct {
		Text   string
		Binary []byte
	}
}

type fixRun struct {
	ColumnKind string
	Properties struct{ OmittedFixes int }
	Results    []struct {
		Fixes []struct {
			Description     struct{ Text string }
			ArtifactChanges []struct {
				ArtifactLocation struct{ URI string }
				Replacements     []fixReplacement
			}
		}
	}
}

// withRepair has a repair for the first of its two findings.
func withRepair(original, mended string) *conformance.Result {
	result := unsafe()
	result.Repair = &conformance.Repair{
		Edits:  []conformance.Edit{{Text: "Connect [A]."}, {Text: "Tell B."}},
		Passes: true,
		Files:  []conformance.Mended{{Name: "my shop.bpmn", Original: []byte(original), Content: []byte(mended)}},
	}
	result.Findings[0].Repair = result.Repair.Edits[:1]
	return result
}

func runWithFixes(t *testing.T, result *conformance.Result) fixRun {
	t.Helper()
	var log struct{ Runs []fixRun }
	require.NoError(t, json.Unmarshal([]byte(render(t, report.SARIF, result)), &log))
	return log.Runs[0]
}

// replacementsFor returns the replacements of a fix, once it has seen that they give the mended file.
func replacementsFor(t *testing.T, original, mended string) []fixReplacement {
	t.Helper()
	all := runWithFixes(t, withRepair(original, mended)).Results[0].Fixes[0].ArtifactChanges[0].Replacements
	text, _ := strings.CutPrefix(original, "\uFEFF")
	lines := strings.SplitAfter(text, "\n")
	offset := func(line, column int) int {
		head := utf16.Decode(utf16.Encode([]rune(lines[line-1]))[:column-1])
		require.NotContains(t, head, '\r', "a column within a line end")
		return len(original) - len(text) + len(strings.Join(lines[:line-1], "")) + len(string(head))
	}
	var applied strings.Builder
	done := 0
	for _, r := range all {
		var start, end int
		if at := r.DeletedRegion; at.ByteOffset != nil {
			start, end = *at.ByteOffset, *at.ByteOffset+at.ByteLength
		} else {
			start, end = offset(at.StartLine, at.StartColumn), offset(at.EndLine, at.EndColumn)
		}
		applied.WriteString(original[done:start] + r.InsertedContent.Text + string(r.InsertedContent.Binary))
		done = end
	}
	require.Equal(t, mended, applied.String()+original[done:], "from %q", original)
	return all
}

func TestASARIFFixIsTheWholeRepair(t *testing.T) {
	result := withRepair("<a/>", "<b/>")
	run := runWithFixes(t, result)
	assert.Equal(t, "utf16CodeUnits", run.ColumnKind)
	assert.Equal(t, `Connect \[A\]. Tell B.`, run.Results[0].Fixes[0].Description.Text)
	assert.Equal(t, "my%20shop.bpmn", run.Results[0].Fixes[0].ArtifactChanges[0].ArtifactLocation.URI)
	assert.Empty(t, run.Results[1].Fixes)

	result.Findings[1].Repair = result.Repair.Edits[1:]
	result.Repair.Edits[1].AddsMessage = true
	result.Repair.Passes = false
	run = runWithFixes(t, result)
	assert.Equal(t, run.Results[0].Fixes, run.Results[1].Fixes)
	assert.Equal(t, `Connect \[A\]. Tell B. The partner must agree to each new message. This is one repair for 2 `+
		"findings, and was checked as a whole. Apply it only once. The model does not yet pass the check with it.",
		run.Results[1].Fixes[0].Description.Text)

	result.Repair.Files[0].Original = nil
	assert.Empty(t, runWithFixes(t, result).Results[0].Fixes)
}

func TestASARIFFixCountsColumnsOnlyWhereAllCountAlike(t *testing.T) {
	region := replacementsFor(t, "<a>\r\n<b n='😀ä'/>\r\n", "<a>\r\n<b n='😀ö'/>\r\n")[0].DeletedRegion
	assert.Equal(t, []int{2, 9, 2, 10}, []int{region.StartLine, region.StartColumn, region.EndLine, region.EndColumn})
	for _, start := range []string{"<\xe4>", "<\x00a", "<a>\r"} {
		assert.Equal(t, new(len(start)), replacementsFor(t, start+"1", start+"2")[0].DeletedRegion.ByteOffset)
	}
}

func TestASARIFFixStaysSmallWhenManyLinesChange(t *testing.T) {
	for _, lineEnd := range []string{"\n", "\r\n", "\r", ""} {
		var original, mended strings.Builder
		const shapes = 300
		for i := range shapes {
			fmt.Fprintf(&original, "<shape id='%d'>%s<bounds x='1'/>%[2]s</shape>%[2]s", i, lineEnd)
			fmt.Fprintf(&mended, "<shape id='%d'>%s<bounds x='2'/>%[2]s</shape>%[2]s", i, lineEnd)
		}
		all := replacementsFor(t, original.String(), mended.String())
		require.Len(t, all, shapes)
		for _, r := range all {
			require.Equal(t, "2", r.InsertedContent.Text+string(r.InsertedContent.Binary))
		}
	}
}

func TestRandomSARIFFixesGiveTheMendedFile(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	words := []string{"<a>", "<b>", "\n", "\r\n", " ", "ä", "ö", "😀", "😁", "x", "<c>\n", "<d>\n", "\r", "\xe4", "\xa4"}
	for round := range 300 {
		usable := words[:len(words)-round%4] // the last three call for bytes
		some := func(count int) (picked []string) {
			for range count {
				picked = append(picked, usable[random.IntN(len(usable))])
			}
			return picked
		}
		original := some(random.IntN(40))
		mended := slices.Clone(original)
		for range 4 {
			at := random.IntN(len(mended) + 1)
			mended = slices.Replace(mended, at, min(at+random.IntN(3), len(mended)), some(random.IntN(3))...)
		}
		mark := []string{"", "", "\uFEFF"}[round%3]
		if from, to := mark+strings.Join(original, ""), mark+strings.Join(mended, ""); from != to {
			replacementsFor(t, from, to)
		}
	}
}

func TestSARIFCountsTheFixesForWhichThereIsNoRoom(t *testing.T) {
	result := withRepair("<a/>", "<a/>"+strings.Repeat("x", 5<<20))
	result.Findings[1].Repair = result.Repair.Edits[1:]
	run := runWithFixes(t, result)
	assert.Len(t, run.Results[0].Fixes, 1)
	assert.Empty(t, run.Results[1].Fixes)
	assert.Equal(t, 1, run.Properties.OmittedFixes)
}
