package report

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// github writes a workflow command for each finding. Every line is a command, so users' text never starts one.
func github(results []*conformance.Result) (out []byte) {
	// The runner also reads the older form ##[command] anywhere in a line.
	message := strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", "##[", "# #[")
	property := strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", "##[", "# #[", ":", "%3A", ",", "%2C")
	for _, r := range results {
		for _, f := range r.Findings {
			level, place := string(f.Severity), "file="+property.Replace(filepath.ToSlash(f.File))
			if f.Severity == conformance.Note {
				level = "notice"
			}
			if f.Line > 0 {
				place += fmt.Sprint(",line=", f.Line)
			}
			if f.Column > 0 {
				place += fmt.Sprint(",col=", f.Column)
			}
			out = fmt.Appendf(out, "::%s %s,title=%s::%s\n", level, place, f.Rule, message.Replace(withRun(f)))
		}
		if len(r.Silenced) > 0 {
			out = fmt.Appendf(out, "::notice file=%s,title=silenced::Findings silenced by the configuration: %d\n", property.Replace(filepath.ToSlash(r.File)), len(r.Silenced))
		}
	}
	return out
}
