package report

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/bpmnchor/bpmnchor/conformance"
)

const (
	// maxSection keeps four sections and the summary within the 65,536 characters that GitHub allows a comment.
	maxSection = 13_000
	// maxSentence is in characters. Escaping makes them 8 bytes each at most.
	maxSentence = 600
)

// differenceAsMarkdown leads with the outcome, and folds the runs away.
func differenceAsMarkdown(d *conformance.Difference) []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "### Changes for the partners\n\n**%s**\n\n", markdownText(d.Summary()))
	for _, line := range versionsOf(d) {
		fmt.Fprintf(&out, "- %s\n", markdownText(line))
	}
	for _, s := range sectionsOf(d) {
		fmt.Fprintf(&out, "\n#### %s\n\n", s.Title)
		room := maxSection
		for i, e := range s.Entries {
			item := markdownItem(e)
			if len(item) > room {
				item = markdownItem(e.withRun("", nil))
			}
			if room -= len(item); room < 0 {
				fmt.Fprintf(&out, "- The text report has %d more.\n", len(s.Entries)-i)
				break
			}
			out.WriteString(item)
		}
	}
	return out.Bytes()
}

func markdownItem(e entry) string {
	var out strings.Builder
	fmt.Fprintf(&out, "- `%s` %s\n", e.Sign, markdownText(e.Text))
	if len(e.Run) == 0 {
		return out.String()
	}
	fmt.Fprintf(&out, "  <details><summary>%s</summary>\n\n", strings.TrimSuffix(cmp.Or(e.Caption, "The run"), ":"))
	for i, line := range e.Run {
		fmt.Fprintf(&out, "  %d. %s\n", e.Skipped+i+1, markdownText(line))
	}
	out.WriteString("\n  </details>\n")
	return out.String()
}

var (
	// markup is what can begin emphasis, code, a link, a tag, an entity, a table, a formula or a heading.
	markup = regexp.MustCompile("[\\\\`*_\\[\\]<>&|~$#!]")
	// summons is what a forge turns into a mention, a reference, an emoji or a link even after a backslash.
	summons = regexp.MustCompile(`(?i)[@#!:]+[^\s@#!:]|www\.|gh-\d`)
	// opening is a start that would make a line a list of its own, or a command to the forge.
	opening = regexp.MustCompile(`^[\d\s+=/-]`)
)

// markdownText keeps users' text as it reads. A space of no width parts what a backslash cannot.
func markdownText(text string) string {
	const noWidth = "\u200b"
	text = Printable(text)
	if letters := []rune(text); len(letters) > maxSentence {
		text = string(letters[:maxSentence]) + "…"
	}
	text = summons.ReplaceAllStringFunc(text, func(found string) string {
		return strings.Join(strings.Split(found, ""), noWidth)
	})
	if opening.MatchString(text) {
		text = noWidth + text
	}
	return markup.ReplaceAllString(text, `\$0`)
}
