package page_test

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance/internal/page"
)

func render(exhibits ...*page.Exhibit) string { return string(page.Render(exhibits)) }

// between returns the text after the first open and before the next end.
func between(t *testing.T, text, open, end string) string {
	t.Helper()
	_, rest, found := strings.Cut(text, open)
	require.True(t, found, open)
	inner, _, found := strings.Cut(rest, end)
	require.True(t, found, end)
	return inner
}

// filledWith has the text in every field that may come from a user's file.
func filledWith(text string) *page.Exhibit {
	texts := []string{text}
	stand := page.Stand{Role: text, At: texts, Words: text}
	step := page.Step{Text: text, Element: text, Stand: stand, Flows: texts, Message: text}
	picture := page.Picture{File: text, SVG: []byte("<svg></svg>")}
	return &page.Exhibit{
		File: text, Name: text, Verdict: text, Summary: text,
		Collaborations: []page.Picture{picture},
		Choreography:   &picture,
		Roles:          texts,
		Findings: []page.Finding{
			{Severity: text, Message: text, Place: text, Rule: text, Elements: texts, Steps: []page.Step{step}},
			{Reason: text, Stuck: texts},
		},
		Starts:  []page.Stand{stand},
		Sources: map[string][]string{text: texts},
		Cues:    []page.Cue{{Task: text, From: text, To: text, Message: text}},
	}
}

func TestUsersTextChangesNoMarkup(t *testing.T) {
	const (
		text     = `"></script><b>&'%s`
		inMarkup = `&#34;&gt;&lt;/script&gt;&lt;b&gt;&amp;&#39;%s`
		inJSON   = `\"\u003e\u003c/script\u003e\u003cb\u003e\u0026'%s`
		plain    = "PLAIN"
	)
	toPlain := strings.NewReplacer(inMarkup, plain, inJSON, plain)
	assert.Equal(t, render(filledWith(plain)), toPlain.Replace(render(filledWith(text))))
	assert.Equal(t, render(filledWith(plain), filledWith(plain)),
		toPlain.Replace(render(filledWith(text), filledWith(text))))
}

func TestThePolicyAllowsThePagesOwnStyleAndScriptAlone(t *testing.T) {
	html := render(&page.Exhibit{})
	hash := func(element string) string {
		sum := sha256.Sum256([]byte(between(t, html, "<"+element+">", "</"+element+">")))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	assert.Equal(t, "default-src 'none'; img-src data:; style-src "+hash("style")+"; script-src "+hash("script"),
		between(t, html, `"Content-Security-Policy" content="`, `"`))
}

func TestOneModelHasNoNavigationAndNoEmptySection(t *testing.T) {
	html := render(&page.Exhibit{File: "a.bpmn", Verdict: "safe", Summary: "Fine.", Passed: true})
	assert.Equal(t, "a.bpmn – bpmnchor", between(t, html, "<title>", "</title>"))
	body := between(t, html, "<main>", "</main>")
	assert.Contains(t, body, "<h1>a.bpmn</h1>\n"+`<p class="verdict passed"><strong>✓ safe.</strong> Fine.</p>`)
	assert.NotContains(t, body, "<nav")
	assert.NotContains(t, body, "<h2>")
}

func TestSeveralModelsAreLinked(t *testing.T) {
	html := render(&page.Exhibit{File: "a.bpmn"}, &page.Exhibit{File: "b.bpmn", Name: "Sales", Verdict: "unsafe"})
	assert.Equal(t, "2 models – bpmnchor", between(t, html, "<title>", "</title>"))
	assert.Contains(t, html, `<li><a href="#model-1">b.bpmn</a>: unsafe</li>`)
	assert.Contains(t, html, `<article id="model-1"><h1>Sales – b.bpmn</h1>`+"\n"+`<p class="verdict failed">`)
}

func TestCausesConsequencesAndAcceptedFindings(t *testing.T) {
	html := render(&page.Exhibit{Findings: []page.Finding{
		{Severity: "error", Rule: "deadlock", Place: "f:1", Message: "Stuck.", Steps: []page.Step{{Text: "A sends"}}},
		{Severity: "warning", Consequence: true, Steps: []page.Step{{Text: "B sends"}}},
		{Severity: "error", Consequence: true, Reason: "known"},
	}})
	items := strings.Split(between(t, html, `<ul class="findings">`, "</ul>"), "<li class=")[1:]
	require.Len(t, items, 3)
	assert.Regexp(t, `(?s)^"error".*<b>error</b> deadlock · f:1</span> Stuck\..*<li>A sends</li>`, items[0])
	assert.Regexp(t, `^"warning consequence".*data-finding="1".*<b>↳ warning</b>`, items[1])
	assert.NotContains(t, items[1], "B sends")
	assert.Regexp(t, `^"note".*<b>accepted \(known\)</b>`, items[2])
}

func TestTheScriptGetsItsData(t *testing.T) {
	exhibit := filledWith("</script>")
	var data page.Exhibit
	text := between(t, render(exhibit), `<script type="application/json">`, "</script>")
	require.NoError(t, json.Unmarshal([]byte(text), &data))
	assert.Equal(t, exhibit.Findings[0].Steps, data.Findings[0].Steps)
	assert.Equal(t, exhibit.Starts, data.Starts)
	assert.Equal(t, exhibit.Sources, data.Sources)
	assert.Equal(t, exhibit.Cues, data.Cues)
	assert.Nil(t, data.Choreography, "pictures are in the page only once")
}
