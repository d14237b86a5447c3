// Package page renders results as one HTML page, with its style, script and pictures inside it.
//
// The page works offline and makes no request. Verdicts, findings, runs, pictures and the marks on them are markup, so
// they can be read and printed as a document without the script. The script turns that document into one screen, and
// adds pan, zoom and playing. Users' text reaches the page only escaped or as JSON, and the security policy lets no
// script or style run but the page's own.
package page

import (
	"fmt"
	"strconv"
)

// Render writes the page, with an article for each exhibit.
func Render(exhibits []*Exhibit) []byte {
	w := &writer{}
	w.writeHead(title(exhibits))
	w.line(`<body><main>`)
	if len(exhibits) != 1 {
		w.writeOverview(exhibits)
	}
	for i, exhibit := range exhibits {
		newArticle(w, articleID(i), exhibit).write(len(exhibits) > 1)
	}
	w.line(`</main></body></html>`)
	return w.Bytes()
}

func title(exhibits []*Exhibit) string {
	if len(exhibits) == 1 {
		return exhibits[0].File
	}
	return counted(len(exhibits), "model")
}

func articleID(index int) string { return "model-" + strconv.Itoa(index) }

func (w *writer) writeHead(title string) {
	w.line(`<!DOCTYPE html>`)
	w.line(`<html lang="en"><head><meta charset="utf-8">` +
		`<meta name="viewport" content="width=device-width, initial-scale=1">`)
	w.line(`<meta http-equiv="Content-Security-Policy" content="` + securityPolicy() + `">`)
	// The empty icon keeps the browser from asking for one.
	w.line(`<link rel="icon" href="data:,"><title>%s – bpmnchor</title>`, title)
	w.WriteString(`<style>` + style() + `</style><script>` + script() + "</script></head>\n")
}

// writeOverview lists the models, those that do not pass first.
func (w *writer) writeOverview(exhibits []*Exhibit) {
	count := map[Tone]int{}
	for _, exhibit := range exhibits {
		count[exhibit.Tone]++
	}
	totals := fmt.Sprintf("%d passed, %d failed", count[Passed]+count[Qualified], count[Failed])
	if count[Undecided] > 0 {
		totals += fmt.Sprintf(", %d undecided", count[Undecided])
	}
	w.line(`<nav id="models" class="overview" aria-label="Models"><h1 tabindex="-1">%s</h1>`, title(exhibits))
	w.line(`<p class="totals">%s</p><ul>`, totals)
	for _, tone := range []Tone{Failed, Undecided, Qualified, Passed} {
		for i, exhibit := range exhibits {
			if exhibit.Tone == tone {
				w.writeOverviewRow(articleID(i), exhibit)
			}
		}
	}
	w.line(`</ul></nav>`)
}

func (w *writer) writeOverviewRow(id string, exhibit *Exhibit) {
	w.line(`<li><a href="#%s" class="%s">`+toneIcons[exhibit.Tone], id, string(exhibit.Tone))
	w.line(`<span class="model"><b>%s</b> %s</span>`, exhibit.File, exhibit.Name)
	w.line(`<span class="status">%s</span>`, exhibit.Status)
	if causes := arrange(exhibit.Findings); len(causes) > 0 && causes[0].group == Chief {
		w.line(`<span class="first">%s</span>`, causes[0].Headline)
	}
	w.line(`</a></li>`)
}
