package report

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance"
)

// maxShownSteps keeps a finding to about one screen. The text shows a run's last steps, which are nearest to the
// error; the other formats have all.
const maxShownSteps = 30

// maxJoined is how many further files of a system fit on its last line.
const maxJoined = 2

// colour is the ANSI code of a foreground colour.
type colour string

const (
	red    colour = "31"
	green  colour = "32"
	yellow colour = "33"
	cyan   colour = "36"
)

var severityColours = map[conformance.Severity]colour{
	conformance.Error:   red,
	conformance.Warning: yellow,
	conformance.Note:    cyan,
}

func statusColour(result *conformance.Result) colour {
	switch code := result.ExitCode(); {
	case code == conformance.ExitPassed && result.Verdict == conformance.Safe:
		return green
	case code == conformance.ExitPassed, code == conformance.ExitUndecided:
		return yellow
	}
	return red
}

type textWriter struct {
	bytes.Buffer
	coloured bool
}

// renderText writes the findings of each model and then its verdict. Several models get a line of totals.
func renderText(results []*conformance.Result, options Options) ([]byte, error) {
	w := &textWriter{coloured: options.Colour}
	for i, result := range results {
		// Models without findings take one line each, and stand together.
		if i > 0 && (len(results[i-1].Findings) > 0 || len(result.Findings) > 0) {
			w.WriteByte('\n')
		}
		w.writeResult(result, displayName(results, i))
	}
	if len(results) > 1 {
		fmt.Fprintf(w, "\n%s\n", totals(results))
	}
	return w.Bytes(), nil
}

// plainText is the text report of one result, without colours.
func plainText(result *conformance.Result) string {
	w := &textWriter{}
	w.writeResult(result, result.File)
	return w.String()
}

// displayName names the i-th result by its file, and by its model too if the file has another. The results of one
// file stand together, so it is enough to look at the neighbours.
func displayName(results []*conformance.Result, i int) string {
	result := results[i]
	neighbours := results[max(i-1, 0):min(i+2, len(results))]
	sharesFile := slices.ContainsFunc(neighbours, func(other *conformance.Result) bool {
		return other.File == result.File && other.Model != result.Model
	})
	switch {
	case !sharesFile:
		return result.File
	case result.Name == "":
		return fmt.Sprintf("%s (%s)", result.File, result.Model)
	default:
		return fmt.Sprintf("%s (%s, %s)", result.File, result.Model, result.Name)
	}
}

func (w *textWriter) paint(word string, c colour) string {
	if !w.coloured {
		return word
	}
	return "\x1b[1;" + string(c) + "m" + word + "\x1b[0m"
}

func (w *textWriter) writeResult(result *conformance.Result, name string) {
	if result.Repair != nil && result.Repair.Made {
		w.writeEditsMade(result)
	}
	var cause conformance.Finding
	for _, f := range result.Findings {
		if f.Consequence {
			w.writeConsequence(f, result.File)
			continue
		}
		w.writeSuggestion(cause)
		cause = f
		w.writeCause(f)
	}
	w.writeSuggestion(cause)
	if result.Repair != nil && !result.Repair.Made {
		w.writeSuggestionTotal(result)
	}
	if result.Verdict == "" { // Layout checks nothing
		return
	}
	fmt.Fprintf(w, "%s: %s", Printable(name), w.paint(result.Status(), statusColour(result)))
	if result.Verdict != conformance.Invalid {
		fmt.Fprintf(w, " (%s)", Printable(verdictBasis(result)))
		for _, detail := range verdictDetails(result) {
			fmt.Fprintf(w, ", %s", Printable(detail))
		}
	}
	w.WriteByte('\n')
}

// headline is a finding without its place: "error [deadlock]: ...".
func (w *textWriter) headline(f conformance.Finding) string {
	severity := w.paint(string(f.Severity), severityColours[f.Severity])
	return fmt.Sprintf("%s [%s]: %s", severity, f.Rule, Printable(f.Message))
}

