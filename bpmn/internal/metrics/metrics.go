// Package metrics measures text and the parts of shapes that the layout and the pictures must agree on.
//
// All lengths are in pixels. Text is measured without a font, because the viewer's is unknown, and because the same
// model must get the same layout on every machine.
package metrics

import (
	"iter"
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
		ems += advance(r)
	}
	return math.Ceil(ems * FontSize)
}

// advance is about the width of the characters of r's class in Arial, as a share of the font size.
func advance(r rune) float64 {
	const endOfLatin, endOfCyrillic = 0x250, 0x530
	switch {
	case strings.ContainsRune("ijl'|", r):
		return 0.24
	case strings.ContainsRune(" !,./:;I[\\]ft", r):
		return 0.29
	case strings.ContainsRune("\"()-`r{}*", r):
		return 0.37
	case strings.ContainsRune("MWmw%@ЖШЩЮЫМФжшщюмф—…", r):
		return 0.92
	case unicode.IsUpper(r), r == '&':
		return 0.74
	case r < endOfLatin: // the other small letters, digits and signs
		return 0.57
	case unicode.In(r, unicode.Mn, unicode.Cf): // combining accents and joiners
		return 0
	case uniseg.StringWidth(string(r)) > 1: // East Asian characters and emoji, which fill a square
		return 1.04
	case r < endOfCyrillic: // small Greek and Cyrillic letters
		return 0.62
	}
	return 0.75 // other scripts count as capitals
}

// Wrap breaks text into lines of at most the width, where its script allows a break, or else between characters.
func Wrap(text string, width float64) (lines []string) {
	text = strings.Join(strings.Fields(text), " ")
	if Width(text) <= width {
		if text == "" {
			return nil
		}
		return []string{text}
	}
	line := ""
	add := func(piece string) {
		if line != "" && Width(trimmed(line+piece)) > width {
			lines = append(lines, trimmed(line))
			line = ""
		}
		line += piece
	}
	for word := range words(text) {
		if Width(trimmed(word)) <= width {
			add(word)
			continue
		}
		for letters := uniseg.NewGraphemes(word); letters.Next(); {
			add(letters.Str())
		}
	}
	return append(lines, trimmed(line))
}

// trimmed drops the spaces at the end of a line, where they take no room.
func trimmed(line string) string { return strings.TrimRight(line, " ") }

// words yields the pieces between the places where Unicode allows a line to break: "a ", "sub-", "process".
func words(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		state := -1 // uniseg's state at the start of a text
		for rest := text; rest != ""; {
			var word string
			word, rest, _, state = uniseg.FirstLineSegmentInString(rest, state)
			if !yield(word) {
				return
			}
		}
	}
}

// LongestWord is the least width at which no word is broken.
func LongestWord(text string) (width float64) {
	for word := range words(text) {
		width = max(width, Width(trimmed(word)))
	}
	return width
}

// Box is the size of wrapped text. Its width is even, so that it can be centred on a whole pixel.
func Box(text string, width float64) bpmn.Rect {
	var box bpmn.Rect
	for _, line := range Wrap(text, width) {
		box.Width = max(box.Width, Width(line))
		box.Height += LineHeight
	}
	box.Width += math.Mod(box.Width, 2)
	return box
}

// Label is the size of a label beside a shape or an edge.
func Label(text string) bpmn.Rect {
	// A label widens so as not to break a word, but only to about twice the usual: some 26 letters.
	const widestWord = 180
	return Box(text, max(labelWidth, min(LongestWord(text), widestWord)))
}

// Envelope places a message's envelope and name beyond a band, as chor-js does.
func Envelope(band bpmn.Rect, above bool, name string) (icon, label bpmn.Rect) {
	const (
		width, height = 30, 20 // of the envelope
		tether        = 20     // from the band to the envelope
		gap           = 3      // from the envelope to the name
	)
	middle := band.X + band.Width/2
	icon = bpmn.Rect{X: middle - width/2, Width: width, Height: height}
	label = Label(name)
	label.X = middle - label.Width/2
	if above {
		icon.Y = band.Y - tether - height
		label.Y = icon.Y - gap - label.Height
	} else {
		icon.Y = band.Y + band.Height + tether
		label.Y = icon.Y + height + gap
	}
	return icon, label
}
