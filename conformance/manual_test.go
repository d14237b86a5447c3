package conformance_test

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/conformance/report"
)

const (
	manualsPictures = "../docs/pictures"
	howToRenew      = "run: go test ./conformance -run Current -update"
)

var update = flag.Bool("update", false, "rewrite the manual's pictures, quotations and table of rules")

var (
	markdownFence   = regexp.MustCompile("(?ms)^```.*?^```")
	markdownCode    = regexp.MustCompile("`[^`]*`")
	markdownLink    = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	markdownHeading = regexp.MustCompile(`(?m)^#+ (.+)$`)
	notInAnchor     = regexp.MustCompile(`[^\pL\pN _-]`)
)

// current fails unless a file of the docs has the generated content.
func current(t *testing.T, path string, generated []byte) {
	t.Helper()
	if *update {
		require.NoError(t, os.WriteFile(path, generated, 0o600))
	}
	stored, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, string(stored), string(generated), howToRenew)
}

func TestPictureIsCurrent(t *testing.T) {
	t.Parallel()
	picture, _ := conformance.Convert(t.Context(), conformance.Options{}, conformance.SVG, order)
	current(t, filepath.Join(manualsPictures, "order.svg"), picture)
}

func TestTableOfRulesIsCurrent(t *testing.T) {
	t.Parallel()
	const header = "| Rule | Severity | Meaning | Remedy |\n|---|---|---|---|\n"
	page, err := os.ReadFile("../docs/rules.md")
	require.NoError(t, err)
	before, _, _ := bytes.Cut(page, []byte(header))
	page = fmt.Append(nil, string(before), header)
	for _, e := range conformance.Rules() {
		page = fmt.Appendf(page, "| `%s` | %s | %s | %s |\n", e.Rule, e.Severity, e.Meaning, e.Remedy)
	}
	current(t, "../docs/rules.md", page)
}

// manualsModel is the broken model of the README and the walk-through, named as from the root of the project.
func manualsModel(t *testing.T) conformance.File {
	t.Helper()
	const name = "testdata/out-of-stock.bpmn"
	xml, err := os.ReadFile(filepath.Join("..", name))
	require.NoError(t, err)
	return inMemory(name, xml)
}

func textReport(t *testing.T, result *conformance.Result) string {
	t.Helper()
	var text strings.Builder
	require.NoError(t, report.Write(&text, report.Options{}, result))
	return text.String()
}

func TestReportInTheREADMEIsCurrent(t *testing.T) {
	t.Parallel()
	const (
		readme  = "../README.md"
		opening = "```text\n"
		closing = "```\n"
	)
	result := conformance.Check(t.Context(), conformance.Options{Suggest: true}, manualsModel(t))[0]
	require.Equal(t, conformance.Unsafe, result.Verdict)

	page, err := os.ReadFile(readme)
	require.NoError(t, err)
	before, rest, found := strings.Cut(string(page), opening)
	require.True(t, found, "the README has no block for the report")
	_, after, _ := strings.Cut(rest, closing)
	current(t, readme, []byte(before+opening+wrap(textReport(t, result), "  ")+closing+after))
}

// wrap breaks long lines between words, since a block of code in a README scrolls instead of wrapping. The further rows
// of a line begin with its indentation and the hanging one.
func wrap(text, hanging string) string {
	const width = 100 // about what a repository's front page shows
	var wrapped strings.Builder
	for line := range strings.Lines(text) {
		indent := line[:len(line)-len(strings.TrimLeft(line, " "))]
		words := strings.Fields(line)
		if len(words) == 0 {
			wrapped.WriteString("\n")
			continue
		}
		row := indent + words[0]
		for _, word := range words[1:] {
			if len(row)+1+len(word) > width {
				wrapped.WriteString(row + "\n")
				row = indent + hanging + word
			} else {
				row += " " + word
			}
		}
		wrapped.WriteString(row + "\n")
	}
	return wrapped.String()
}

func TestLinksInTheManualResolve(t *testing.T) {
	t.Parallel()
	for _, pattern := range []string{"../*.md", "../docs/*.md"} {
		pages, err := filepath.Glob(pattern)
		require.NoError(t, err)
		require.NotEmpty(t, pages, pattern)
		for _, page := range pages {
			for _, link := range relativeLinks(t, page) {
				assertLinkResolves(t, page, link)
			}
		}
	}
}

func assertLinkResolves(t *testing.T, page, link string) {
	t.Helper()
	path, anchor, hasAnchor := strings.Cut(link, "#")
	target := page
	if path != "" {
		target = filepath.Join(filepath.Dir(page), path)
	}
	_, err := os.Stat(target)
	if assert.NoError(t, err, "%s links to %s", page, link) && hasAnchor {
		assert.Contains(t, headingAnchors(t, target), anchor, "%s links to %s", page, link)
	}
}

// withoutCodeBlocks reads a page without its blocks of code, in which a # starts a comment and not a heading.
func withoutCodeBlocks(t *testing.T, page string) string {
	t.Helper()
	content, err := os.ReadFile(page)
	require.NoError(t, err)
	return markdownFence.ReplaceAllString(string(content), "")
}

func relativeLinks(t *testing.T, page string) []string {
	t.Helper()
	prose := markdownCode.ReplaceAllString(withoutCodeBlocks(t, page), "")
	var links []string
	for _, match := range markdownLink.FindAllStringSubmatch(prose, -1) {
		if hasScheme := strings.Contains(match[1], ":"); !hasScheme {
			links = append(links, match[1])
		}
	}
	return links
}

// headingAnchors names each heading as GitHub does: "Set-ups, in short" becomes set-ups-in-short.
func headingAnchors(t *testing.T, page string) []string {
	t.Helper()
	var anchors []string
	for _, match := range markdownHeading.FindAllStringSubmatch(withoutCodeBlocks(t, page), -1) {
		words := notInAnchor.ReplaceAllString(strings.ToLower(match[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}
