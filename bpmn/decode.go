package bpmn

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxSize is the largest file that is read, in bytes.
const MaxSize = 64 << 20

// Decode returns a file as UTF-8 with Unix line ends. The bytes count for more than the XML declaration: text that
// is valid UTF-8 is taken as such, and other text that declares nothing better as windows-1252.
func Decode(file string, data []byte) ([]byte, error) {
	if len(data) > MaxSize {
		return nil, &Error{file, 0, fmt.Sprintf("the file is larger than %d MB", MaxSize>>20)}
	}
	if from := encodingOf(data); from != nil {
		var err error
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return nil, &Error{file, 0, "the text cannot be decoded: " + err.Error()}
		}
	}
	data = bytes.TrimRight(bytes.TrimLeft(data, "\uFEFF"), "\x00\x1a")
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	return data, nil
}

func encodingOf(data []byte) encoding.Encoding {
	head := string(data[:min(len(data), 200)])
	switch {
	case strings.HasPrefix(head, "\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(head, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(head, "\xff\xfe"), len(head) > 3 && head[0] != 0 && head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case strings.HasPrefix(head, "\xfe\xff"), len(head) > 3 && head[0] == 0 && head[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data):
		return nil
	case strings.HasPrefix(head, "\xef\xbb\xbf"):
		return unicode.UTF8
	}
	declaration := regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)
	if match := declaration.FindStringSubmatch(head); match != nil && !strings.HasPrefix(strings.ToLower(match[1]), "utf") {
		if declared, err := htmlindex.Get(match[1]); err == nil {
			return declared
		}
	}
	return charmap.Windows1252
}
