package verbatim

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// Coding is how a file stores its characters.
type Coding struct {
	// UnitSize is 2 for UTF-16 and 4 for UTF-32. It is 0 for the encodings in which markup is ASCII.
	UnitSize  int
	BigEndian bool
	// Encode gives the bytes of a character beyond ASCII, or nil if that is to be written as a reference.
	Encode func(rune) []byte
}

func (c Coding) unitSize() int { return max(c.UnitSize, 1) }

// A wide unit beyond ASCII is kept as its half bytes, each with the top bit set. Unlike decoding, that loses nothing,
// not even a lone surrogate.
const (
	topBit   = 0x80
	halfByte = 4
	lowHalf  = 0x0f
)

// narrow returns whole units as text in which markup is ASCII.
func (c Coding) narrow(raw []byte) string {
	if c.UnitSize == 0 {
		return string(raw)
	}
	var text strings.Builder
	for unit := range slices.Chunk(raw, c.UnitSize) {
		if low := unit[c.lowByte()]; low < utf8.RuneSelf && c.isOnlyLow(unit) {
			text.WriteByte(low)
			continue
		}
		for _, b := range unit {
			text.WriteByte(topBit | b>>halfByte)
			text.WriteByte(topBit | b&lowHalf)
		}
	}
	return text.String()
}

// widen undoes narrow.
func (c Coding) widen(text string) []byte {
	if c.UnitSize == 0 {
		return []byte(text)
	}
	raw := make([]byte, 0, len(text)*c.UnitSize)
	for i := 0; i < len(text); i++ {
		if text[i] < utf8.RuneSelf {
			var unit [4]byte
			unit[c.lowByte()] = text[i]
			raw = append(raw, unit[:c.UnitSize]...)
		} else {
			raw = append(raw, text[i]<<halfByte|text[i+1]&lowHalf)
			i++
		}
	}
	return raw
}

func (c Coding) lowByte() int {
	if c.BigEndian {
		return c.UnitSize - 1
	}
	return 0
}

func (c Coding) isOnlyLow(unit []byte) bool {
	for i, b := range unit {
		if b != 0 && i != c.lowByte() {
			return false
		}
	}
	return true
}

// spell escapes and encodes text. The quote is that of its attribute, or empty for the content of an element.
func (c Coding) spell(text, quote string) string {
	var spelling strings.Builder
	for _, r := range text {
		switch {
		case r == '&':
			spelling.WriteString("&amp;")
		case r == '<':
			spelling.WriteString("&lt;")
		case r == '>':
			spelling.WriteString("&gt;")
		case r == '"' && quote == `"`:
			spelling.WriteString("&quot;")
		case r == '\'' && quote == "'":
			spelling.WriteString("&apos;")
		case ' ' <= r && r < utf8.RuneSelf:
			spelling.WriteRune(r)
		case r >= utf8.RuneSelf && c.Encode(r) != nil:
			spelling.WriteString(c.narrow(c.Encode(r)))
		default: // also line breaks and tabs, which a parser would else change
			fmt.Fprintf(&spelling, "&#%d;", r)
		}
	}
	return spelling.String()
}
