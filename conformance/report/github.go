package report

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// A workflow command is "::LEVEL KEY=VALUE,KEY=VALUE::MESSAGE" on one line. The runner also reads the older form
// ##[command] anywhere in a line; a space breaks that up.
var (
	githubMessage = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", "##[", "# #[")
	githubValue   = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", "##[", "# #[", ":", "%3A", ",", "%2C")
)

// renderGitHub writes a workflow command for each finding. Every line is a command, so users' text never starts one.
func renderGitHub(results []*conformance.Result, _ Options) ([]byte, error) {
	var out []byte
	for _, result := range results {
		for _, f := range result.Findings {
			out = fmt.Appendf(out, "::%s %s,title=%s::%s\n",
				githubLevel(f.Severity), githubPlace(f.Location), f.Rule, githubMessage.Replace(messageWithRun(f)))
		}
		if len(result.Silenced) > 0 {
			out = fmt.Appendf(out, "::notice %s,title=silenced::Findings silenced by the configuration: %d\n",
				githubPlace(conformance.Location{File: result.File}), len(result.Silenced))
		}
	}
	return out, nil
}

func githubLevel(severity conformance.Severity) string {
	if severity == conformance.Note {
		return "notice"
	}
	return string(severity)
}

func githubPlace(location conformance.Location) string {
	place := "file=" + githubValue.Replace(filepath.ToSlash(location.File))
	if location.Line > 0 {
		place += fmt.Sprintf(",line=%d", location.Line)
	}
	if location.Column > 0 {
		place += fmt.Sprintf(",col=%d", location.Column)
	}
	return place
}
