package svg

import (
	"slices"
	"unicode"

	"golang.org/x/image/font/sfnt"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// glyphScale turns a font's numbers, which are 64ths of a pixel at loadSize, into pixels at the size of our text.
const glyphScale = metrics.FontSize / 64.0 / loadSize

// outline sets a line from the origin, without shaping, and returns its contours and its width.
func (f *fonts) outline(line string) (contours [][]bpmn.Point, width float64) {
	for _, r := range line {
		// Joiners and the like only steer shaping, and would show as boxes.
		if unicode.In(r, unicode.Cf, unicode.Variation_Selector) {
			continue
		}
		segments, advance := f.glyph(r)
		for _, s := range segments {
			points := pointsOf(s, width)
			if s.Op == sfnt.SegmentOpMoveTo {
				contours = append(contours, points)
			} else {
				last := len(contours) - 1
				contours[last] = appendCurve(contours[last], points)
			}
		}
		width += float64(advance) * glyphScale
	}
	return contours, width
}

// pointsOf returns the control points and the end of a segment, for a glyph that begins at x.
func pointsOf(s sfnt.Segment, x float64) (points []bpmn.Point) {
	count := 1
	switch s.Op {
	case sfnt.SegmentOpQuadTo:
		count = 2
	case sfnt.SegmentOpCubeTo:
		count = 3
	default:
	}
	for _, p := range s.Args[:count] {
		points = append(points, bpmn.Point{X: x + float64(p.X)*glyphScale, Y: float64(p.Y) * glyphScale})
	}
	return points
}

// appendCurve extends a contour by straight pieces along the Bézier curve from its end over the given points.
func appendCurve(contour, points []bpmn.Point) []bpmn.Point {
	const steps = 4 // a curve in a letter is only a few pixels long
	controls := slices.Insert(points, 0, contour[len(contour)-1])
	for step := 1.0; step <= steps; step++ {
		contour = append(contour, bezier(slices.Clone(controls), step/steps))
	}
	return contour
}

// bezier is de Casteljau's algorithm. It overwrites the controls.
func bezier(controls []bpmn.Point, t float64) bpmn.Point {
	for n := len(controls) - 1; n > 0; n-- {
		for i, p := range controls[:n] {
			controls[i] = bpmn.Point{X: p.X + t*(controls[i+1].X-p.X), Y: p.Y + t*(controls[i+1].Y-p.Y)}
		}
	}
	return controls[0]
}
