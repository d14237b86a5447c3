package report

import (
	"cmp"
	"context"
	"fmt"
	"html"
	"strings"

	"github.com/bpmnchor/bpmnchor/conformance"
)

const differenceHead = `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Changes for the partners</title>
<style>
body { font: 16px/1.5 system-ui, sans-serif; color: #222b36; background: #fff; max-width: 80em; margin: 2em auto; }
body { padding: 0 1em; overflow-wrap: anywhere; }
h1 { font-size: 1.4em; } h2 { font-size: 1.1em; } svg { max-width: 100%; height: auto; }
ul { list-style: none; padding: 0; } ul > li { margin: .5em 0; } ol, summary { color: #4a5563; }
</style>
`

// differenceAsHTML is one page that needs nothing else, and has no script.
func differenceAsHTML(ctx context.Context, d *conformance.Difference) ([]byte, error) {
	picture, _, err := d.Picture(ctx, conformance.SVG)
	if err != nil {
		return nil, err
	}
	text := func(s string) string { return html.EscapeString(Printable(s)) }
	var out strings.Builder
	out.WriteString(differenceHead)
	fmt.Fprintf(&out, "<h1>%s</h1>\n", text(d.Summary()))
	for _, line := range versionsOf(d) {
		fmt.Fprintf(&out, "<div>%s</div>\n", text(line))
	}
	out.Write(picture)
	for _, s := range sectionsOf(d) {
		fmt.Fprintf(&out, "<h2>%s</h2>\n<ul>\n", s.Title)
		for _, e := range s.Entries {
			fmt.Fprintf(&out, "<li><b>%s</b> %s\n", text(e.lead()), text(e.Text))
			if len(e.Run) == 0 {
				continue
			}
			fmt.Fprintf(&out, `<details open><summary>%s</summary><ol start="%d">`,
				cmp.Or(e.Caption, "The run:"), e.Skipped+1)
			for _, line := range e.Run {
				fmt.Fprintf(&out, "<li>%s\n", text(line))
			}
			out.WriteString("</ol></details>\n")
		}
		out.WriteString("</ul>\n")
	}
	return []byte(out.String()), nil
}
