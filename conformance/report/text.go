package report

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance"
)

// longestRun is how many steps of a run the text shows; the other formats have all.
const longestRun = 30

type textWriter struct {
	bytes.Buffer
	colour bool
}

func text(results []*conformance.Result, colour bool) []byte {
	w, codes, previous := &textWriter{colour: colour}, map[int]int{}, 0
	for i, r := range results {
		if i > 0 && len(r.Findings)+previous > 0 {
			w.WriteByte('\n')
		}
		several := slices.ContainsFunc(results[max(i-1, 0):min(i+2, len(results))], func(other *conformance.Result) bool { return other.File == r.File && other.Model != r.Model })
		w.result(r, several)
		codes[r.ExitCode()]++
		previous = len(r.Findings)
	}
	if len(results) > 1 {
		fmt.Fprintf(w, "\n%d models: %d passed, %d failed, %d undecided, %d unusable\n", len(results), codes[conformance.ExitPassed],
			codes[conformance.ExitErrors], codes[conformance.ExitUndecided]+codes[conformance.ExitBug], codes[conformance.ExitUnusable])
	}
	return w.Bytes()
}

func (w *textWriter) paint(word string, severity conformance.Severity) string {
	if !w.colour {
		return word
	}
	code := map[conformance.Severity]string{conformance.Error: "31", conformance.Warning: "33", conformance.Note: "36", "": "32"}[severity]
	return "\x1b[1;" + code + "m" + word + "\x1b[0m"
}

func (w *textWriter) result(r *conformance.Result, several bool) {
	for _, f := range r.Findings {
		w.finding(f, r)
	}
	if r.Verdict == "" {
		return
	}
	name := r.File
	if several {
		name += " (" + strings.TrimSuffix(r.Model+", "+r.Name, ", ") + ")"
	}
	severity := map[conformance.Verdict]conformance.Severity{
		conformance.Bounded: conformance.Warning, conformance.Unknown: conformance.Warning, conformance.Unsafe: conformance.Error, conformance.Invalid: conformance.Error,
	}[r.Verdict]
	fmt.Fprintf(w, "%s: %s%s\n", Printable(name), w.paint(string(r.Verdict), severity), Printable(details(r)))
}

// details follows the verdict in a result's last line.
func details(r *conformance.Result) string {
	if r.Verdict == conformance.Invalid {
		return ""
	}
	basis := string(r.Channels) + " channels"
	switch {
	case r.Proof == cfsm.KMultipartyCompatibility:
		basis += fmt.Sprintf(", proved by k-multiparty compatibility with k = %d", r.K)
	case r.Proof != "":
		basis += ", proved by " + strings.ReplaceAll(string(r.Proof), "-", " ")
	case r.Bound > 0:
		basis += fmt.Sprintf(" of up to %d messages", r.Bound)
	}
	parts := []string{" (" + basis + ")"}
	say := func(a conformance.Answer, yes, no string) {
		if words := map[conformance.Answer]string{conformance.Yes: yes, conformance.No: no}[a]; words != "" {
			parts = append(parts, words)
		}
	}
	say(r.SessionCompatible, "session-compatible", "not session-compatible")
	say(r.Realisable, "realisable", "not realisable")
	say(r.Conforms, "conforms to "+r.Choreography, "does not conform to "+r.Choreography)
	if r.K > 0 && r.Proof != cfsm.KMultipartyCompatibility {
		parts = append(parts, fmt.Sprintf("%d-multiparty compatible", r.K))
	}
	if r.Fidelity != "" {
		parts = append(parts, "fidelity "+string(r.Fidelity))
	}
	if len(r.Silenced) > 0 {
		parts = append(parts, fmt.Sprintf("%d silenced", len(r.Silenced)))
	}
	return strings.Join(parts, ", ")
}

func (w *textWriter) finding(f conformance.Finding, r *conformance.Result) {
	severity, place := w.paint(string(f.Severity), f.Severity), Printable(f.Location.String())
	if f.Consequence {
		if f.File == r.File && f.Line > 0 {
			place = fmt.Sprint("line ", f.Line)
		}
		fmt.Fprintf(w, "    - %s, %s [%s]: %s\n", place, severity, f.Rule, Printable(f.Message))
		return
	}
	fmt.Fprintf(w, "%s: %s [%s]: %s\n", place, severity, f.Rule, Printable(f.Message))
	skipped := max(0, len(f.Trace)-longestRun)
	if skipped > 0 {
		fmt.Fprintf(w, "    (%d earlier steps)\n", skipped)
	}
	for i, s := range f.Trace[skipped:] {
		fmt.Fprintf(w, "    %d. %s\n", skipped+i+1, Printable(s.Text))
	}
	if at := slices.IndexFunc(f.Related, func(l conformance.Location) bool { return l.File != f.File }); at >= 0 {
		fmt.Fprintf(w, "    see %s\n", Printable(strings.TrimSuffix(f.Related[at].String()+" ("+f.Related[at].Element+")", " ()")))
	}
}
