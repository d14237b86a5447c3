package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
)

// What this file needs of WebAssembly's binary format.
const (
	headerSize       = 8
	dataSection      = 11
	dataCountSection = 12
	// A segment of data begins with startOfSegment, its address and endOfAddress.
	startOfSegment = "\x00\x41"
	endOfAddress   = "\x0b"
)

var errUnexpectedModule = errors.New("the compiler's WebAssembly has a form that this command does not know")

// joinSegments makes one segment of a module's data. Go's linker cuts the zeros out, which takes 100,000 segments, and
// their addresses compress far worse than the zeros do. Memory begins as zeros, so it is filled just as before.
func joinSegments(module []byte) ([]byte, error) {
	r := reader{rest: module}
	joined := slices.Clone(r.take(headerSize))
	for len(r.rest) > 0 && !r.failed {
		id := r.take(1)[0]
		content := r.take(r.number())
		if id == dataSection {
			memory, isKnown := memoryOf(content)
			r.failed = r.failed || !isKnown
			const oneSegment, addressZero = "\x01", "\x00"
			content = appendSized([]byte(oneSegment+startOfSegment+addressZero+endOfAddress), memory)
		}
		// A module with a count of segments has code that refers to them by their numbers.
		r.failed = r.failed || id == dataCountSection
		joined = appendSized(append(joined, id), content)
	}
	if r.failed {
		return nil, errUnexpectedModule
	}
	return joined, nil
}

// memoryOf returns the memory as a section of data fills it.
func memoryOf(section []byte) (memory []byte, isKnown bool) {
	r := reader{rest: section}
	for count := r.number(); count > 0 && !r.failed; count-- {
		r.expect(startOfSegment)
		address := r.number() // it has a sign, but is never negative, and then reads as a number without one
		r.expect(endOfAddress)
		content := r.take(r.number())
		if lacking := address + len(content) - len(memory); lacking > 0 {
			memory = append(memory, make([]byte, lacking)...)
		}
		copy(memory[address:], content)
	}
	return memory, !r.failed && len(r.rest) == 0
}

func appendSized(to, content []byte) []byte {
	return append(binary.AppendUvarint(to, uint64(len(content))), content...)
}

// reader remembers a failure, so that its caller needs to look only once.
type reader struct {
	rest   []byte
	failed bool
}

func (r *reader) take(size int) []byte {
	r.failed = r.failed || size > len(r.rest)
	taken := r.rest[:min(size, len(r.rest))]
	r.rest = r.rest[len(taken):]
	return taken
}

func (r *reader) expect(text string) {
	isThere := bytes.Equal(r.take(len(text)), []byte(text))
	r.failed = r.failed || !isThere
}

func (r *reader) number() int {
	const largest = 1 << 28 // far more than any size or address in the engine
	value, size := binary.Uvarint(r.rest)
	if size <= 0 || value > largest {
		r.failed = true
		return 0
	}
	r.take(size)
	return int(value)
}
