//go:build js && slim

package bpmn

import (
	"errors"
	"syscall/js"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

// encodingNamed asks the browser, which has the same encodings, so that the static site need not bring their tables.
func encodingNamed(name string) (_ encoding.Encoding, known bool) {
	defer func() { _ = recover() }() // the constructor throws on a name that it does not know
	decoder := js.Global().Get("TextDecoder").New(name)
	if decoder.Get("encoding").String() == "windows-1252" {
		return charmap.Windows1252, true
	}
	return &browserEncoding{decoder: decoder}, true
}

// browserEncoding encodes only ASCII, since browsers only decode. A repair writes other characters as references.
type browserEncoding struct{ decoder js.Value }

func (e *browserEncoding) NewDecoder() *encoding.Decoder {
	return &encoding.Decoder{Transformer: atOnce(func(data []byte) (string, error) {
		array := js.Global().Get("Uint8Array").New(len(data))
		js.CopyBytesToJS(array, data)
		return e.decoder.Call("decode", array).String(), nil
	})}
}

func (*browserEncoding) NewEncoder() *encoding.Encoder {
	return &encoding.Encoder{Transformer: atOnce(func(text []byte) (string, error) {
		for _, b := range text {
			if b >= utf8.RuneSelf {
				return "", errors.New("only ASCII can be encoded")
			}
		}
		return string(text), nil
	})}
}

// atOnce is a transformer that needs all of its input, and room for all of its output.
type atOnce func([]byte) (string, error)

func (atOnce) Reset() {}

func (convert atOnce) Transform(to, from []byte, atEnd bool) (written, read int, err error) {
	if !atEnd {
		return 0, 0, transform.ErrShortSrc
	}
	converted, err := convert(from)
	if err != nil {
		return 0, 0, err
	}
	if len(converted) > len(to) {
		return 0, 0, transform.ErrShortDst
	}
	return copy(to, converted), len(from), nil
}
