package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	header = "\x00asm\x01\x00\x00\x00"
	code   = "\x0a\x01\x00"
	// data has "cd" at address 4, and then "a" at 1.
	data = "\x0b\x0e\x02" + "\x00\x41\x04\x0b\x02cd" + "\x00\x41\x01\x0b\x01a"
)

func TestJoinedSegmentsFillTheMemoryAlike(t *testing.T) {
	joined, err := joinSegments([]byte(header + code + data + "\x00\x02\x01n"))
	require.NoError(t, err)
	assert.Equal(t, header+code+"\x0b\x0c\x01"+"\x00\x41\x00\x0b\x06\x00a\x00\x00cd"+"\x00\x02\x01n", string(joined))
}

func TestAModuleOfAnotherFormIsRefused(t *testing.T) {
	for name, module := range map[string]string{
		"cut off":           header + data[:len(data)-1],
		"counted segments":  header + "\x0c\x01\x02" + data,
		"a passive segment": header + "\x0b\x04\x01" + "\x01\x01a",
	} {
		_, err := joinSegments([]byte(module))
		assert.ErrorIs(t, err, errUnexpectedModule, name)
	}
}
