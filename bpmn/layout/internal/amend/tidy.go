package amend

import (
	"math"
	"slices"
)

// fault is a line through a shape, or something on a label.
type fault struct {
	victim, culprit culprit
}

// culprit names a thing wherever it is.
type culprit struct {
	kind  thingKind
	owner int
}

// census lists the faults of a sheet. Those that the author made are not ours to mend.
func (s *sheet) census() (faults []fault) {
	everything := newAtlas(s)
	for _, t := range everything.all {
		if t.kind != stroke && t.kind != shapeLabel && t.kind != lineLabel {
			continue
		}
		s.halt.Check()
		for _, other := range everything.in(t.grown(1)) {
			f := fault{culprit{t.kind, t.owner}, culprit{other.kind, other.owner}}
			if f.victim != f.culprit && s.harms(&other, &t) {
				faults = append(faults, f)
			}
		}
	}
	return faults
}

func (s *sheet) harms(other, t *thing) bool {
	if t.kind == shapeLabel {
		return !s.shelters(other, t.owner) && s.hides(other, t.box)
	}
	l := &s.lines[t.owner]
	if s.shelters(other, l.ends[:]...) {
		return false
	}
	if t.kind == lineLabel {
		return s.hides(other, t.box)
	}
	return other.kind == solid && t.segment.pierces(other.grown(-1)) &&
		(!slices.Contains(l.ends[:], other.owner) || t.segment.pierces(around(other.centre(), other.size().times(0.4))))
}

// tidy mends the faults that are not among the author's, and routes the new flows once more now that all shapes stand.
func (s *sheet) tidy(authors []fault) {
	known := map[fault]bool{}
	for _, f := range authors {
		known[f] = true
	}
	for _, f := range s.census() {
		if !known[f] && f.victim.kind == stroke {
			s.lift(&s.lines[f.victim.owner])
		}
	}
	for i := range s.lines {
		if l := &s.lines[i]; l.fresh && l.kind != sequence {
			l.waiting = true
		}
	}
	for i := range s.lines {
		if l := &s.lines[i]; l.fresh && l.kind == sequence && l.visible() {
			s.route(i, math.Inf(1))
		}
	}
	s.routeWaiting(math.Inf(1))
	// New labels give way first, and then those of the author's that something still lies on.
	for i := range s.shapes {
		s.shapes[i].label.reopen()
	}
	for i := range s.lines {
		s.lines[i].label.reopen()
	}
	for _, f := range s.census() {
		switch {
		case known[f]:
		case f.victim.kind == shapeLabel:
			s.shapes[f.victim.owner].label.shown = false
		case f.victim.kind == lineLabel:
			s.lines[f.victim.owner].label.shown = false
		}
	}
	s.setLabels()
}

func (l *label) reopen() { l.shown = l.shown && !l.fresh }
