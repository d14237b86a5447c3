package conformance

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/diagnose"
	"github.com/bpmnchor/bpmnchor/conformance/internal/exhibit"
	"github.com/bpmnchor/bpmnchor/conformance/internal/page"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
)

// compatibilityRules are the conditions of session compatibility.
var compatibilityRules = []Rule{MultipartyCompatibility, MixedParallel, UniqueSender, Receiver, BlindChoice}

func pageFinding(r *Result, f Finding) page.Finding {
	shown := page.Finding{
		Rule: string(f.Rule), Severity: string(f.Severity), Place: f.Location.String(), Reason: f.Reason,
		Group: pageGroup(f), Fails: r.failsBy(f), Consequence: f.Consequence,
		Elements: pageElements(f), Steps: pageSteps(f), Stuck: f.stuck,
	}
	shown.Headline, shown.Explanation = f.Headline()
	if slices.Contains([]Rule{InvalidInput, NotExpressible, InternalError}, f.Rule) {
		shown.Headline = asSentence(shown.Headline)
	}
	if shown.Explanation == "" && f.Severity == Error && !f.Consequence {
		general, _ := f.Rule.Explain()
		shown.Explanation = general.Remedy
	}
	if r.Repair != nil {
		for index, edit := range r.Repair.Edits {
			isSame := func(own Edit) bool { return own.Text == edit.Text && own.Location == edit.Location }
			if slices.ContainsFunc(f.Repair, isSame) {
				shown.Edits = append(shown.Edits, index)
			}
		}
	}
	return shown
}

// asSentence takes the text of an error, which is made to follow "file:line: ". It may begin with a name, as
// "order.bpmn has no pool" does, and that keeps its case.
func asSentence(cause string) string {
	word, _, _ := strings.Cut(cause, " ")
	if word != "" && !strings.ContainsFunc(word, func(letter rune) bool { return letter < 'a' || letter > 'z' }) {
		cause = phrase.Capitalised(cause)
	}
	if strings.HasSuffix(cause, ".") || strings.HasSuffix(cause, "?") {
		return cause
	}
	return cause + "."
}

// failsBy tells whether a finding alone would keep a safe model from passing.
func (r *Result) failsBy(f Finding) bool {
	alone := Result{Verdict: Safe, Findings: []Finding{f}, strict: r.strict}
	return alone.ExitCode() != ExitPassed
}

func pageGroup(f Finding) page.Group {
	explanation, _ := f.Rule.Explain()
	switch {
	case slices.Contains(compatibilityRules, f.Rule):
		return page.Compatibility
	// An error that the configuration makes a note still explains the verdict.
	case f.Severity == Note && explanation.Severity != Error:
		return page.Notes
	}
	return page.Chief
}

// pageElements gives each element the file in which the finding locates it.
func pageElements(f Finding) (refs []page.Ref) {
	located := map[string][]page.Ref{}
	for _, place := range append([]Location{f.Location}, f.Related...) {
		located[place.Element] = append(located[place.Element], page.Ref{File: place.File, ID: place.Element})
	}
	for _, id := range f.Elements {
		refs = append(refs, located[id]...)
		if located[id] == nil {
			refs = append(refs, page.Ref{ID: id})
		}
	}
	return refs
}

func pageSteps(f Finding) (steps []page.Step) {
	for _, line := range f.lines {
		var taken []Step
		for _, at := range line.Steps {
			if at < len(f.Trace) { // a caller may have cut the trace short
				taken = append(taken, f.Trace[at])
			}
		}
		if len(taken) > 0 {
			steps = append(steps, pageStep(line.Text, taken))
		}
	}
	if f.lines == nil { // it was read from JSON, which does not say where the pools stand
		for _, text := range f.Run() {
			steps = append(steps, page.Step{Text: text})
		}
	}
	return steps
}

// pageStep makes one of a step, or of a send and its receipt.
func pageStep(text string, taken []Step) page.Step {
	first := taken[0]
	step := page.Step{Text: text}
	if first.Action == Exchange {
		step.Elements = exhibit.Refs(first.stands...)
	} else {
		for _, s := range taken {
			step.Moves = append(step.Moves, pageMove(s))
		}
	}
	switch {
	case first.Action == Proceed:
		return step
	case first.instant || len(taken) > 1:
		step.Passage = page.Exchanged
	case first.Action == Send:
		step.Passage = page.Sent
	default:
		step.Passage = page.Received
	}
	step.Label = first.Message
	step.Message = fmt.Sprintf(`"%s" from %s to %s`, first.Message, first.From, first.To)
	for _, id := range first.flows {
		step.Flows = append(step.Flows, page.Ref{ID: id})
	}
	return step
}

func pageMove(s Step) page.Move {
	stand := exhibit.Stand(s.Participant, s.stands)
	if s.Instance > 0 {
		stand.Instance = diagnose.InstanceName(cfsm.Role(s.Participant), s.Instance)
		stand.Number = s.Instance
	}
	return page.Move{Element: page.Ref{File: s.file, ID: s.Element}, Stand: stand}
}
