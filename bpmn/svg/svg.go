package svg

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"fmt"
	"image/color"
	"math"
	"strconv"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// SVG draws a diagram of the document. Each element is a group with its id in the attribute data-id. The result has
// no XML declaration, script or outside reference, so it can stand in an HTML page as it is.
func SVG(doc *bpmn.Document, d *bpmn.Diagram) []byte {
	data, _ := SVGContext(context.Background(), doc, d) // the only error is the context's
	return data
}

// SVGContext is [SVG] that gives up with the context's error.
//
//nolint:revive // the name pairs with SVG, as PNGContext does with PNG
func SVGContext(ctx context.Context, doc *bpmn.Document, d *bpmn.Diagram) (_ []byte, err error) {
	stop := halt.On(ctx)
	defer stop.End(&err)
	p := newPicture(stop, doc, d)
	return writeSVG(p.title, p.draw), nil
}

func writeSVG(title string, draw func(canvas)) []byte {
	frame := frameOf(draw)
	width, height := number(frame.Width), number(frame.Height)
	w := &svgWriter{}
	w.WriteString(`<svg xmlns="http://www.w3.org/2000/svg"`)
	fmt.Fprintf(w, ` viewBox="%s %s %s %s"`, number(frame.X), number(frame.Y), width, height)
	fmt.Fprintf(w, ` width="%s" height="%s" aria-label="%s"`, width, height, escaped(cmp.Or(title, "BPMN diagram")))
	fmt.Fprintf(w, ` font-family="Arial, Helvetica, sans-serif" font-size="%d"`, metrics.FontSize)
	fmt.Fprintf(w, ` text-anchor="middle" fill="%s" stroke-linejoin="round">`+"\n", hex(ink))
	w.rect(frame, 0, 0, pen{fill: paper})
	draw(w)
	w.WriteString("</svg>\n")
	return w.Bytes()
}

// svgWriter is a canvas that writes SVG.
type svgWriter struct{ bytes.Buffer }

// number rounds to a tenth of a pixel, which is finer than shows and keeps the file short.
func number(value float64) string {
	tenths := math.Round(value * 10)
	return strconv.FormatFloat(tenths/10+0, 'f', -1, 64) // adding 0 turns -0 into 0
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

func (w *svgWriter) group(e *bpmn.Element, class string, draw func()) {
	fmt.Fprintf(w, `<g class="%s" data-id="%s">`, class, escaped(e.ID))
	if e.Documentation != "" {
		w.WriteString("<title>" + escaped(e.Documentation) + "</title>")
	}
	w.WriteByte('\n')
	draw()
	w.WriteString("</g>\n")
}

// finish ends a shape's tag with the attributes of its pen.
func (w *svgWriter) finish(p pen) {
	w.WriteString(` fill="` + hex(p.fill) + `"`)
	if p.width > 0 {
		w.WriteString(` stroke="` + hex(p.ink()) + `" stroke-width="` + number(p.width) + `"`)
	}
	if p.dashed {
		fmt.Fprintf(w, ` stroke-dasharray="%d %d"`, dashLength, dashGap)
	}
	w.WriteString("/>\n")
}

func (w *svgWriter) rect(r bpmn.Rect, topRadius, bottomRadius float64, p pen) {
	if topRadius == bottomRadius {
		// SVG forbids negative sizes, which a file may have.
		fmt.Fprintf(w, `<rect x="%s" y="%s" width="%s" height="%s" rx="%s"`,
			number(r.X), number(r.Y), number(max(r.Width, 0)), number(max(r.Height, 0)), number(topRadius))
		w.finish(p)
		return
	}
	// A <rect> has one radius for all corners, so this is a path: clockwise, a side and then a corner.
	top, bottom := number(topRadius), number(bottomRadius)
	fmt.Fprintf(w, `<path d="M%s %sq0 -%[3]s %[3]s -%[3]s`, number(r.X), number(r.Y+topRadius), top)
	fmt.Fprintf(w, `H%sq%[2]s 0 %[2]s %[2]s`, number(r.X+r.Width-topRadius), top)
	fmt.Fprintf(w, `V%sq0 %[2]s -%[2]s %[2]s`, number(r.Y+r.Height-bottomRadius), bottom)
	fmt.Fprintf(w, `H%sq-%[2]s 0 -%[2]s -%[2]sz"`, number(r.X+bottomRadius), bottom)
	w.finish(p)
}

func (w *svgWriter) circle(at bpmn.Point, radius float64, p pen) {
	fmt.Fprintf(w, `<circle cx="%s" cy="%s" r="%s"`, number(at.X), number(at.Y), number(max(radius, 0)))
	w.finish(p)
}

func (w *svgWriter) path(points []bpmn.Point, closed bool, p pen) {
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

func (w *svgWriter) text(at bpmn.Point, line string, how alignment) {
	fmt.Fprintf(w, `<text x="%s" y="%s"`, number(at.X), number(at.Y+baseline))
	switch how {
	case leftAligned:
		w.WriteString(` text-anchor="start"`)
	case upright:
		fmt.Fprintf(w, ` transform="rotate(-90 %s %s)"`, number(at.X), number(at.Y))
	case centred: // inherited from the root
	}
	w.WriteString(">" + escaped(line) + "</text>\n")
}
