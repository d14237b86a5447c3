package page

import (
	"strconv"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// marks is what the page draws on top of one picture.
type marks struct {
	halos []halo
	pins  []pin
}

// halo outlines an element that an edit touches.
type halo struct {
	element string
	change  change
	edit    int
}

// pin is a numbered badge on an element, which links to a finding or an edit.
type pin struct {
	badge
	element, target, title string
	group                  Group
}

// badge is a number on a shape that tells its kind: a severity, or an edit.
type badge struct{ kind, number string }

// badgeShapes are centred on 0,0, and about 24 across.
var badgeShapes = map[string]string{
	"error":   `<path d="M-5-12H5l7 7V5l-7 7H-5l-7-7V-5z"/>`,
	"warning": `<path d="M0-14L14 0 0 14-14 0z"/>`,
	"note":    `<circle r="10.5"/>`,
	"edit":    `<rect x="-11" y="-11" width="22" height="22" rx="5"/>`,
}

func (b badge) writeShape(w *writer) {
	w.line(`<g class="badge %s">`+badgeShapes[b.kind]+`<text y="4.2">%s</text></g>`, b.kind, b.number)
}

// write draws the badge by itself, for a list.
func (b badge) write(w *writer) {
	w.line(`<svg class="number" viewBox="-15 -15 30 30">`)
	b.writeShape(w)
	w.line(`</svg>`)
}

// pins puts the number of each cause on the first of its elements that is drawn, in each picture that has one.
func (a *article) pins() []marks {
	marked := make([]marks, len(a.atlas))
	for _, c := range a.causes {
		pinned := map[int]bool{}
		for _, s := range a.atlas.find(c.Elements...) {
			if pinned[s.picture] {
				continue
			}
			pinned[s.picture] = true
			p := pin{badge: c.badge(), element: s.id, target: a.findingID(c.entry), title: c.Headline, group: c.group}
			marked[s.picture].pins = append(marked[s.picture].pins, p)
		}
	}
	return marked
}

// badgeSpacing is a badge and a hair.
const badgeSpacing = 25.0

func (m marks) write(w *writer, picture Picture) {
	if len(m.halos) == 0 && len(m.pins) == 0 {
		return
	}
	scale := coordinate(paperScale(picture))
	free := newRoom(picture)
	seats := m.seatPins(picture, free)
	// Flows come first, so that they do not cross the words beside the shapes.
	for _, onShapes := range []bool{false, true} {
		for _, h := range m.halos {
			if _, isShape := picture.Boxes[h.element]; isShape == onShapes {
				h.write(w, picture, free, scale)
			}
		}
	}
	for i, p := range m.pins {
		at, shift := seats[i].anchor, seats[i].shift
		// The list has the same links, so the keyboard passes over these.
		w.line(`<a class="pin" href="#%s" data-group="%s" tabindex="-1" transform="translate(%s %s)"><title>%s</title>`,
			p.target, strconv.Itoa(int(p.group)), coordinate(at.X), coordinate(at.Y), p.title)
		w.line(`<g class="steady" transform="scale(%s)"><g transform="translate(%s %s)">`,
			scale, coordinate(shift.X), coordinate(shift.Y))
		p.writeShape(w)
		w.line(`</g></g></a>`)
	}
}

// seatPins gives each pin its seat. Those of one element stand in a row.
func (m marks) seatPins(picture Picture, free *room) (seats []seat) {
	widths := map[string]float64{}
	for _, p := range m.pins {
		widths[p.element] += badgeSpacing
	}
	next := map[string]seat{}
	for _, p := range m.pins {
		s, isBegun := next[p.element]
		if !isBegun {
			width := widths[p.element]
			s = free.take(pinSeats(picture, p.element, width), width, badgeSpacing, nil)
			s.shift.X -= (width - badgeSpacing) / 2
		}
		seats = append(seats, s)
		s.shift.X += badgeSpacing
		next[p.element] = s
	}
	return seats
}

func (h halo) write(w *writer, picture Picture, free *room, scale string) {
	w.line(`<g class="halo %s" data-edit="%s">`, string(h.change), strconv.Itoa(h.edit))
	if box, isShape := picture.Boxes[h.element]; isShape {
		const gap = 3.0 // a label begins about five pixels from its shape
		outline := boxAround(rimOf(box, bpmn.Point{}), max(box.Width, 0)+2*gap, max(box.Height, 0)+2*gap)
		w.line(`<rect x="%s" y="%s" width="%s" height="%s" rx="12"/>`,
			coordinate(outline.X), coordinate(outline.Y), coordinate(outline.Width), coordinate(outline.Height))
		width := textWidth(string(h.change))
		s := free.take(wordSeats(outline, width), width, lineHeight, free.drawn)
		w.line(`<g transform="translate(%s %s)">`, coordinate(s.anchor.X), coordinate(s.anchor.Y))
		w.line(`<text class="steady" transform="scale(%s)" x="%s" y="%s">%s</text></g>`,
			scale, coordinate(s.shift.X), coordinate(s.shift.Y+middleToBase), string(h.change))
	} else {
		var points []string
		for _, at := range picture.Lines[h.element] {
			points = append(points, coordinate(at.X), coordinate(at.Y))
		}
		w.line(`<polyline points="%s"/>`, strings.Join(points, " "))
	}
	w.line(`</g>`)
}

// paperScale enlarges the marks of a picture by as much as a page shrinks it. On a screen the script does that.
func paperScale(picture Picture) float64 {
	const pageWidth = 900 // a little more than A4 has, since marks may be smaller in print
	var left, right float64
	isFirst := true
	for _, box := range picture.Boxes {
		if isFirst {
			left, right, isFirst = box.X, box.X, false
		}
		left = min(left, box.X)
		right = max(right, box.X+box.Width)
	}
	return max(1, (right-left)/pageWidth)
}

func coordinate(value float64) string { return strconv.FormatFloat(value, 'f', 1, 64) }
