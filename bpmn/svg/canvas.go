package svg

import (
	"cmp"
	"image/color"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// canvas is what a picture is drawn on.
type canvas interface {
	// group holds all that is drawn for one element of the model.
	group(e *bpmn.Element, class string, draw func())
	// rect rounds the top and the bottom corners by the given radii.
	rect(r bpmn.Rect, topRadius, bottomRadius float64, p pen)
	circle(centre bpmn.Point, radius float64, p pen)
	path(points []bpmn.Point, closed bool, p pen)
	// text sets a line whose middle is at a point, or whose left end is if it is leftAligned.
	text(at bpmn.Point, line string, how alignment)
}

// Whether a path returns to its first point.
const openPath, closedPath = false, true

type alignment uint8

const (
	centred alignment = iota
	leftAligned
	// upright is centred, and reads from the bottom to the top.
	upright
)

// baseline is how far a line's base lies below its middle: half the height of a capital.
const baseline = 4

var (
	ink   = color.RGBA{R: 0x22, G: 0x2b, B: 0x36, A: 0xff}
	paper = color.RGBA{R: 0xff, G: 0xff, B: 0xff, A: 0xff}
	alarm = color.RGBA{R: 0xd9, G: 0x30, B: 0x25, A: 0xff}
	shade = color.RGBA{R: 0xdd, G: 0xe2, B: 0xe8, A: 0xff}
)

// pen says how a shape is filled and outlined. A transparent fill or a width of 0 leaves that out.
type pen struct {
	fill   color.RGBA
	width  float64
	dashed bool
	// colour is that of the line. A transparent one stands for the ink.
	colour color.RGBA
}

func (p pen) ink() color.RGBA { return cmp.Or(p.colour, ink) }

// The widths of lines. The more a line says about the process, the heavier it is.
const (
	faintLine  = 0.8 // lanes, groups, associations
	detailLine = 1   // icons, markers, bands
	flowLine   = 1.3 // flows, and strokes that must stand out in an icon
	borderLine = 1.5 // nodes and pools
)

// A dashed line has dashes and gaps of these lengths.
const dashLength, dashGap = 4, 3

var (
	detail = pen{width: detailLine}
	stroke = pen{width: flowLine}
	// hollow and solid are for the icons that the standard draws unfilled and filled, as for catching and throwing.
	hollow = pen{fill: paper, width: detailLine}
	solid  = pen{fill: ink, width: detailLine}
	// outline is the border of a shape that hides what is behind it.
	outline = pen{fill: paper, width: borderLine}
	// artifact is for groups and associations.
	artifact = pen{width: faintLine, dashed: true}
)
