// Package page renders results as one HTML page, with its style, script and pictures inside it.
//
// The page works offline and makes no request. Verdicts, findings and pictures are markup, so they can be read and
// printed without the script, which adds stepping through a run and playing the choreography. Users' text reaches
// the page only escaped or as JSON, and the security policy lets no script or style run but the page's own.
package page

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"strconv"
	"strings"
)

var (
	//go:embed page.css
	style string
	//go:embed page.js
	script string
)

// Render writes the page, with an article for each exhibit.
func Render(exhibits []*Exhibit) []byte {
	w := &writer{}
	w.writeHead(title(exhibits))
	w.line(`<body><main>`)
	if len(exhibits) > 1 {
		w.writeNavigation(exhibits)
	}
	for i, exhibit := range exhibits {
		w.writeArticle(articleID(i), exhibit)
	}
	w.line(`</main><script>` + script + `</script></body></html>`)
	return w.Bytes()
}

func title(exhibits []*Exhibit) string {
	if len(exhibits) == 1 {
		return exhibits[0].File
	}
	return fmt.Sprintf("%d models", len(exhibits))
}

func articleID(index int) string { return "model-" + strconv.Itoa(index) }

func securityPolicy() string {
	return "default-src 'none'; img-src data:; style-src " + hashSource(style) + "; script-src " + hashSource(script)
}

// hashSource is how a security policy allows exactly this inline style or script.
func hashSource(code string) string {
	sum := sha256.Sum256([]byte(code))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

type writer struct{ bytes.Buffer }

// line writes a line of markup in which each text, escaped, takes the place of a %s. Users' text must come as one
// of the texts, and never as part of the markup.
func (w *writer) line(markup string, texts ...string) {
	for _, text := range texts {
		before, after, _ := strings.Cut(markup, "%s")
		w.WriteString(before + html.EscapeString(text))
		markup = after
	}
	w.WriteString(markup + "\n")
}

func (w *writer) writeHead(title string) {
	w.line(`<!DOCTYPE html>`)
	w.line(`<html lang="en"><head><meta charset="utf-8">` +
		`<meta name="viewport" content="width=device-width, initial-scale=1">`)
	w.line(`<meta http-equiv="Content-Security-Policy" content="` + securityPolicy() + `">`)
	// The empty icon keeps the browser from asking for one.
	w.line(`<link rel="icon" href="data:,"><title>%s – bpmnchor</title>`, title)
	w.WriteString(`<style>` + style + `</style></head>`)
}

func (w *writer) writeNavigation(exhibits []*Exhibit) {
	w.line(`<nav aria-label="Models"><ul>`)
	for i, exhibit := range exhibits {
		w.line(`<li><a href="#%s">%s</a>: %s</li>`, articleID(i), exhibit.File, exhibit.Verdict)
	}
	w.line(`</ul></nav>`)
}

func (w *writer) writeArticle(id string, exhibit *Exhibit) {
	heading := exhibit.File
	if exhibit.Name != "" {
		heading = exhibit.Name + " – " + exhibit.File
	}
	w.line(`<article id="%s"><h1>%s</h1>`, id, heading)
	w.writeVerdict(exhibit)
	if len(exhibit.Findings) > 0 {
		w.writeFindings(exhibit.Findings)
	}
	w.writeStepper()
	if len(exhibit.Collaborations) > 0 {
		w.writeCollaborations(exhibit.Collaborations)
	}
	if exhibit.Choreography != nil {
		w.writeChoreography(*exhibit.Choreography, exhibit.Roles)
	}
	// Marshal cannot fail on strings, numbers and lists. It writes < as \u003c, so no text can close the element.
	data, _ := json.Marshal(exhibit)
	w.line(`<script type="application/json">` + string(data) + `</script></article>`)
}

func (w *writer) writeVerdict(exhibit *Exhibit) {
	if exhibit.Passed {
		w.line(`<p class="verdict passed"><strong>✓ %s.</strong> %s</p>`, exhibit.Verdict, exhibit.Summary)
	} else {
		w.line(`<p class="verdict failed"><strong>✗ %s.</strong> %s</p>`, exhibit.Verdict, exhibit.Summary)
	}
}

func (w *writer) writeFindings(findings []Finding) {
	w.line(`<h2>Findings</h2><ul class="findings">`)
	for i, f := range findings {
		class, lead := f.classAndLead()
		w.line(`<li class="%s"><button class="finding" data-finding="%s" aria-pressed="false">`+
			`<span class="lead"><b>%s</b> %s · %s</span> %s</button>`,
			class, strconv.Itoa(i), lead, f.Rule, f.Place, f.Message)
		if len(f.Steps) > 0 && !f.Consequence {
			w.writeRun(f.Steps)
		}
		w.line(`</li>`)
	}
	w.line(`</ul>`)
}

// classAndLead returns the CSS class of a finding, and the words in bold that it starts with.
func (f Finding) classAndLead() (class, lead string) {
	switch {
	case f.Reason != "":
		return "note", "accepted (" + f.Reason + ")"
	case f.Consequence:
		return f.Severity + " consequence", "↳ " + f.Severity
	default:
		return f.Severity, f.Severity
	}
}

// writeRun writes the list that takes the stepper's place on paper.
func (w *writer) writeRun(steps []Step) {
	w.line(`<ol class="run">`)
	for _, step := range steps {
		w.line(`<li>%s</li>`, step.Text)
	}
	w.line(`</ol>`)
}

// writeStepper writes the controls for a finding's run. Each data-do names one of the actions in page.js.
func (w *writer) writeStepper() {
	w.line(`<section class="stepper" hidden aria-label="The run of the chosen finding"><div class="controls">` +
		`<button data-do="first">Start</button>` +
		`<button data-do="back">◀ Back</button>` +
		`<button data-do="next">Next ▶</button>` +
		`<button data-do="last">End</button>` +
		`<button data-do="close">Close</button>` +
		`<span class="status" role="status"></span></div><ul class="state"></ul></section>`)
}

func (w *writer) writeCollaborations(pictures []Picture) {
	w.line(`<section class="collaboration"><h2>Collaboration</h2>`)
	for _, picture := range pictures {
		w.writePicture(picture)
	}
	w.line(`</section>`)
}

func (w *writer) writeChoreography(picture Picture, roles []string) {
	w.line(`<section class="choreography"><h2>Choreography</h2><div class="controls">` +
		`<label>Show the part of <select class="part"><option value="">everyone</option>`)
	for _, role := range roles {
		w.line(`<option value="%s">%s</option>`, role, role)
	}
	w.line(`</select></label>` +
		`<button data-do="play" aria-pressed="false">Play</button>` +
		`<button data-do="undo" hidden>Undo</button>`)
	w.line(`<span class="status" role="status">Choose a task to see where it comes from.</span></div>`)
	w.writePicture(picture)
	w.line(`<ol class="played"></ol></section>`)
}

func (w *writer) writePicture(picture Picture) {
	w.line(`<div class="picture" tabindex="0" role="group" aria-label="Diagram %s">`+
		`<button data-do="zoom" aria-pressed="false">Full size</button>`, picture.File)
	w.Write(picture.SVG)
	w.line(`</div>`)
}
