package page_test

import (
	"crypto/sha256"
	"encoding/base64"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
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

// drawing is a picture with a box for each id.
func drawing(file string, ids ...string) page.Picture {
	picture := page.Picture{File: file, SVG: []byte("<svg></svg>\n"), Boxes: map[string]bpmn.Rect{}}
	for i, id := range ids {
		picture.Boxes[id] = bpmn.Rect{X: float64(200 * i), Width: 100, Height: 80}
	}
	return picture
}

// filledWith has the text in every field that may come from a user's file.
func filledWith(text string) *page.Exhibit {
	texts := []string{text}
	refs := []page.Ref{{File: text, ID: text}}
	stand := page.Stand{Role: text, Instance: text, At: refs, Words: text}
	step := page.Step{
		Text: text, Moves: []page.Move{{Element: refs[0], Stand: stand}}, Elements: refs, Flows: refs,
		Label: text, Message: text,
	}
	picture := drawing(text, text)
	picture.Part = text
	picture.Links = []page.Link{{ID: text, Source: text, Target: text}}
	pictures := []page.Picture{picture, picture}
	return &page.Exhibit{
		File: text, Model: text, Name: text, Status: text, Summary: text, Tone: page.Failed,
		Facts:          []page.Fact{{Name: text, Value: text}},
		Collaborations: pictures,
		Starts:         []page.Stand{stand},
		Pools:          map[string][]page.Ref{text: refs},
		Findings: []page.Finding{
			{
				Rule: text, Severity: text, Place: text, Headline: text, Explanation: text, Elements: refs,
				Steps: []page.Step{step}, Edits: []int{0},
			},
			{Reason: text, Group: page.Accepted, Stuck: texts},
		},
		Choreography: &page.Choreography{
			Picture: picture, Caption: text, Roles: texts, Sources: map[string][]page.Ref{text: refs},
			Runs: &lts.Nested{}, Cues: []page.Cue{{Task: text, From: text, To: text, Message: text}},
		},
		Repair: &page.Repair{
			Edits: []page.Edit{{Text: text, Elements: texts}}, Files: []page.File{{Name: text}},
			Before: pictures, After: pictures,
		},
	}
}

func TestUsersTextChangesNoMarkup(t *testing.T) {
	const (
		text     = `"><script><b>&'%s`
		inMarkup = `&#34;&gt;&lt;script&gt;&lt;b&gt;&amp;&#39;%s`
		inJSON   = `\"\u003e\u003cscript\u003e\u003cb\u003e\u0026'%s`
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

func TestOneModelHasNoOverviewAndNoEmptyView(t *testing.T) {
	html := render(&page.Exhibit{File: "a.bpmn", Status: "safe", Summary: "Fine.", Tone: page.Passed})
	assert.Equal(t, "a.bpmn – bpmnchor", between(t, html, "<title>", "</title>"))
	body := between(t, html, "<main>", "</main>")
	assert.Contains(t, between(t, body, `<header class="banner passed">`, "</header>"), "<strong>safe.</strong> Fine.")
	assert.NotContains(t, body, "<nav")
	assert.NotContains(t, body, `class="view`)
}

// captures lists what the first group of a pattern matches.
func captures(pattern, text string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}

func TestTheOverviewListsFailuresFirst(t *testing.T) {
	html := render(
		&page.Exhibit{Tone: page.Passed}, &page.Exhibit{Tone: page.Undecided}, &page.Exhibit{Tone: page.Failed})
	assert.Equal(t, "3 models – bpmnchor", between(t, html, "<title>", "</title>"))
	overview := between(t, html, "<nav", "</nav>")
	assert.Contains(t, overview, "1 passed, 1 failed, 1 undecided")
	assert.Equal(t, []string{"model-2", "model-1", "model-0"}, captures(`href="#(.*?)"`, overview))
}

func TestIdsAreUniqueAndLinksLeadToThem(t *testing.T) {
	body := between(t, render(filledWith("x"), filledWith("x")), "<main>", "</main>")
	ids := captures(` id="(.*?)"`, body)
	assert.Len(t, slices.Compact(slices.Sorted(slices.Values(ids))), len(ids))
	targets := captures(`(?:href="#|aria-controls="|aria-labelledby=")(.*?)"`, body)
	require.NotEmpty(t, targets)
	assert.Subset(t, ids, targets)
}

func TestWhatFailsIsNeverFolded(t *testing.T) {
	html := render(&page.Exhibit{Findings: []page.Finding{
		{Headline: "note", Group: page.Notes},
		{Headline: "strict", Group: page.Compatibility, Fails: true},
		{Headline: "harmless cause", Group: page.Compatibility},
		{Headline: "failing consequence", Consequence: true, Fails: true},
		{Headline: "harmless consequence", Consequence: true},
		{Headline: "race", Group: page.Compatibility},
		{Headline: "accepted", Group: page.Accepted, Consequence: true, Reason: "known"},
	}})
	inOrder := captures(`(?:class="headline">|class="fold.*<summary>)(.*?) ?<`, between(t, html, "<main>", "</main>"))
	assert.Equal(t, []string{
		"strict", "harmless cause", "failing consequence", "1 more consequence", "harmless consequence",
		"Fragile spots", "race", "Assumptions and notes", "note", "Accepted findings", "accepted", "About this check",
	}, inOrder)
}

func TestAFailureIsNotListedTwiceUnderOneCause(t *testing.T) {
	html := render(&page.Exhibit{Findings: []page.Finding{
		{Headline: "stuck", Fails: true},
		{Headline: "stuck", Consequence: true, Fails: true},
		{Headline: "unread", Consequence: true, Fails: true},
		{Headline: "unread", Consequence: true, Fails: true},
	}})
	inOrder := captures(`(?:class="headline">|class="fold.*<summary>)(.*?) ?<`, between(t, html, "<main>", "</main>"))
	assert.Equal(t, []string{"stuck", "unread", "2 more consequences", "stuck", "unread", "About this check"}, inOrder)
}

func TestAdviceOnAnOptionSaysWhereThatIs(t *testing.T) {
	html := render(&page.Exhibit{Findings: []page.Finding{
		{Explanation: "Try a higher --bound."}, {Explanation: `It waits for "in--out" -- for ever.`},
	}})
	assert.Equal(t, []string{"--bound"}, captures(`Options such as <code>(.*?)<`, html))
}

func TestTheMendedFileKeepsItsEnding(t *testing.T) {
	files := []page.File{{Name: "a/order.v2.bpmn20.xml"}, {Name: "order.xml"}, {Name: "stdin"}}
	assert.Equal(t, []string{"order.v2-mended.bpmn20.xml", "order-mended.xml", "stdin-mended.bpmn"},
		captures(`download="(.*?)"`, render(&page.Exhibit{Repair: &page.Repair{Files: files}})))
}

func TestAPinGoesWhereItsElementIsDrawn(t *testing.T) {
	first, second := drawing("a", "start", "outer"), drawing("b", "start")
	first.Owners = map[string]string{"inner": "outer", "loop": "loop"}
	about := func(headline string, refs ...page.Ref) page.Finding {
		return page.Finding{Headline: headline, Elements: refs}
	}
	html := render(&page.Exhibit{
		Collaborations: []page.Picture{first, second},
		Choreography:   &page.Choreography{Picture: drawing("", "start"), Derived: true},
		Findings: []page.Finding{
			about("in b", page.Ref{File: "b", ID: "start"}),
			about("collapsed", page.Ref{File: "a", ID: "inner"}),
			about("anywhere", page.Ref{ID: "loop"}, page.Ref{ID: "start"}),
		},
	})
	const pin = `class="pin".*translate\((.*)</title>`
	figures := strings.Split(between(t, html, "<main>", "</main>"), "<figure")[1:]
	assert.Equal(t, []string{`300.0 0.0)"><title>collapsed`, `100.0 0.0)"><title>anywhere`}, captures(pin, figures[0]))
	assert.Equal(t, []string{`100.0 0.0)"><title>in b`, `100.0 0.0)"><title>anywhere`}, captures(pin, figures[1]))
	assert.Empty(t, captures(pin, figures[2]))
}

func TestARepairMarksWhatItAddsChangesAndRemoves(t *testing.T) {
	html := render(&page.Exhibit{Repair: &page.Repair{
		Edits:  []page.Edit{{Elements: []string{"old", "kept", "fresh"}, AddsMessage: true}},
		Files:  []page.File{{Name: "models/order.bpmn", Content: []byte("<a/>")}},
		Before: []page.Picture{drawing("a", "old", "kept", "untouched")},
		After:  []page.Picture{drawing("a", "kept", "fresh", "untouched")},
	}})
	const halo = `class="halo (\w+)`
	assert.Equal(t, []string{"removed", "changed"}, captures(halo, between(t, html, `"side before"`, `"side after"`)))
	assert.Equal(t, []string{"changed", "new"}, captures(halo, between(t, html, `"side after"`, "</main>")))
	assert.Contains(t, html, "the partner must agree")
	assert.Contains(t, html, "The model still does not pass")
	assert.Contains(t, html, `download="order-mended.bpmn" href="data:application/octet-stream;base64,PGEvPg=="`)
}
