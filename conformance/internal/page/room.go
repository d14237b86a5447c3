package page

import (
	"html"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// room finds places for the marks of a picture at which they cover no label, and no other mark.
type room struct {
	// scale is how much larger than the picture a mark is drawn.
	scale float64
	// taken holds the labels and the marks, and drawn the steps and flows, which may be covered if need be.
	taken, drawn []bpmn.Rect
}

// seat is a place for a mark. Its anchor is a point of the picture. Its shift leads from there to the middle of the
// mark, and grows with the mark.
type seat struct{ anchor, shift bpmn.Point }

// widestStep tells a step from a pool or a large sub-process.
const widestStep = 400

func newRoom(picture Picture) *room {
	// This is the scale of marks at half the size of the picture, below which no label can be read anyway.
	const largestScale = 1.7
	// The frame on a laptop is a little narrower than paper.
	const narrowing = 1.15
	r := &room{scale: min(narrowing*paperScale(picture), largestScale), taken: labelsIn(picture.SVG)}
	for _, box := range picture.Boxes {
		if box.Width <= widestStep {
			r.drawn = append(r.drawn, box)
		}
	}
	for _, line := range picture.Lines {
		for i := 1; i < len(line); i++ {
			const band = 4
			from, to := line[i-1], line[i]
			r.drawn = append(r.drawn,
				boxAround(partWay(from, to, 0.5), math.Abs(to.X-from.X)+band, math.Abs(to.Y-from.Y)+band))
		}
	}
	return r
}

// take gives a mark the first of the seats at which it covers the least of what is taken and, after that, of the rest.
func (r *room) take(seats []seat, width, height float64, rest []bpmn.Rect) seat {
	boxAt := func(s seat) bpmn.Rect {
		middle := bpmn.Point{X: s.anchor.X + r.scale*s.shift.X, Y: s.anchor.Y + r.scale*s.shift.Y}
		return boxAround(middle, r.scale*width, r.scale*height)
	}
	best := seats[0]
	least := []int{math.MaxInt}
	for _, s := range seats {
		if cost := []int{covered(boxAt(s), r.taken), covered(boxAt(s), rest)}; slices.Compare(cost, least) < 0 {
			best = s
			least = cost
		}
		if slices.Max(least) == 0 {
			break
		}
	}
	r.taken = append(r.taken, boxAt(best))
	return best
}

// covered is the area that a box shares with others. It counts whole pixels, so that their order does not matter.
func covered(box bpmn.Rect, others []bpmn.Rect) (area int) {
	for _, other := range others {
		width := min(box.X+box.Width, other.X+other.Width) - max(box.X, other.X)
		height := min(box.Y+box.Height, other.Y+other.Height) - max(box.Y, other.Y)
		if width > 0 && height > 0 {
			area += int(width * height)
		}
	}
	return area
}

func boxAround(middle bpmn.Point, width, height float64) bpmn.Rect {
	return bpmn.Rect{X: middle.X - width/2, Y: middle.Y - height/2, Width: width, Height: height}
}

func partWay(from, to bpmn.Point, share float64) bpmn.Point {
	return bpmn.Point{X: from.X + (to.X-from.X)*share, Y: from.Y + (to.Y-from.Y)*share}
}

// textLine is a line of text as package svg writes it. A file need not say where its labels are, but the picture does.
var textLine = regexp.MustCompile(`<text x="([-0-9.]+)" y="([-0-9.]+)"([^>]*)>([^<]*)`)

// These describe text of 12 pixels. A letter is taken to be on the wide side.
const (
	letterWidth    = 6.5
	lineHeight     = 13
	middleToBase   = 4
	ideographWidth = 12
)

func labelsIn(svg []byte) (labels []bpmn.Rect) {
	for _, match := range textLine.FindAllStringSubmatch(string(svg), -1) {
		x, _ := strconv.ParseFloat(match[1], 64) // our own writer has formatted them
		y, _ := strconv.ParseFloat(match[2], 64)
		middle := bpmn.Point{X: x, Y: y - middleToBase}
		width := textWidth(html.UnescapeString(match[4]))
		switch attributes := match[3]; {
		case strings.Contains(attributes, "rotate"):
			labels = append(labels, boxAround(middle, lineHeight, width))
		case strings.Contains(attributes, "start"):
			labels = append(labels, boxAround(bpmn.Point{X: x + width/2, Y: middle.Y}, width, lineHeight))
		default:
			labels = append(labels, boxAround(middle, width, lineHeight))
		}
	}
	return labels
}

func textWidth(text string) (width float64) {
	for _, letter := range text {
		if unicode.In(letter, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul) {
			width += ideographWidth
		} else {
			width += letterWidth
		}
	}
	return width
}

// pinSeats lists the seats for a row of badges, the best first: the corners of a step, beginning at the top right
// since its icon is on the left, or points along a flow.
func pinSeats(picture Picture, id string, rowWidth float64) (seats []seat) {
	box, isShape := picture.Boxes[id]
	if !isShape {
		line := picture.Lines[id]
		for turn := range len(line) - 1 {
			i := (len(line)/2 - 1 + turn) % (len(line) - 1) // from the middle on
			for _, share := range []float64{0.5, 0.25, 0.75} {
				seats = append(seats, seat{anchor: partWay(line[i], line[i+1], share)})
			}
		}
		return seats
	}
	const aside = 4 // so that a badge hides little of a small event
	outwards := aside + (rowWidth-badgeSpacing)/2
	if box.Width > widestStep { // its right corner is far from its name
		return []seat{{bpmn.Point{X: box.X, Y: box.Y}, bpmn.Point{X: outwards, Y: -aside}}}
	}
	// If labels take all the corners, the badges move out to the sides, clear of what stands above and below.
	for _, shift := range []bpmn.Point{{X: outwards, Y: aside}, {X: outwards + 2*aside, Y: -badgeSpacing / 2}} {
		for _, side := range []bpmn.Point{{X: 1, Y: -1}, {X: 1, Y: 1}, {X: -1, Y: -1}, {X: -1, Y: 1}} {
			seats = append(seats, seat{rimOf(box, side), bpmn.Point{X: side.X * shift.X, Y: side.Y * shift.Y}})
		}
	}
	return seats
}

// wordSeats lists the seats for a word: above a box, below it, at its corners, and beside it.
func wordSeats(box bpmn.Rect, width float64) (seats []seat) {
	const gap = 2
	sides := []bpmn.Point{{Y: -1}, {Y: 1}, {X: -1, Y: -1}, {X: 1, Y: -1}, {X: -1, Y: 1}, {X: 1, Y: 1}, {X: -1}, {X: 1}}
	for _, side := range sides {
		shift := bpmn.Point{X: side.X * (width/2 + gap), Y: side.Y * (lineHeight/2 + gap)}
		if side.Y != 0 {
			shift.X = side.X * width / 3 // partly over the box, so that it is seen to belong there
		}
		seats = append(seats, seat{rimOf(box, side), shift})
	}
	return seats
}

// rimOf gives the top right corner for the side 1, -1, and the middle of the lower edge for 0, 1.
func rimOf(box bpmn.Rect, side bpmn.Point) bpmn.Point {
	return bpmn.Point{X: box.X + box.Width*(1+side.X)/2, Y: box.Y + box.Height*(1+side.Y)/2}
}
