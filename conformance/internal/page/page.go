// Package page renders results as one HTML page, with its style, script and pictures inside it.
package page

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

var (
	//go:embed page.css
	style string
	//go:embed page.js
	script string
)

// Exhibit is one result with its pictures. What has a JSON name goes to the script.
type Exhibit struct {
	File, Name, Verdict, Summary string    `json:"-"`
	Passed                       bool      `json:"-"`
	Collaborations               []Picture `json:"-"`
	Choreography                 *Picture  `json:"-"`
	Roles                        []string  `json:"-"`

	Findings []Finding `json:"findings"`
	Starts   []Stand   `json:"starts"`
	// Sources maps the choreography's nodes to the collaboration's elements.
	Sources map[string][]string `json:"sources"`
	// Runs has labels that index Cues.
	Runs *lts.Nested `json:"runs"`
	Cues []Cue       `json:"cues"`
}

// Picture is a diagram as SVG.
type Picture struct {
	File string
	SVG  []byte
}

// Finding is a finding with its run.
type Finding struct {
	Severity, Message, Place, Reason string `json:"-"`
	Consequence                      bool   `json:"-"`

	Rule     string   `json:"rule"`
	Elements []string `json:"elements"`
	Steps    []Step   `json:"steps"`
	// Stuck lists the roles that can never move again after the steps.
	Stuck []string `json:"stuck"`
}

// Stand is where a pool stands.
type Stand struct {
	Role  string   `json:"role"`
	At    []string `json:"at"`
	Words string   `json:"words"`
}

// Step is a step of a run. If Message is not empty, it puts that in flight (Sent) or takes it out.
type Step struct {
	Text    string   `json:"text"`
	Element string   `json:"element"`
	Stand   Stand    `json:"stand"`
	Flows   []string `json:"flows"`
	Message string   `json:"message"`
	Sent    bool     `json:"sent"`
}

// Cue is one message of one task.
type Cue struct {
	Task    string `json:"task"`
	From    string `json:"from"`
	To      string `json:"to"`
	Message string `json:"message"`
}

type writer struct{ bytes.Buffer }

// put writes markup in which each %s is replaced by a text, escaped.
func (w *writer) put(markup string, texts ...string) {
	for _, text := range texts {
		before, after, _ := strings.Cut(markup, "%s")
		w.WriteString(before + html.EscapeString(text))
		markup = after
	}
	w.WriteString(markup + "\n")
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// Render writes the page. Its security policy allows the page's own style and script, and no request.
func Render(exhibits []*Exhibit) []byte {
	w := &writer{}
	title := fmt.Sprintf("%d models", len(exhibits))
	if len(exhibits) == 1 {
		title = exhibits[0].File
	}
	w.put(`<!DOCTYPE html>`)
	w.put(`<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">`)
	w.put(`<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src ` + digest(style) + `; script-src ` + digest(script) + `">`)
	w.put(`<link rel="icon" href="data:,"><title>%s – bpmnchor</title>`, title)
	w.WriteString("<style>" + style + "</style></head><body><main>\n")
	if len(exhibits) > 1 {
		w.put(`<nav aria-label="Models"><ul>`)
		for i, e := range exhibits {
			w.put(`<li><a href="#model-%s">%s</a>: %s</li>`, fmt.Sprint(i), e.File, e.Verdict)
		}
		w.put(`</ul></nav>`)
	}
	for i, e := range exhibits {
		w.exhibit(i, e)
	}
	w.WriteString("</main><script>" + script + "</script></body></html>\n")
	return w.Bytes()
}

func (w *writer) exhibit(number int, e *Exhibit) {
	w.put(`<article id="model-%s"><h1>%s</h1>`, fmt.Sprint(number), strings.TrimPrefix(e.Name+" – "+e.File, " – "))
	outcome, sign := "failed", "✗"
	if e.Passed {
		outcome, sign = "passed", "✓"
	}
	w.put(`<p class="verdict %s"><strong>%s %s.</strong> %s</p>`, outcome, sign, e.Verdict, e.Summary)
	w.findings(e.Findings)
	w.put(`<section class="stepper" hidden aria-label="The run of the chosen finding"><div class="controls">` +
		`<button data-do="first">Start</button><button data-do="back">◀ Back</button><button data-do="next">Next ▶</button><button data-do="last">End</button>` +
		`<button data-do="close">Close</button><span class="status" role="status"></span></div><ul class="state"></ul></section>`)
	if len(e.Collaborations) > 0 {
		w.put(`<section class="collaboration"><h2>Collaboration</h2>`)
		for _, p := range e.Collaborations {
			w.picture(p)
		}
		w.put(`</section>`)
	}
	if e.Choreography != nil {
		w.put(`<section class="choreography"><h2>Choreography</h2><div class="controls"><label>Show the part of <select class="part"><option value="">everyone</option>`)
		for _, role := range e.Roles {
			w.put(`<option value="%s">%s</option>`, role, role)
		}
		w.put(`</select></label><button data-do="play" aria-pressed="false">Play</button><button data-do="undo" hidden>Undo</button>`)
		w.put(`<span class="status" role="status">Choose a task to see where it comes from.</span></div>`)
		w.picture(*e.Choreography)
		w.put(`<ol class="played"></ol></section>`)
	}
	data, _ := json.Marshal(e) // it has only strings, numbers and lists, and < is written as an escape
	w.WriteString(`<script type="application/json">` + string(data) + "</script></article>\n")
}

func (w *writer) picture(p Picture) {
	w.put(`<div class="picture" tabindex="0" role="group" aria-label="Diagram %s"><button data-do="zoom" aria-pressed="false">Full size</button>`, p.File)
	w.Write(p.SVG)
	w.put(`</div>`)
}

func (w *writer) findings(findings []Finding) {
	if len(findings) == 0 {
		return
	}
	w.put(`<h2>Findings</h2><ul class="findings">`)
	for i, f := range findings {
		class, lead := f.Severity, f.Severity
		if f.Consequence {
			class, lead = class+" consequence", "↳ "+lead
		}
		if f.Reason != "" {
			class, lead = "note", "accepted ("+f.Reason+")"
		}
		w.put(`<li class="%s"><button class="finding" data-finding="%s" aria-pressed="false"><span class="lead"><b>%s</b> %s · %s</span> %s</button>`,
			class, fmt.Sprint(i), lead, f.Rule, f.Place, f.Message)
		if len(f.Steps) > 0 && !f.Consequence {
			w.put(`<ol class="run">`)
			for _, s := range f.Steps {
				w.put(`<li>%s</li>`, s.Text)
			}
			w.put(`</ol>`)
		}
		w.put(`</li>`)
	}
	w.put(`</ul>`)
}
