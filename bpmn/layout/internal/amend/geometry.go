package amend

import (
	"math"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

type axis int

const (
	horizontal axis = iota
	vertical
)

var axes = [2]axis{horizontal, vertical}

func (a axis) other() axis { return 1 - a }

// point is indexed by an axis.
type point [2]float64

// at is the point with these coordinates on the axis and across it.
func (a axis) at(along, across float64) (p point) {
	p[a], p[a.other()] = along, across
	return p
}

func (p point) plus(q point) point       { return point{p[0] + q[0], p[1] + q[1]} }
func (p point) minus(q point) point      { return point{p[0] - q[0], p[1] - q[1]} }
func (p point) times(k float64) point    { return point{p[0] * k, p[1] * k} }
func (p point) distance(q point) float64 { return math.Hypot(p[0]-q[0], p[1]-q[1]) }

// towards is the point a share of the way to another.
func (p point) towards(q point, share float64) point { return p.plus(q.minus(p).times(share)) }

// heading is one of the four directions. Its sign is 1 for right and down, and else -1.
type heading struct {
	axis axis
	sign float64
}

var headings = [4]heading{{horizontal, 1}, {vertical, 1}, {horizontal, -1}, {vertical, -1}}

func (h heading) reversed() heading { return heading{h.axis, -h.sign} }

type box struct{ low, high point }

func boxOf(r bpmn.Rect) box { return span(point{r.X, r.Y}, point{r.X + r.Width, r.Y + r.Height}) }

func span(p, q point) box {
	return box{point{min(p[0], q[0]), min(p[1], q[1])}, point{max(p[0], q[0]), max(p[1], q[1])}}
}

func around(centre, size point) box {
	return box{centre.minus(size.times(0.5)), centre.plus(size.times(0.5))}
}

func (b box) size() point         { return b.high.minus(b.low) }
func (b box) centre() point       { return b.low.towards(b.high, 0.5) }
func (b box) area() float64       { return b.size()[0] * b.size()[1] }
func (b box) moved(by point) box  { return box{b.low.plus(by), b.high.plus(by)} }
func (b box) padded(by point) box { return box{b.low.minus(by), b.high.plus(by)} }
func (b box) grown(by float64) box {
	return b.padded(point{by, by})
}

// side is the coordinate of the side that faces the heading.
func (b box) side(h heading) float64 {
	if h.sign > 0 {
		return b.high[h.axis]
	}
	return b.low[h.axis]
}

func (b box) union(c box) box {
	return box{span(b.low, c.low).low, span(b.high, c.high).high}
}

func (b box) overlapsOn(a axis, c box) bool { return b.low[a] < c.high[a] && c.low[a] < b.high[a] }

// overlaps tells whether two boxes do more than touch.
func (b box) overlaps(c box) bool { return b.overlapsOn(horizontal, c) && b.overlapsOn(vertical, c) }

func (b box) holds(p point) bool  { return b.nearest(p) == p }
func (b box) contains(c box) bool { return b.holds(c.low) && b.holds(c.high) }

func (b box) nearest(p point) point {
	return point{clamp(p[0], b.low[0], b.high[0]), clamp(p[1], b.low[1], b.high[1])}
}

func (b box) distance(p point) float64 { return b.nearest(p).distance(p) }

func clamp(value, low, high float64) float64 { return max(low, min(high, value)) }

// signOf takes 0 as positive.
func signOf(value float64) float64 {
	if value < 0 {
		return -1
	}
	return 1
}

// segment is a straight piece of a line.
type segment struct{ from, to point }

func (s segment) bounds() box     { return span(s.from, s.to) }
func (s segment) length() float64 { return s.from.distance(s.to) }

// heading is the direction that the segment comes closest to.
func (s segment) heading() heading {
	size := s.bounds().size()
	a := horizontal
	if size[vertical] > size[horizontal] {
		a = vertical
	}
	return heading{a, signOf(s.to[a] - s.from[a])}
}

// upright tells whether the segment is meant to be horizontal or vertical. A hand may be off by one in twenty.
func (s segment) upright() bool {
	a, size := s.heading().axis, s.bounds().size()
	return size[a.other()] <= max(2, size[a]/20)
}

// shareNearest is the share of its length at which the segment comes closest to a point.
func (s segment) shareNearest(p point) float64 {
	way, offset := s.to.minus(s.from), p.minus(s.from)
	square := way[0]*way[0] + way[1]*way[1]
	if square == 0 {
		return 0
	}
	return clamp((way[0]*offset[0]+way[1]*offset[1])/square, 0, 1)
}

func (s segment) nearest(p point) point { return s.from.towards(s.to, s.shareNearest(p)) }

// within gives the shares of its length between which the segment is inside the box.
func (s segment) within(b box) (enter, leave float64, meets bool) {
	enter, leave = 0, 1
	for _, a := range axes {
		way := s.to[a] - s.from[a]
		if way == 0 {
			if s.from[a] <= b.low[a] || s.from[a] >= b.high[a] {
				return 0, 0, false
			}
			continue
		}
		first, second := (b.low[a]-s.from[a])/way, (b.high[a]-s.from[a])/way
		enter, leave = max(enter, min(first, second)), min(leave, max(first, second))
	}
	return enter, leave, enter < leave
}

func (s segment) pierces(b box) bool {
	_, _, meets := s.within(b)
	return meets
}

// path is the waypoints of a line. Copies of a sheet share paths, so none is ever changed in place.
type path []point

func (p path) segments(yield func(int, segment) bool) {
	for i := 1; i < len(p); i++ {
		if !yield(i-1, segment{p[i-1], p[i]}) {
			return
		}
	}
}

// end is the first point for the source, and the last for the target.
func (p path) end(e end) point { return p[int(e)*(len(p)-1)] }

func (p path) length() (length float64) {
	for _, s := range p.segments {
		length += s.length()
	}
	return length
}

// nearest finds the segment that is closest to a point.
func (p path) nearest(q point) (index int, distance float64) {
	distance = math.Inf(1)
	for i, s := range p.segments {
		if d := s.nearest(q).distance(q); d < distance {
			index, distance = i, d
		}
	}
	return index, distance
}

func (p path) nearestPoint(q point) point {
	i, _ := p.nearest(q)
	return segment{p[i], p[i+1]}.nearest(q)
}

// straightened drops the points at which an orthogonal path does not turn.
func (p path) straightened() (kept path) {
	for _, q := range p {
		if n := len(kept); n > 1 && span(kept[n-2], q).area() == 0 && span(kept[n-2], q).holds(kept[n-1]) {
			kept = kept[:n-1]
		}
		kept = append(kept, q)
	}
	return kept
}
