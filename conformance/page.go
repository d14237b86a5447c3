package conformance

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/bpmnchor/bpmnchor/conformance/internal/page"
)

// Page renders results as one HTML page that needs nothing else. It has pictures for those that were made with
// [Options.Illustrate].
func Page(results ...*Result) []byte {
	exhibits := make([]*page.Exhibit, len(results))
	for i, r := range results {
		exhibits[i] = pageExhibit(r)
	}
	return page.Render(exhibits)
}

func pageExhibit(r *Result) *page.Exhibit {
	e := *cmp.Or(r.exhibit, &page.Exhibit{})
	e.File = r.File
	e.Model = r.Model
	e.Name = r.Name
	if r.Name == "" && len(r.Joined) > 0 {
		e.Name = strconv.Itoa(1+len(r.Joined)) + " joined files"
	}
	e.Status = r.Status()
	e.Summary = r.Summary()
	e.Tone = pageTone(r)
	e.Facts = pageFacts(r)
	for _, f := range r.Findings {
		e.Findings = append(e.Findings, pageFinding(r, f))
	}
	for _, f := range r.Silenced {
		accepted := pageFinding(r, f)
		accepted.Group = page.Accepted
		accepted.Fails = false
		e.Findings = append(e.Findings, accepted)
	}
	if e.Choreography != nil {
		captioned := *e.Choreography
		captioned.Caption = choreographyCaption(r, e.Choreography)
		e.Choreography = &captioned
	}
	e.Repair = pageRepair(r.Repair, e.Repair)
	return &e
}

func pageTone(r *Result) page.Tone {
	switch code := r.ExitCode(); {
	case code == ExitPassed && r.Verdict == Safe:
		return page.Passed
	case code == ExitPassed:
		return page.Qualified
	case code == ExitUndecided:
		return page.Undecided
	}
	return page.Failed
}

var answerWords = map[Answer]string{Yes: "yes", No: "no", Undecided: "undecided"}

func pageFacts(r *Result) []page.Fact {
	facts := []page.Fact{
		{Name: "File", Value: r.File},
		{Name: "Joined with", Value: strings.Join(r.Joined, ", ")},
		{Name: "Compared with", Value: r.Choreography},
		{Name: "Verdict", Value: string(r.Verdict)},
	}
	if r.Verdict != Invalid {
		facts = append(facts, []page.Fact{
			{Name: "Proved by", Value: strings.ReplaceAll(string(r.Proof), "-", " ")},
			{Name: "Channels", Value: string(r.Channels)},
			{Name: "Bound", Value: unlessZero(r.Bound)},
			{Name: "Least k", Value: unlessZero(r.K)},
			{Name: "Session-compatible", Value: answerWords[r.SessionCompatible]},
			{Name: "Realisable", Value: answerWords[r.Realisable]},
			{Name: "Conforms", Value: conformsWords(r)},
			{Name: "Participant", Value: r.Participant},
			{Name: "Relation", Value: string(r.Relation)},
			{Name: "Fidelity", Value: string(r.Fidelity)},
		}...)
	}
	facts = append(facts, page.Fact{Name: "Exit code", Value: strconv.Itoa(r.ExitCode())})
	return slices.DeleteFunc(facts, func(fact page.Fact) bool { return fact.Value == "" })
}

func unlessZero(number int) string {
	if number == 0 {
		return ""
	}
	return strconv.Itoa(number)
}

func conformsWords(r *Result) string {
	if r.Conforms == Yes && r.ConformsWithinBound {
		return "yes, up to a bound"
	}
	return answerWords[r.Conforms]
}

func choreographyCaption(r *Result, c *page.Choreography) string {
	switch {
	case r.Choreography != "":
		return "The agreed choreography, from " + r.Choreography + "."
	case !c.Derived:
		return "Drag to move the diagram, and scroll to zoom."
	case len(c.Endings) > 0:
		return "The conversation of the parties. A run that does not complete leads to a red end."
	case r.Fidelity == Partial:
		return "The conversation of the parties, as far as it works. It does not show all that can go wrong."
	case r.Fidelity == SendOrder:
		return "The conversation of the parties, in the order in which the messages are sent."
	}
	return "The conversation of the parties. Choose a task to see where it comes from."
}

// pageRepair joins a repair and its pictures, which may be nil.
func pageRepair(repair *Repair, drawn *page.Repair) *page.Repair {
	if repair == nil || len(repair.Edits) == 0 {
		return nil
	}
	shown := *cmp.Or(drawn, &page.Repair{})
	shown.Passes = repair.Passes
	shown.Files = pageFiles(repair)
	for _, edit := range repair.Edits {
		listed := page.Edit{Text: edit.Text, Elements: edit.Elements, AddsMessage: edit.AddsMessage}
		shown.Edits = append(shown.Edits, listed)
	}
	return &shown
}

func pageFiles(repair *Repair) (files []page.File) {
	for _, file := range repair.Files {
		files = append(files, page.File{Name: file.Name, Content: file.Content})
	}
	return files
}
