package amend

import (
	"math"
	"slices"
)

// part is a box that needs room: a shape, or a label.
type part struct {
	box
	isLabel bool
}

// block is parts that keep their places relative to each other.
type block []part

func (b block) hull() box {
	hull := b[0].box
	for _, p := range b {
		hull = hull.union(p.box)
	}
	return hull
}

func (b block) moved(by point) block {
	b = slices.Clone(b)
	for i := range b {
		b[i].box = b[i].moved(by)
	}
	return b
}

// leeway is the least and the most that a block may slide. If low is above high, it does not fit.
type leeway struct{ low, high float64 }

// keep narrows the leeway so that a part keeps a distance from an obstacle before or beyond it.
func (l *leeway) keep(a axis, part, obstacle box, beyond bool, distance float64) {
	if beyond {
		l.high = min(l.high, obstacle.low[a]-distance-part.high[a])
	} else {
		l.low = max(l.low, obstacle.high[a]+distance-part.low[a])
	}
}

// opening holds the leeway in which a block just fits, and that in which it looks well.
type opening struct{ tight, ample leeway }

func newOpening() opening {
	unbounded := leeway{math.Inf(-1), math.Inf(1)}
	return opening{unbounded, unbounded}
}

func (o *opening) keep(a axis, p part, obstacle box, beyond bool, tight, ample float64) {
	if p.isLabel {
		tight, ample = labelGap/2, labelGap
	}
	o.tight.keep(a, p.box, obstacle, beyond, tight)
	o.ample.keep(a, p.box, obstacle, beyond, ample)
}

// keepInside adds the walls of a frame.
func (o *opening) keepInside(a axis, b block, interior box) {
	for _, p := range b {
		o.keep(a, p, span(interior.low, interior.low), false, clearance/2, clearance)
		o.keep(a, p, span(interior.high, interior.high), true, clearance/2, clearance)
	}
}

// wedge finds room for a block that is to hold shape insider. The block slides along the axis of the spot's cut, but
// stays between what lies before the cut and what lies beyond. If those are too close, they are spread. Lines that
// run along that axis cannot be got rid of in this way, and are left to the caller.
func (s *sheet) wedge(b block, at spot, insider int) (slide point, cost float64) {
	c, home := at.cut, s.shapes[insider].pool
	if at.frame != none {
		// Most labels can go to the other side of their shapes, and need no wider frame.
		needed := slices.DeleteFunc(slices.Clone(b), func(p part) bool { return p.isLabel && !at.slides && !at.roomy })
		var pushed float64
		pushed, cost = s.widen(needed, at.frame, c.axis.other(), at.slides, home)
		slide[c.axis.other()] = pushed
		b = b.moved(slide)
		c = s.shapes[at.frame].cutInside(c)
	}
	band := b.hull().grown(mostGap)
	band.low[c.axis], band.high[c.axis] = math.Inf(-1), math.Inf(1)
	obstacles := s.near(band, insider)
	c = s.besideSubProcesses(c, b, obstacles)
	o := s.openingAt(c, b, obstacles)
	for _, limit := range at.limits {
		for _, p := range b {
			o.keep(c.axis, p, span(limit, limit), limit[c.axis] > c.at, clearance*3/4, clearance*3/2)
		}
	}
	if at.frame != none {
		o.keepInside(c.axis, b, s.shapes[at.frame].interior())
	}
	if o.tight.low > o.tight.high {
		amount := roundedUp(o.ample.low - o.ample.high)
		cost += s.spread(s.upToSlack(c, amount, b.hull().high[c.axis]+o.ample.low), amount, home)
		o.tight.high += amount
		o.ample.high += amount
	}
	slide[c.axis] = o.choose(at.exact)
	squeeze := max(0, o.ample.low-slide[c.axis]) + max(0, slide[c.axis]-o.ample.high)
	return slide, cost + squeezeRate*squeeze
}

// choose slides as little as looks well. An exact wish is granted if it fits at all.
func (o *opening) choose(exact bool) float64 {
	switch {
	case exact && o.tight.low <= 0 && 0 <= o.tight.high:
		return 0
	case o.ample.low <= o.ample.high:
		return math.Round(clamp(0, o.ample.low, o.ample.high))
	}
	return math.Round(clamp((o.ample.low+o.ample.high)/2, o.tight.low, o.tight.high))
}

// cutInside moves a cut into a frame, and clear of its sides, which neighbouring lanes may share to a pixel or two.
func (s *shape) cutInside(c cut) cut {
	const inset = 3
	return cut{c.axis, clamp(c.at, s.interior().low[c.axis]+inset, s.high[c.axis]-inset)}
}

// widen makes a frame hold a block on one axis, and returns how far the block moves.
func (s *sheet) widen(b block, frame int, a axis, slides bool, home int) (slide, cost float64) {
	o := newOpening()
	o.keepInside(a, b, s.shapes[frame].interior())
	if o.tight.low > 0 {
		slide = roundedUp(o.ample.low)
		if slides {
			o.tight.high -= slide
			o.ample.high -= slide
		} else {
			cost += s.spread(s.shapes[frame].cutInside(cut{a, math.Inf(-1)}).onwards(), slide, home)
		}
	}
	if o.tight.high < 0 {
		cost += s.spread(s.shapes[frame].cutInside(cut{a, math.Inf(1)}).onwards(), roundedUp(-o.ample.high), home)
	}
	return slide, cost
}

// besideSubProcesses moves a cut out of a sub-process that is in the block's way, which would only stretch.
func (s *sheet) besideSubProcesses(c cut, b block, obstacles []thing) cut {
	hull := b.hull().grown(clearance / 2)
	for _, t := range obstacles {
		if t.kind == solid && t.overlapsOn(c.axis.other(), hull) && s.motionOf(t.owner, c.onwards()) == stretches {
			side := heading{c.axis, signOf(c.at - t.centre()[c.axis])}
			c.at = t.side(side) + side.sign
		}
	}
	return c
}

func (s *sheet) openingAt(c cut, b block, obstacles []thing) opening {
	o := newOpening()
	for _, t := range obstacles {
		beyond := t.centre()[c.axis] > c.at
		if t.kind == solid || t.kind == shapeLabel {
			beyond = s.motionOf(t.owner, c.onwards()) == shifts
		}
		tight, ample := float64(labelGap), float64(2*labelGap)
		switch {
		case t.kind == border, t.kind == title && s.shapes[t.owner].role != subProcess:
			continue // the walls of the block's own frame stand for these
		case t.kind == stroke && !runsAlongCut(t.segment, c):
			continue
		case t.kind == stroke:
			tight, ample = clearance*3/5, clearance
		case t.kind == solid:
			tight, ample = leastGap, s.gap
		}
		for _, p := range b {
			sideways := float64(clearance / 2)
			if p.isLabel || t.isLabel() {
				sideways = 1
			}
			if t.overlapsOn(c.axis.other(), p.grown(sideways)) {
				o.keep(c.axis, p, t.box, beyond, tight, ample)
			}
		}
	}
	return o
}
