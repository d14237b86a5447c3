package svg

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
	"slices"

	"golang.org/x/image/vector"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// ErrTooLarge says that a diagram would not be legible within the size that a PNG may have.
var ErrTooLarge = errors.New("the diagram is too large for a PNG")

const (
	maxPixels = 50e6
	maxSide   = 32000
)

// PNG draws a diagram at twice its size, or smaller if it is very large. Characters that the built-in font lacks are
// taken from the system's fonts; those that no font has are returned.
func PNG(doc *bpmn.Document, d *bpmn.Diagram) (data []byte, missing []rune, err error) {
	p := newPicture(doc, d)
	frame := p.frame()
	scale := min(2, math.Sqrt(maxPixels/frame.Width/frame.Height), maxSide/max(frame.Width, frame.Height))
	if scale < 0.5 {
		return nil, nil, ErrTooLarge
	}
	r := &raster{image: image.NewRGBA(image.Rect(0, 0, int(frame.Width*scale), int(frame.Height*scale))), frame: frame, scale: scale}
	if r.fonts, err = newFonts(); err != nil {
		return nil, nil, err
	}
	defer r.fonts.close()
	draw.Draw(r.image, r.image.Bounds(), image.NewUniform(paper), image.Point{}, draw.Src)
	p.draw(r)
	var out bytes.Buffer
	err = png.Encode(&out, r.image)
	return out.Bytes(), r.fonts.missing, err
}

// raster is a canvas of pixels. Everything is drawn as filled polygons.
type raster struct {
	image *image.RGBA
	frame bpmn.Rect
	scale float64
	fonts *fonts
	brush vector.Rasterizer
}

func (r *raster) group(_ *bpmn.Element, _ string, draw func()) { draw() }

// fill paints polygons together. Where they overlap they must turn the same way, unless one is a hole.
func (r *raster) fill(paint color.RGBA, polygons ...[]bpmn.Point) {
	var box image.Rectangle
	for _, polygon := range polygons {
		for _, p := range polygon {
			x, y := int((p.X-r.frame.X)*r.scale), int((p.Y-r.frame.Y)*r.scale)
			box = box.Union(image.Rect(x-1, y-1, x+2, y+2))
		}
	}
	if box = box.Intersect(r.image.Bounds()); box.Empty() {
		return
	}
	r.brush.Reset(box.Dx(), box.Dy())
	for _, polygon := range polygons {
		for i, p := range polygon {
			x, y := float32((p.X-r.frame.X)*r.scale-float64(box.Min.X)), float32((p.Y-r.frame.Y)*r.scale-float64(box.Min.Y))
			if i == 0 {
				r.brush.MoveTo(x, y)
			} else {
				r.brush.LineTo(x, y)
			}
		}
		r.brush.ClosePath()
	}
	r.brush.Draw(r.image, box, image.NewUniform(paint), image.Point{})
}

// arc runs a quarter turn clockwise from an angle, counted in quarters.
func arc(at bpmn.Point, radius float64, quarter int) (points []bpmn.Point) {
	const steps = 8
	for step := range steps + 1 {
		y, x := math.Sincos((float64(quarter) + float64(step)/steps) * math.Pi / 2)
		points = append(points, bpmn.Point{X: at.X + radius*x, Y: at.Y + radius*y})
	}
	return points
}

func (r *raster) rect(box bpmn.Rect, top, bottom float64, p pen) {
	right, low := box.X+box.Width, box.Y+box.Height
	r.path(slices.Concat(
		arc(bpmn.Point{X: right - bottom, Y: low - bottom}, bottom, 0), arc(bpmn.Point{X: box.X + bottom, Y: low - bottom}, bottom, 1),
		arc(bpmn.Point{X: box.X + top, Y: box.Y + top}, top, 2), arc(bpmn.Point{X: right - top, Y: box.Y + top}, top, 3),
	), true, p)
}

func (r *raster) circle(at bpmn.Point, radius float64, p pen) {
	r.path(slices.Concat(arc(at, radius, 0), arc(at, radius, 1), arc(at, radius, 2), arc(at, radius, 3)), true, p)
}

func (r *raster) path(points []bpmn.Point, closed bool, p pen) {
	if len(points) == 0 {
		return
	}
	if p.fill.A > 0 {
		r.fill(p.fill, points)
	}
	if closed {
		points = append(slices.Clip(points), points[0])
	}
	const dash, period = 4, 7
	travelled := 0.0
	for i := 1; i < len(points) && p.width > 0; i++ {
		from, to := points[i-1], points[i]
		length := math.Hypot(to.X-from.X, to.Y-from.Y)
		if length == 0 {
			continue
		}
		x, y, half := (to.X-from.X)/length, (to.Y-from.Y)/length, p.width/2
		piece := func(start, stop float64) []bpmn.Point {
			return around(from, 1, start*x+half*y, start*y-half*x, stop*x+half*y, stop*y-half*x, stop*x-half*y, stop*y+half*x, start*x-half*y, start*y+half*x)
		}
		if !p.dashed {
			r.fill(ink, piece(-min(half, length/4), length+min(half, length/4)))
			continue
		}
		for start := -math.Mod(travelled, period); start < length; start += period {
			if start+dash > 0 {
				r.fill(ink, piece(max(start, 0), min(start+dash, length)))
			}
		}
		travelled += length
	}
}

func (r *raster) text(at bpmn.Point, line string, how setting) {
	contours, width := r.fonts.outline(line)
	if how == flush {
		width = 0
	}
	for _, contour := range contours {
		for i, p := range contour {
			x, y := p.X-width/2, p.Y+baseline
			if how == upright {
				x, y = y, -x
			}
			contour[i] = bpmn.Point{X: at.X + x, Y: at.Y + y}
		}
	}
	r.fill(ink, contours...)
}
