package page

import (
	"regexp"
	"slices"
	"strconv"
)

// folds describes the groups that are folded away. Like every fold they are written open, and the script closes them.
var folds = []struct {
	group       Group
	title, lead string
}{
	{Compatibility, "Fragile spots", "Here the model relies on messages that wait or race, or on a choice that a " +
		"partner cannot see. It is not session-compatible, but that does not fail the check."},
	{Notes, "Assumptions and notes", "How the drawing was read where it leaves something open."},
	{Accepted, "Accepted findings", "The configuration accepts these."},
}

// commandOption finds advice that is of no use to a reader who has only the page.
var commandOption = regexp.MustCompile(`(?:^| )(--[a-z][a-z-]+)`)

func (a *article) findingID(e entry) string { return a.id + "-finding-" + strconv.Itoa(e.index) }

func (a *article) causesIn(group Group) []cause {
	return slices.DeleteFunc(slices.Clone(a.causes), func(c cause) bool { return c.group != group })
}

func (a *article) writeFindings() {
	a.line(`<section class="panel findings" aria-label="Findings">`)
	if a.Choreography != nil {
		a.line(`<div class="played scripted" hidden><h2>Played so far</h2><ol></ol></div>`)
	}
	a.line(`<h2>Findings</h2>`)
	switch chief := a.causesIn(Chief); {
	case len(chief) > 0:
		a.writeCauses(chief)
	case len(a.causes) > 0:
		a.line(`<p class="none">None of the findings fails the check.</p>`)
	default:
		a.line(`<p class="none">There are no findings.</p>`)
	}
	for _, fold := range folds {
		if causes := a.causesIn(fold.group); len(causes) > 0 {
			a.line(`<details class="fold" data-group="%s" open><summary>%s <span class="count">%s</span></summary>`,
				strconv.Itoa(int(fold.group)), fold.title, strconv.Itoa(len(causes)))
			a.line(`<p class="lead">%s</p>`, fold.lead)
			a.writeCauses(causes)
			a.line(`</details>`)
		}
	}
	a.line(`<details class="fold" open><summary>About this check</summary><dl>`)
	for _, fact := range a.Facts {
		a.line(`<dt>%s</dt><dd>%s</dd>`, fact.Name, fact.Value)
	}
	a.line(`</dl></details>`)
	a.writePlayer()
	a.line(`</section>`)
}

func (a *article) writeCauses(causes []cause) {
	a.line(`<ul class="causes">`)
	for _, c := range causes {
		a.line(`<li class="cause">`)
		a.writeFinding(c.entry, nil)
		var folded []entry
		// One that reads like a failure above it is the same fault in another run.
		isListed := map[string]bool{c.Headline: c.Fails}
		noun := "consequence"
		for _, consequence := range c.consequences {
			if consequence.Fails && !isListed[consequence.Headline] {
				isListed[consequence.Headline] = true
				noun = "more consequence"
				a.writeFinding(consequence, c.Steps)
			} else {
				folded = append(folded, consequence)
			}
		}
		if len(folded) > 0 {
			a.line(`<details class="fold consequences" open><summary>%s</summary>`, counted(len(folded), noun))
			for _, consequence := range folded {
				a.writeFinding(consequence, c.Steps)
			}
			a.line(`</details>`)
		}
		a.line(`</li>`)
	}
	a.line(`</ul>`)
}

// writeFinding writes a cause or a consequence. A consequence often has the run that is listed above it.
func (a *article) writeFinding(e entry, runAbove []Step) {
	class, kind := "finding", e.Severity
	if e.Group == Accepted {
		kind = "accepted " + kind
	}
	if e.number == "" {
		class += " consequence"
		kind = "resulting " + kind
	}
	a.line(`<details id="%s" class="%s" data-finding="%s" open><summary>`, a.findingID(e), class, strconv.Itoa(e.index))
	e.badge().write(a.writer)
	a.line(`<span class="kind %s">%s</span> <span class="headline">%s</span></summary><div class="body">`,
		e.badge().kind, kind, e.Headline)
	if e.Explanation != "" {
		a.line(`<p>%s</p>`, e.Explanation)
	}
	if option := commandOption.FindStringSubmatch(e.Headline + " " + e.Explanation); option != nil {
		a.line(`<p class="source">Options such as <code>%s</code> are not on this page. `+
			`They belong to the program bpmnchor, which runs in a terminal.</p>`, option[1])
	}
	if e.Reason != "" {
		a.line(`<p><b>Accepted because:</b> %s</p>`, e.Reason)
	}
	if len(e.Steps) > 0 {
		a.writeRun(e.Steps, slices.EqualFunc(e.Steps, runAbove, func(x, y Step) bool { return x.Text == y.Text }))
	}
	if len(e.Edits) > 0 {
		a.writeRemedy(e.Edits)
	}
	a.line(`<p class="source">Rule <code>%s</code> · %s</p></div></details>`, e.Rule, e.Place)
}

func (a *article) writeRun(steps []Step, isRepeated bool) {
	class := "run"
	if isRepeated {
		class += " scripted"
	}
	a.line(`<div class="%s"><h3>How it happens</h3><ol class="steps">`, class)
	for _, step := range steps {
		a.line(`<li>%s</li>`, step.Text)
	}
	a.line(`</ol></div>`)
}

func (a *article) writeRemedy(edits []int) {
	a.line(`<div class="remedy"><h3>Suggested repair</h3>`)
	for _, index := range edits {
		a.line(`<p>%s`, a.Repair.Edits[index].Text)
		a.writeAgreement(a.Repair.Edits[index])
		a.line(`</p>`)
	}
	a.line(`<a class="button" href="#%s">See before and after</a></div>`, a.editID(edits[0]))
}

// writePlayer writes the controls of a run and the list of its state, which the script moves to the chosen finding.
func (a *article) writePlayer() {
	a.line(`<div class="player scripted" role="group" aria-label="The run" hidden>`)
	a.iconButton("restart", "Play from the start", "M3 8a5 5 0 1 0 1.6-3.7L3 5.8M3 2.5v3.3h3.3")
	a.iconButton("back", "Step back (←)", "M10 3L5 8l5 5")
	a.line(`<button type="button" data-do="toggle">Play</button>`)
	a.iconButton("next", "Step on (→)", "M6 3l5 5-5 5")
	a.iconButton("last", "Go to the end (End)", "M4 3l5 5-5 5M12 3v10")
	a.line(`<span class="progress"></span></div>`)
	a.line(`<ul class="state scripted" aria-label="Where everyone stands" hidden></ul>`)
}