// writeCause writes a finding with its run, and points to the first related place in another file.
func (w *textWriter) writeCause(f conformance.Finding) {
	fmt.Fprintf(w, "%s: %s\n", Printable(f.Location.String()), w.headline(f))
	run := f.Run()
	skipped := max(0, len(run)-maxShownSteps)
	if skipped > 0 {
		fmt.Fprintf(w, "    (%d earlier steps)\n", skipped)
	}
	for i, line := range run[skipped:] {
		fmt.Fprintf(w, "    %d. %s\n", skipped+i+1, Printable(line))
	}
	inOtherFile := func(place conformance.Location) bool { return place.File != f.File }
	if at := slices.IndexFunc(f.Related, inOtherFile); at >= 0 {
		fmt.Fprintf(w, "    see %s\n", Printable(placeWithElement(f.Related[at])))
	}
}

func placeWithElement(place conformance.Location) string {
	if place.Element == "" {
		return place.String()
	}
	return fmt.Sprintf("%s (%s)", place, place.Element)
}

// writeConsequence writes one line under the cause, which does not repeat the name of the model's file.
func (w *textWriter) writeConsequence(f conformance.Finding, modelFile string) {
	place := Printable(f.Location.String())
	if f.File == modelFile && f.Line > 0 {
		place = fmt.Sprintf("line %d", f.Line)
	}
	fmt.Fprintf(w, "    - %s, %s\n", place, w.headline(f))
}

// totals counts the results by their exit codes.
func totals(results []*conformance.Result) string {
	withCode := map[int]int{}
	for _, result := range results {
		withCode[result.ExitCode()]++
	}
	text := fmt.Sprintf("%s: %d passed, %d failed, %d undecided, %d unusable", counted(len(results), "model"),
		withCode[conformance.ExitPassed], withCode[conformance.ExitErrors], withCode[conformance.ExitUndecided],
		withCode[conformance.ExitUnusable])
	if bugs := withCode[conformance.ExitBug]; bugs > 0 {
		text += fmt.Sprintf(", %d stopped by a bug in %s", bugs, toolName)
	}
	return text
}

func counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

// terms says what Conform was asked, which tells apart the pairs that have the same files.
func terms(result *conformance.Result) (asked []string) {
	if result.Participant != "" {
		asked = append(asked, "participant "+result.Participant)
	}
	if result.Relation != "" && result.Relation != conformance.Equal {
		asked = append(asked, "relation "+string(result.Relation))
	}
	return asked
}

// verdictBasis says what the verdict rests on: "fifo channels, proved by complete search".
func verdictBasis(result *conformance.Result) string {
	channels := string(result.Channels) + " channels"
	switch {
	case result.Proof == cfsm.KMultipartyCompatibility:
		return fmt.Sprintf("%s, proved by k-multiparty compatibility with k = %d", channels, result.K)
	case result.Proof != "":
		return fmt.Sprintf("%s, proved by %s", channels, strings.ReplaceAll(string(result.Proof), "-", " "))
	case result.Bound > 0:
		return fmt.Sprintf("%s of up to %d messages", channels, result.Bound)
	default:
		return channels
	}
}

// verdictDetails lists what else was decided. It passes over questions that were not asked or not decided.
func verdictDetails(result *conformance.Result) []string {
	var details []string
	addAnswer := func(answer conformance.Answer, yes, no string) {
		switch answer {
		case conformance.Yes:
			details = append(details, yes)
		case conformance.No:
			details = append(details, no)
		case conformance.NotAsked, conformance.Undecided:
		}
	}
	addAnswer(result.SessionCompatible, "session-compatible", "not session-compatible")
	addAnswer(result.Realisable, "realisable", "not realisable")
	conforms := "conforms to " + result.Choreography
	if result.ConformsWithinBound {
		conforms += " up to a bound"
	}
	addAnswer(result.Conforms, conforms, "does not conform to "+result.Choreography)
	details = append(details, terms(result)...)
	if result.K > 0 && result.Proof != cfsm.KMultipartyCompatibility { // else the basis has given k
		details = append(details, fmt.Sprintf("%d-multiparty compatible", result.K))
	}
	if result.Fidelity != "" {
		details = append(details, "fidelity "+string(result.Fidelity))
	}
	switch joined := result.Joined; {
	case len(joined) > maxJoined:
		details = append(details, fmt.Sprintf("joined with %d other files", len(joined)))
	case len(joined) > 0:
		details = append(details, "joined with "+strings.Join(joined, " and "))
	}
	if len(result.Silenced) > 0 {
		details = append(details, fmt.Sprintf("%d silenced", len(result.Silenced)))
	}
	return details
}
