package report

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// Printable replaces the characters that would steer a terminal or reorder its text by their escapes.
func Printable(text string) string {
	var out strings.Builder
	for _, r := range text {
		if steersTerminal(r) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// steersTerminal holds for control characters, marks of writing direction, and line and paragraph separators.
func steersTerminal(r rune) bool {
	return unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// messageWithRun is a finding's message and its numbered steps, each printable and on a line of its own.
func messageWithRun(f conformance.Finding) string {
	lines := []string{Printable(f.Message)}
	for i, line := range f.Run() {
		lines = append(lines, fmt.Sprintf("%d. %s", i+1, Printable(line)))
	}
	return strings.Join(lines, "\n")
}

// slashed spells a path as a repository does: ./models\a.bpmn is models/a.bpmn.
func slashed(path string) string { return strings.TrimPrefix(filepath.ToSlash(path), "./") }
