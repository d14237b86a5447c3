package conformance_test

import (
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

var (
	markdownFence   = regexp.MustCompile("(?ms)^```.*?^```")
	markdownCode    = regexp.MustCompile("`[^`]*`")
	markdownLink    = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	markdownHeading = regexp.MustCompile(`(?m)^#+ (.+)$`)
	notInAnchor     = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestReportInTheREADMEIsCurrent(t *testing.T) {
	t.Parallel()
	const (
		model   = "testdata/out-of-stock.bpmn"
		readme  = "../README.md"
		opening = "```text\n"
		closing = "```\n"
	)
	xml, err := os.ReadFile(filepath.Join("..", model))
	require.NoError(t, err)
	results := conformance.Check(t.Context(), conformance.Options{}, inMemory(model, xml))
	require.Equal(t, conformance.Unsafe, results[0].Verdict)
	var text strings.Builder
	require.NoError(t, report.Write(&text, report.Options{}, results...))

	page, err := os.ReadFile(readme)
	require.NoError(t, err)
	before, rest, found := strings.Cut(string(page), opening)
	require.True(t, found, "the README has no block for the report")
	_, after, _ := strings.Cut(rest, closing)
	current(t, readme, []byte(before+opening+wrapReport(text.String())+closing+after))
}

// wrapReport breaks long lines between words, since a block of code in a README scrolls instead of wrapping.
func wrapReport(text string) string {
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
				row = indent + "  " + word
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
