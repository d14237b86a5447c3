package svg

import (
	"bytes"
	"image/color"
	"image/png"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

func endEvent(name string, at float64) (*bpmn.Document, *bpmn.Diagram) {
	n := &bpmn.Node{Element: bpmn.Element{ID: `"><x`, Name: name, Documentation: name}, Kind: bpmn.EndEvent, Triggers: []bpmn.Trigger{{Kind: bpmn.OnTerminate}}}
	return &bpmn.Document{Processes: []*bpmn.Process{{Graph: bpmn.Graph{Nodes: []*bpmn.Node{n}}}}},
		&bpmn.Diagram{Shapes: []bpmn.Shape{{Element: n.ID, Bounds: bpmn.Rect{Width: 36, Height: 36}}, {Element: n.ID, Bounds: bpmn.Rect{X: at, Width: 36, Height: 36}}}}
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
