package svg

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
	"slices"

	"golang.org/x/image/vector"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// ErrTooLarge says that a diagram would not be legible within the size that a PNG may have.
var ErrTooLarge = errors.New("the diagram is too large for a PNG")

const (
	// maxPixels holds the image to 200 MB of memory.
	maxPixels = 50e6
	// maxSide is just under 32,767, beyond which many programs cannot open an image.
	maxSide = 32000
	// fullScale is sharp on a screen of high density. Below leastScale, text would be under 6 pixels high.
	fullScale, leastScale = 2, 0.5
)

// PNG draws a diagram at twice its size, or smaller if it is very large. Characters that the built-in font lacks are
// taken from the system's fonts; those that no font has are returned.
func PNG(doc *bpmn.Document, d *bpmn.Diagram) (data []byte, missing []rune, err error) {
	return PNGContext(context.Background(), doc, d)
}

// PNGContext is [PNG] that gives up with the context's error.
func PNGContext(ctx context.Context, doc *bpmn.Document, d *bpmn.Diagram) (data []byte, missing []rune, err error) {
	stop := halt.On(ctx)
	defer stop.End(&err)
	return writePNG(stop, newPicture(stop, doc, d).draw)
}

func writePNG(stop *halt.Point, drawOn func(canvas)) (data []byte, missing []rune, err error) {
	frame := frameOf(drawOn)
	scale := min(fullScale, math.Sqrt(maxPixels/frame.Width/frame.Height), maxSide/max(frame.Width, frame.Height))
	if scale < leastScale {
		return nil, nil, ErrTooLarge
	}
	available, err := newFonts()
	if err != nil {
		return nil, nil, err
	}
	defer available.close()
	size := image.Rect(0, 0, int(frame.Width*scale), int(frame.Height*scale))
	r := &raster{image: image.NewRGBA(size), frame: frame, scale: scale, fonts: available, halt: stop}
	draw.Draw(r.image, r.image.Bounds(), image.NewUniform(paper), image.Point{}, draw.Src)
	drawOn(r)
	var out bytes.Buffer
	err = png.Encode(stop.Writer(&out), r.image)
	return out.Bytes(), available.missing, err
}

// raster is a canvas of pixels. Everything is drawn as filled polygons.
type raster struct {
	image *image.RGBA
	frame bpmn.Rect
	scale float64
	fonts *fonts
	brush vector.Rasterizer
	halt  *halt.Point
}

func (r *raster) group(_ *bpmn.Element, _ string, draw func()) { draw() }

// inImage turns a point of the diagram into one of the image.
func (r *raster) inImage(p bpmn.Point) (x, y float64) {
	return (p.X - r.frame.X) * r.scale, (p.Y - r.frame.Y) * r.scale
}

// touched is the part of the image that polygons may paint. The rasteriser's time grows with its area.
func (r *raster) touched(polygons [][]bpmn.Point) (box image.Rectangle) {
	for _, polygon := range polygons {
		for _, p := range polygon {
			x, y := r.inImage(p)
			// The pixel and its neighbours, which smoothing may reach.
			box = box.Union(image.Rect(int(x)-1, int(y)-1, int(x)+2, int(y)+2))
		}
	}
	return box.Intersect(r.image.Bounds())
}

// fill paints polygons together. Where they overlap they must turn the same way, unless one is a hole.
func (r *raster) fill(paint color.RGBA, polygons ...[]bpmn.Point) {
	r.halt.Check()
	box := r.touched(polygons)
	if box.Empty() {
		return
	}
	r.brush.Reset(box.Dx(), box.Dy())
	for _, polygon := range polygons {
		for i, p := range polygon {
			x, y := r.inImage(p)
			inBoxX, inBoxY := float32(x-float64(box.Min.X)), float32(y-float64(box.Min.Y))
			if i == 0 {
				r.brush.MoveTo(inBoxX, inBoxY)
			} else {
				r.brush.LineTo(inBoxX, inBoxY)
			}
		}
		r.brush.ClosePath()
	}
	r.brush.Draw(r.image, box, image.NewUniform(paint), image.Point{})
}

// quadrant is a quarter of a circle, counted clockwise from the right.
type quadrant int

const (
	lowerRight quadrant = iota
	lowerLeft
	upperLeft
	upperRight
)

// arc runs clockwise through a quadrant.
func arc(centre bpmn.Point, radius float64, q quadrant) (points []bpmn.Point) {
	const steps = 8 // the chords of an event's ring then stray by less than a tenth of a pixel
	for step := range steps + 1 {
		quarters := float64(q) + float64(step)/steps
		points = append(points, onCircle(centre, radius, quarters*math.Pi/2))
	}
	return points
}

func (r *raster) rect(box bpmn.Rect, topRadius, bottomRadius float64, p pen) {
	left, top, right, bottom := box.X, box.Y, box.X+box.Width, box.Y+box.Height
	r.path(slices.Concat(
		arc(bpmn.Point{X: right - bottomRadius, Y: bottom - bottomRadius}, bottomRadius, lowerRight),
		arc(bpmn.Point{X: left + bottomRadius, Y: bottom - bottomRadius}, bottomRadius, lowerLeft),
		arc(bpmn.Point{X: left + topRadius, Y: top + topRadius}, topRadius, upperLeft),
		arc(bpmn.Point{X: right - topRadius, Y: top + topRadius}, topRadius, upperRight),
	), closedPath, p)
}

func (r *raster) circle(centre bpmn.Point, radius float64, p pen) {
	var points []bpmn.Point
	for q := lowerRight; q <= upperRight; q++ {
		points = append(points, arc(centre, radius, q)...)
	}
	r.path(points, closedPath, p)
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
	if p.width > 0 {
		r.line(points, p)
	}
}

// line paints each segment, or each dash, as a narrow rectangle.
func (r *raster) line(points []bpmn.Point, p pen) {
	const period = dashLength + dashGap
	travelled := 0.0 // so that the dashes go on round a corner
	for i, to := range points[1:] {
		from := points[i]
		length := math.Hypot(to.X-from.X, to.Y-from.Y)
		if length == 0 {
			continue
		}
		x, y := (to.X-from.X)/length, (to.Y-from.Y)/length
		half := p.width / 2
		// paint covers the segment between two distances from its start.
		paint := func(start, stop float64) {
			r.fill(p.ink(), figure{
				{start*x + half*y, start*y - half*x},
				{stop*x + half*y, stop*y - half*x},
				{stop*x - half*y, stop*y + half*x},
				{start*x - half*y, start*y + half*x},
			}.at(from, 1))
		}
		if !p.dashed {
			// Segments overlap to fill the corners. The short ones of a curve do so less, or they would stick out.
			overlap := min(half, length/4)
			paint(-overlap, length+overlap)
			continue
		}
		for start := -math.Mod(travelled, period); start < length; start += period {
			if stop := start + dashLength; stop > 0 {
				paint(max(start, 0), min(stop, length))
			}
		}
		travelled += length
	}
}

func (r *raster) text(at bpmn.Point, line string, how alignment) {
	contours, width := r.fonts.outline(line)
	shift := width / 2
	if how == leftAligned {
		shift = 0
	}
	for _, contour := range contours {
		for i, p := range contour {
			x, y := p.X-shift, p.Y+baseline
			if how == upright {
				x, y = y, -x // a quarter turn anticlockwise
			}
			contour[i] = bpmn.Point{X: at.X + x, Y: at.Y + y}
		}
	}
	r.fill(ink, contours...)
}
