package conformance_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// The pixels of a screenshot depend on the machine's fonts and its Chromium, so they cannot be compared. Instead each
// carries a digest of what it was taken from: the page, and the script that sets the scene. Only renewing one needs a
// browser.
func TestScreenshotsAreCurrent(t *testing.T) {
	t.Parallel()
	const mostBytes = 80_000 // each renewal stays in the repository's history
	page := conformance.Page(conformance.Check(t.Context(), suggesting, manualsModel(t))...)
	script, err := os.ReadFile("../testdata/browser/screenshots.js")
	require.NoError(t, err)
	stamp := pngComment(fmt.Sprintf("Taken from sha256:%x", sha256.Sum256(slices.Concat(page, script))))

	for _, name := range []string{"finding.png", "repair.png"} {
		path := filepath.Join(manualsPictures, name)
		if stored, _ := os.ReadFile(path); *update && !bytes.Contains(stored, stamp) {
			picture := withFewColours(t, screenshot(t, page, name))
			require.NoError(t, os.WriteFile(path, withChunk(picture, stamp), 0o600))
		}
		stored, err := os.ReadFile(path)
		require.NoError(t, err)
		isCurrent := bytes.Contains(stored, stamp)
		assert.True(t, isCurrent, "%s shows an older page; %s", path, howToRenew)
		assert.Less(t, len(stored), mostBytes, path)
	}
}

// screenshot has Chromium take the picture that testdata/browser/screenshots.js knows by that name.
func screenshot(t *testing.T, page []byte, name string) image.Image {
	t.Helper()
	t.Cleanup(func() { assert.False(t, t.Skipped(), "%s cannot be renewed without a browser", name) })
	files := newFolder(t)
	files.add(".html", page)
	path := filepath.Join(files.dir, name)
	files.paths = append(files.paths, path)
	files.run(browser(t, "screenshot")...)
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	picture, err := png.Decode(bytes.NewReader(data))
	require.NoError(t, err)
	return picture
}

// withFewColours encodes a picture in its 256 most frequent colours, which more than halves its size. The others are
// shades at the edges of letters.
func withFewColours(t *testing.T, picture image.Image) []byte {
	t.Helper()
	bounds := picture.Bounds()
	counts := map[color.Color]int{}
	for y := range bounds.Dy() {
		for x := range bounds.Dx() {
			counts[picture.At(x, y)]++
		}
	}
	colours := slices.SortedFunc(maps.Keys(counts), func(a, b color.Color) int { return counts[b] - counts[a] })
	reduced := image.NewPaletted(bounds, colours[:min(256, len(colours))])
	draw.Draw(reduced, bounds, picture, image.Point{}, draw.Src)
	var encoded bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestCompression}
	require.NoError(t, encoder.Encode(&encoded, reduced))
	return encoded.Bytes()
}

// pngComment makes a chunk of text: the length of its data, its type, the data, and a checksum of the last two.
func pngComment(text string) []byte {
	data := "Comment\x00" + text
	body := []byte("tEXt" + data)
	length := binary.BigEndian.AppendUint32(nil, uint32(len(data)))
	checksum := binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(body))
	return slices.Concat(length, body, checksum)
}

// withChunk puts a chunk before the one that ends every PNG file.
func withChunk(picture, chunk []byte) []byte {
	const lengthOfEnd = 12
	return slices.Insert(picture, len(picture)-lengthOfEnd, chunk...)
}
