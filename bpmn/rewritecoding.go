package bpmn

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/verbatim"
)

// codingOf says how new text is stored in a file, so that both [Decode] and a parser that believes the XML declaration
// read it right.
func codingOf(data []byte) verbatim.Coding {
	from := encodingOf(data)
	if from == nil {
		// A file that declares ISO-8859-1 and has only ASCII so far is one of these.
		if declared := declaredEncoding(strings.TrimPrefix(headOf(data), "\uFEFF")); declared != "utf-8" {
			return verbatim.Coding{Encode: func(rune) []byte { return nil }}
		}
		return verbatim.Coding{Encode: func(r rune) []byte { return utf8.AppendRune(nil, r) }}
	}
	coding := verbatim.Coding{Encode: func(r rune) []byte { return encodeRune(from, r) }}
	if bracket := encodeRune(from, '<'); len(bracket) > 1 {
		coding.UnitSize = len(bracket)
		coding.BigEndian = bracket[0] == 0
	}
	return coding
}

// encodeRune is nil if the encoding lacks the character.
func encodeRune(to encoding.Encoding, r rune) []byte {
	character := utf8.AppendRune(nil, r)
	encoded, err := to.NewEncoder().Bytes(character)
	if err != nil {
		return nil
	}
	// A declared ISO-8859-1 or -9 is read as its extension by Windows, which has "€" where they have control codes.
	const firstControl, lastControl = 0x80, 0x9f
	_, singleBytes := to.(*charmap.Charmap)
	if singleBytes && firstControl <= encoded[0] && encoded[0] <= lastControl {
		return nil
	}
	// Some encodings give two characters the same bytes.
	if decoded, err := to.NewDecoder().Bytes(encoded); err != nil || !bytes.Equal(decoded, character) {
		return nil
	}
	return encoded
}
