package page

import (
	"bytes"
	"fmt"
	"html"
	"strings"
)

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

// iconButton writes a button that shows only an icon. The script knows what each action does.
func (w *writer) iconButton(action, label, path string) {
	w.line(`<button type="button" data-do="%s" aria-label="%s" title="%s">`, action, label, label)
	w.line(icon(path) + `</button>`)
}

// icon draws a path on a grid of 16 by 16.
func icon(path string) string {
	return `<svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d="` + path + `"/></svg>`
}

var toneIcons = map[Tone]string{
	Passed:    icon("M3.5 8.5l3 3 6-7"),
	Qualified: icon("M8 3.5v5.5M8 12.2v.1"),
	Undecided: icon("M5.5 6a2.5 2.5 0 1 1 4 2c-1 .7-1.5 1-1.5 1.8M8 12.6v.1"),
	Failed:    icon("M4.5 4.5l7 7m0-7l-7 7"),
}

func counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
