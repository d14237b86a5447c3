// Package metrics measures text and the parts of shapes that the layout and the pictures must agree on.
package metrics

import (
	"math"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// Text is set in a 12 pixel sans-serif font.
const (
	FontSize   = 12
	LineHeight = 15
)

// labelWidth is where the common viewers wrap a label that stands beside its shape.
const labelWidth = 94

// Width estimates how wide a line is, from classes of characters. It errs on the wide side.
func Width(line string) float64 {
	ems := 0.0
	for _, r := range line {
		switch {
		case strings.ContainsRune("ijl'|", r):
			ems += 0.24
		case strings.ContainsRune(" !,./:;I[\\]ft", r):
			ems += 0.29
		case strings.ContainsRune("\"()-`r{}*", r):
			ems += 0.37
		case strings.ContainsRune("MWmw%@ЖШЩЮЫМФжшщюмф—…", r):
			ems += 0.92
		case unicode.IsUpper(r), r == '&':
			ems += 0.74
		case r < 0x250:
			ems += 0.57
		case unicode.In(r, unicode.Mn, unicode.Cf):
		case uniseg.StringWidth(string(r)) > 1:
			ems += 1.04
		case r < 0x530:
			ems += 0.62
		default:
			ems += 0.75
		}
	}
	return math.Ceil(ems * FontSize)
}

// Wrap breaks text into lines of at most the width, where its script allows a break, or else between characters.
func Wrap(text string, width float64) (lines []string) {
	if text = strings.Join(strings.Fields(text), " "); Width(text) <= width {
		if text == "" {
			return nil
		}
		return []string{text}
	}
	line := ""
	add := func(piece string) {
		if line != "" && Width(strings.TrimRight(line+piece, " ")) > width {
			lines, line = append(lines, strings.TrimRight(line, " ")), ""
		}
		line += piece
	}
	for word := range words(text) {
		if Width(strings.TrimRight(word, " ")) <= width {
			add(word)
			continue
		}
		for letters := uniseg.NewGraphemes(word); letters.Next(); {
			add(letters.Str())
		}
	}
	return append(lines, strings.TrimRight(line, " "))
}

func words(text string) func(func(string) bool) {
	return func(yield func(string) bool) {
		for word, state := "", -1; text != ""; {
			if word, text, _, state = uniseg.FirstLineSegmentInString(text, state); !yield(word) {
				return
			}
		}
	}
}

// LongestWord is the least width at which no word is broken.
func LongestWord(text string) (width float64) {
	for word := range words(text) {
		width = max(width, Width(strings.TrimRight(word, " ")))
	}
	return width
}

// Box is the size of wrapped text.
func Box(text string, width float64) bpmn.Rect {
	var box bpmn.Rect
	for _, line := range Wrap(text, width) {
		box.Width, box.Height = max(box.Width, Width(line)), box.Height+LineHeight
	}
	box.Width += math.Mod(box.Width, 2)
	return box
}

// Label is the size of a label beside a shape or an edge.
func Label(text string) bpmn.Rect {
	const widestWord = 180
	return Box(text, max(labelWidth, min(LongestWord(text), widestWord)))
}

// Envelope places a message's envelope and name beyond a band, as chor-js does.
func Envelope(band bpmn.Rect, above bool, name string) (icon, label bpmn.Rect) {
	const width, height, distance, gap = 30, 20, 20, 3
	middle, label := band.X+band.Width/2, Label(name)
	icon = bpmn.Rect{X: middle - width/2, Y: band.Y + band.Height + distance, Width: width, Height: height}
	if label.X, label.Y = middle-label.Width/2, icon.Y+height+gap; above {
		icon.Y = band.Y - distance - height
		label.Y = icon.Y - gap - label.Height
	}
	return icon, label
}
