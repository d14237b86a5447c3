package svg

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// endEvent draws a terminating end event twice: at the origin, and at x.
func endEvent(name string, x float64) (*bpmn.Document, *bpmn.Diagram) {
	n := &bpmn.Node{
		Element:  bpmn.Element{ID: `"><x`, Name: name, Documentation: name},
		Kind:     bpmn.EndEvent,
		Triggers: []bpmn.Trigger{{Kind: bpmn.OnTerminate}},
	}
	return documentOf(n), &bpmn.Diagram{Shapes: []bpmn.Shape{
		{Element: n.ID, Bounds: bpmn.Rect{Width: 36, Height: 36}},
		{Element: n.ID, Bounds: bpmn.Rect{X: x, Width: 36, Height: 36}},
	}}
}

func TestNumbersAreShort(t *testing.T) {
	for value, want := range map[float64]string{2: "2", 1.26: "1.3", -0.01: "0", 1e8: "100000000"} {
		assert.Equal(t, want, number(value))
	}
}

func TestTheFrameHoldsAllWithAMargin(t *testing.T) {
	assert.Contains(t, string(SVG(endEvent("", 100))), `viewBox="-20 -20 176 76"`)
	assert.Contains(t, string(SVG(&bpmn.Document{}, &bpmn.Diagram{})), `viewBox="0 0 40 40"`)
}

func TestNamesStayText(t *testing.T) {
	doc := etree.NewDocument()
	require.NoError(t, doc.ReadFromBytes(SVG(endEvent(`</text>&"`, 0))))
	assert.Equal(t, `</text>&"`, doc.FindElement("//text").Text())
	assert.Equal(t, `"><x`, doc.FindElement("//g").SelectAttrValue("data-id", ""))
}

func TestPNGHasTheShapesAtTwiceTheirSize(t *testing.T) {
	data, missing, err := PNG(endEvent("", 0))
	require.NoError(t, err)
	assert.Empty(t, missing)
	picture, err := png.Decode(bytes.NewReader(data))
	require.NoError(t, err)
	assert.Equal(t, 2*(36+40), picture.Bounds().Dx())
	assert.Equal(t, ink, color.RGBAModel.Convert(picture.At(76, 76)))
	assert.Equal(t, paper, color.RGBAModel.Convert(picture.At(76, 76-28)))
}

func TestPNGSaysWhatItCannotDraw(t *testing.T) {
	_, missing, err := PNG(endEvent("a\U0010FFFD", 0))
	require.NoError(t, err)
	assert.Equal(t, []rune{0x10FFFD}, missing)
	_, _, err = PNG(endEvent("", 1e6))
	require.ErrorIs(t, err, ErrTooLarge)
}

func TestPNGLeavesGapsInADashedLine(t *testing.T) {
	r := &raster{image: image.NewRGBA(image.Rect(0, 0, 14, 4)), scale: 1}
	r.path([]bpmn.Point{{Y: 2}, {X: 14, Y: 2}}, openPath, pen{width: 2, dashed: true})
	var painted []int
	for x := range 14 {
		if r.image.RGBAAt(x, 2) == ink {
			painted = append(painted, x)
		}
	}
	assert.Equal(t, []int{0, 1, 2, 3, 7, 8, 9, 10}, painted)
}

func TestACurveIsFollowedToItsEnd(t *testing.T) {
	contour := appendCurve([]bpmn.Point{{}}, []bpmn.Point{{X: 8, Y: 16}, {X: 16}})
	assert.Equal(t, []bpmn.Point{{}, {X: 4, Y: 6}, {X: 8, Y: 8}, {X: 12, Y: 6}, {X: 16}}, contour)
}
