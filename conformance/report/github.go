package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// A workflow command is "::LEVEL KEY=VALUE,KEY=VALUE::MESSAGE" on one line. The runner also reads the older form
// ##[command] anywhere in a line; a space breaks that up.
var (
	githubMessage = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", "##[", "# #[")
	githubValue   = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", "##[", "# #[", ":", "%3A", ",", "%2C")
)

// maxAnnotations is how many annotations of each level GitHub shows for a step. The others are only in its log.
const maxAnnotations = 10

// renderGitHub writes a workflow command for each finding, and a summary. Every line is a command, so users' text
// never starts one.
func renderGitHub(results []*conformance.Result, _ Options) ([]byte, error) {
	var lines []string
	count := map[conformance.Severity]int{}
	for _, f := range gravestFirst(results) {
		message := messageWithRun(*f.Finding)
		if asked := terms(f.result); len(asked) > 0 {
			message += "\nChecked with " + Printable(strings.Join(asked, ", ")) + "."
		}
		lines = append(lines, fmt.Sprintf("::%s %s,title=%s::%s\n",
			githubLevel(f.Severity), githubPlace(f.Location), f.Rule, githubMessage.Replace(message)))
		count[f.Severity]++
	}
	// The summary is a notice too, and stands as late as it can and still be shown.
	hiddenNotes := max(0, count[conformance.Note]-(maxAnnotations-1))
	summary := fmt.Sprintf("::notice title=%s::%s\n", toolName, githubSummary(results, count, hiddenNotes))
	return []byte(strings.Join(slices.Insert(lines, len(lines)-hiddenNotes, summary), "")), nil
}

func githubSummary(results []*conformance.Result, count map[conformance.Severity]int, hiddenNotes int) string {
	errors, warnings := count[conformance.Error], count[conformance.Warning]
	summary := fmt.Sprintf("%s. Findings: %s, %s, %s, %d silenced.", totals(results), counted(errors, "error"),
		counted(warnings, "warning"), counted(count[conformance.Note], "note"), countSilenced(results))
	if hidden := max(0, errors-maxAnnotations) + max(0, warnings-maxAnnotations) + hiddenNotes; hidden > 0 {
		summary += fmt.Sprintf(" GitHub shows %d of each kind; the log of this step has %d more.",
			maxAnnotations, hidden)
	}
	return summary
}

func githubLevel(severity conformance.Severity) string {
	if severity == conformance.Note {
		return "notice"
	}
	return string(severity)
}

func githubPlace(location conformance.Location) string {
	place := "file=" + githubValue.Replace(Printable(slashed(location.File)))
	if location.Line > 0 {
		place += fmt.Sprintf(",line=%d", location.Line)
	}
	if location.Column > 0 {
		place += fmt.Sprintf(",col=%d", location.Column)
	}
	return place
}
