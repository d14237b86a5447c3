//go:build !(js && slim)

package bpmn

import (
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
)

// encodingNamed knows the encodings of the WHATWG's standard, which are those of browsers.
func encodingNamed(name string) (_ encoding.Encoding, known bool) {
	named, err := htmlindex.Get(name)
	return named, err == nil
}
