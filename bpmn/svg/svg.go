package svg

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"image/color"
	"math"
	"strconv"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// SVG draws a diagram of the document. Each element is a group with its id in the attribute data-id. The result has
// no XML declaration, script or outside reference, so it can stand in an HTML page as it is.
func SVG(doc *bpmn.Document, d *bpmn.Diagram) []byte {
	p, w := newPicture(doc, d), &vectors{}
	frame := p.frame()
	fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="%s %s %s %s" width="%[3]s" height="%[4]s" aria-label="%s"`,
		number(frame.X), number(frame.Y), number(frame.Width), number(frame.Height), escaped(cmp.Or(p.title, "BPMN diagram")))
	fmt.Fprintf(w, ` font-family="Arial, Helvetica, sans-serif" font-size="%d" text-anchor="middle" fill="%s" stroke-linejoin="round">`+"\n", metrics.FontSize, hex(ink))
	w.rect(frame, 0, 0, pen{fill: paper})
	p.draw(w)
	w.WriteString("</svg>\n")
	return w.Bytes()
}

// vectors is a canvas that writes SVG.
type vectors struct{ bytes.Buffer }

func number(value float64) string {
	return strconv.FormatFloat(math.Round(value*10)/10+0, 'f', -1, 64)
}

func hex(c color.RGBA) string {
	if c.A == 0 {
		return "none"
	}
	return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
}

func escaped(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // a Builder never fails
	return out.String()
}

func (w *vectors) group(e *bpmn.Element, kind string, draw func()) {
	fmt.Fprintf(w, `<g class="%s" data-id="%s">`, kind, escaped(e.ID))
	if e.Documentation != "" {
		w.WriteString("<title>" + escaped(e.Documentation) + "</title>")
	}
	w.WriteByte('\n')
	draw()
	w.WriteString("</g>\n")
}

func (w *vectors) finish(p pen) {
	if w.WriteString(` fill="` + hex(p.fill) + `"`); p.width > 0 {
		w.WriteString(` stroke="` + hex(ink) + `" stroke-width="` + number(p.width) + `"`)
	}
	if p.dashed {
		w.WriteString(` stroke-dasharray="4 3"`)
	}
	w.WriteString("/>\n")
}

func (w *vectors) rect(r bpmn.Rect, top, bottom float64, p pen) {
	if top == bottom {
		fmt.Fprintf(w, `<rect x="%s" y="%s" width="%s" height="%s" rx="%s"`, number(r.X), number(r.Y), number(max(r.Width, 0)), number(max(r.Height, 0)), number(top))
	} else {
		fmt.Fprintf(w, `<path d="M%s %sq0 -%[3]s %[3]s -%[3]sH%[4]sq%[3]s 0 %[3]s %[3]sV%[5]sq0 %[6]s -%[6]s %[6]sH%[7]sq-%[6]s 0 -%[6]s -%[6]sz"`,
			number(r.X), number(r.Y+top), number(top), number(r.X+r.Width-top), number(r.Y+r.Height-bottom), number(bottom), number(r.X+bottom))
	}
	w.finish(p)
}

func (w *vectors) circle(at bpmn.Point, radius float64, p pen) {
	fmt.Fprintf(w, `<circle cx="%s" cy="%s" r="%s"`, number(at.X), number(at.Y), number(max(radius, 0)))
	w.finish(p)
}

func (w *vectors) path(points []bpmn.Point, closed bool, p pen) {
	if len(points) == 0 {
		return
	}
	w.WriteString(`<path d="M`)
	for i, at := range points {
		if i > 0 {
			w.WriteByte('L')
		}
		w.WriteString(number(at.X) + " " + number(at.Y))
	}
	if closed {
		w.WriteByte('z')
	}
	w.WriteByte('"')
	w.finish(p)
}

// baseline is how far a line's base lies below its middle.
const baseline = 4

func (w *vectors) text(at bpmn.Point, line string, how setting) {
	fmt.Fprintf(w, `<text x="%s" y="%s"`, number(at.X), number(at.Y+baseline))
	switch how {
	case flush:
		w.WriteString(` text-anchor="start"`)
	case upright:
		fmt.Fprintf(w, ` transform="rotate(-90 %s %s)"`, number(at.X), number(at.Y))
	case centre:
	}
	w.WriteString(">" + escaped(line) + "</text>\n")
}
