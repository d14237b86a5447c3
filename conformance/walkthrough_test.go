package conformance_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn/svg"
	"github.com/bpmnchor/bpmnchor/conformance"
)

const walkthrough = "../docs/walkthrough.md"

var (
	markdownQuotation = regexp.MustCompile(`(?m)(^>.*\n)+`)
	markdownBold      = regexp.MustCompile(`\*\*([^*]+)\*\*`)
	quotedName        = regexp.MustCompile(`"([^"]+)"`)
	stepInReport      = regexp.MustCompile(`(?m)^ +(\d+\. .*)$`)
)

// mendedManualsModel returns the walk-through's file with its repair, and the result of checking that.
func mendedManualsModel(t *testing.T) (conformance.Mended, *conformance.Result) {
	t.Helper()
	files, results := conformance.Fix(t.Context(), conformance.Options{}, manualsModel(t))
	require.Len(t, files, 1)
	require.Equal(t, conformance.Safe, results[0].Verdict)
	return files[0], results[0]
}

func TestDiagramsOfTheWalkthroughAreCurrent(t *testing.T) {
	t.Parallel()
	file, _ := mendedManualsModel(t)
	broken := parsed(t, file.Original)
	current(t, filepath.Join(manualsPictures, "broken.svg"), svg.SVG(broken, broken.Diagrams[0]))

	mended := inMemory(file.Name, file.Content)
	choreography, result := conformance.Convert(t.Context(), conformance.Options{}, conformance.SVG, mended)
	require.Equal(t, conformance.Exact, result.Fidelity)
	current(t, filepath.Join(manualsPictures, "choreography.svg"), choreography)
}

func TestWordsOfTheWalkthroughAreCurrent(t *testing.T) {
	t.Parallel()
	broken := conformance.Check(t.Context(), suggesting, manualsModel(t))[0]
	file, mended := mendedManualsModel(t)
	require.Len(t, mended.Repair.Edits, 1)
	require.True(t, mended.Repair.Edits[0].AddsMessage)
	var steps []string
	for _, match := range stepInReport.FindAllStringSubmatch(textReport(t, broken), -1) {
		steps = append(steps, match[1])
	}
	quotations := []string{
		broken.Findings[0].Message + "\n\n" + strings.Join(steps, "\n"),
		mended.Repair.Edits[0].Text,
		mended.Summary(),
	}

	page, err := os.ReadFile(walkthrough)
	require.NoError(t, err)
	prose := markdownQuotation.Split(string(page), -1)
	require.Len(t, prose, len(quotations)+1, "the quotations are the finding, the edit and the last verdict")
	renewed := prose[0]
	for i, quotation := range quotations {
		renewed += blockQuotation(quotation) + prose[i+1]
	}
	current(t, walkthrough, []byte(renewed))

	// The prose puts the model's names in quotes, and the page's labels in bold.
	words := strings.Join(strings.Fields(strings.Join(prose, " ")), " ")
	assertAllOccur(t, quotedName.FindAllStringSubmatch(words, -1), string(file.Content), "the mended model")
	assertAllOccur(t, markdownBold.FindAllStringSubmatch(words, -1), string(conformance.Page(broken))+frontEnd(t),
		"the page")
}

func blockQuotation(text string) string {
	var quoted strings.Builder
	for line := range strings.Lines(wrap(text, "")) {
		quoted.WriteString(strings.TrimSpace("> "+line) + "\n")
	}
	return quoted.String()
}

// frontEnd returns the source of the buttons and menus round the page, in serve and on the static site.
func frontEnd(t *testing.T) string {
	t.Helper()
	paths, err := filepath.Glob("../cmd/internal/web/files/*")
	require.NoError(t, err)
	var source strings.Builder
	for _, path := range paths {
		content, err := os.ReadFile(path)
		require.NoError(t, err)
		source.Write(content)
	}
	return source.String()
}

func assertAllOccur(t *testing.T, matches [][]string, text, where string) {
	t.Helper()
	require.NotEmpty(t, matches)
	for _, match := range matches {
		occurs := strings.Contains(text, match[1])
		assert.True(t, occurs, "the walk-through names %s, which %s does not have", match[0], where)
	}
}
