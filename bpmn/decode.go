package bpmn

import (
	"bytes"
	"iter"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxSize is the largest file that is read, in bytes.
const MaxSize = 64 << 20

// Decode returns a file as UTF-8 with Unix line ends. The bytes count for more than the XML declaration: text that
// is UTF-8, even with some stray bytes, is taken as such, and other text that declares nothing better as
// windows-1252.
func Decode(file string, data []byte) ([]byte, error) {
	if len(data) > MaxSize {
		return nil, errorAt(file, 0, "the file is larger than %d MB", MaxSize>>20)
	}
	if from := encodingOf(data); from != nil {
		decoded, err := from.NewDecoder().Bytes(data)
		if err != nil {
			return nil, errorAt(file, 0, "the text cannot be decoded: %v", err)
		}
		data = decoded
	}
	data = withoutStrayBytes(data)
	data = bytes.TrimLeft(data, "\uFEFF")    // the byte order mark
	data = bytes.TrimRight(data, "\x00\x1a") // padding, and the end-of-file mark of DOS
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
		data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	}
	return data, nil
}

// headOf is as much of a file as an XML declaration may take.
func headOf(data []byte) string {
	const headSize = 200
	return string(data[:min(len(data), headSize)])
}

// encodingOf guesses the encoding of a file. It is nil for UTF-8, which needs no decoding.
func encodingOf(data []byte) encoding.Encoding {
	head := headOf(data)
	// Without a byte order mark, UTF-16 shows in the zero half of its first character: < is 3C 00 or 00 3C.
	zeroSecond := len(head) > 3 && head[0] != 0 && head[1] == 0
	zeroFirst := len(head) > 3 && head[0] == 0 && head[1] != 0
	switch {
	// UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
	case strings.HasPrefix(head, "\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(head, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(head, "\xff\xfe"), zeroSecond:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case strings.HasPrefix(head, "\xfe\xff"), zeroFirst:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data), strings.HasPrefix(head, "\xef\xbb\xbf"):
		return nil
	}
	legacy := legacyEncoding(head)
	if isDamagedUTF8(data, legacy) {
		return nil
	}
	return legacy
}

// isDamagedUTF8 tells UTF-8 with stray bytes from text in the legacy encoding, where some bytes may form a character of
// UTF-8 by chance. Comments have no say: a licence or a note may have been pasted from anywhere.
func isDamagedUTF8(data []byte, legacy encoding.Encoding) bool {
	var characters, sureSigns, strays int
	for text := range outsideComments(data) {
		var previous rune
		for len(text) > 0 {
			r, size := utf8.DecodeRune(text)
			text = text[size:]
			if size > 1 {
				characters++
			} else if r == utf8.RuneError {
				strays++
				r = 0
			}
			if isNoChance(previous, r) {
				sureSigns++
			}
			previous = r
		}
	}
	if legacy != charmap.Windows1252 {
		// Encodings with two bytes to a character hit on UTF-8 often, so it takes a clear majority to overrule them.
		return characters > 4*strays
	}
	return sureSigns > 0 || characters > strays
}

// isNoChance tells whether the bytes of a character of UTF-8 are what nobody writes in windows-1252. Those of others do
// occur there, such as "ß“" and "É’".
func isNoChance(previous, r rune) bool {
	switch {
	case 'À' <= r && r <= 'ÿ': // "ä" reads "Ã¤"
		return true
	case 'Ā' <= r && r <= 'ț' && 'a' <= previous && previous <= 'z': // "ał" reads "aÅ‚", with a capital inside a word
		return true
	default: // "да" reads "Ð´Ð°"
		return previous >= utf8.RuneSelf && r >= utf8.RuneSelf
	}
}

// outsideComments yields the parts of a file between its comments.
func outsideComments(data []byte) iter.Seq[[]byte] {
	isXML := bytes.HasPrefix(bytes.TrimSpace(data), []byte("<"))
	return func(yield func([]byte) bool) {
		for rest := data; len(rest) > 0; {
			var text []byte
			if isXML {
				text, rest, _ = bytes.Cut(rest, []byte("<!--"))
				_, rest, _ = bytes.Cut(rest, []byte("-->"))
			} else {
				text, rest, _ = bytes.Cut(rest, []byte("\n"))
				text = beforeLineComment(text)
			}
			if !yield(text) {
				return
			}
		}
	}
}

// beforeLineComment cuts a line of machines, types or YAML at its comment. A line with a double quote stays whole,
// since the sign may be part of a name, and machines keep their names in comments.
func beforeLineComment(line []byte) []byte {
	if bytes.IndexByte(line, '"') >= 0 {
		return line
	}
	for _, sign := range []string{"--", "//", "/*", "#"} {
		line, _, _ = bytes.Cut(line, []byte(sign))
	}
	return line
}

// withoutStrayBytes reads each byte that is no part of a character as windows-1252, the likeliest source of one.
func withoutStrayBytes(data []byte) []byte {
	if utf8.Valid(data) {
		return data
	}
	mended := make([]byte, 0, len(data))
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		mended = utf8.AppendRune(mended, r)
		data = data[size:]
	}
	return mended
}

// legacyEncoding is the encoding that the XML declaration names, or else windows-1252. A declared UTF is not believed,
// because the bytes have ruled it out.
func legacyEncoding(head string) encoding.Encoding {
	if name := declaredEncoding(head); !strings.HasPrefix(name, "utf") {
		if declared, known := encodingNamed(name); known {
			return declared
		}
	}
	return charmap.Windows1252
}

// declaredEncoding is the name in the XML declaration, in lower case, or else XML's default.
func declaredEncoding(head string) string {
	match := regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`).FindStringSubmatch(head)
	if match == nil {
		return "utf-8"
	}
	return strings.ToLower(match[1])
}
