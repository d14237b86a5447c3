package amend

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

func (p *plane) loadLines(s *sheet, layer string, everything *atlas) {
	drawn := map[string]bool{}
	for i, edge := range p.Edges {
		drawn[edge.Element] = true
		if p.layerOf(edge.Element) == layer {
			p.loadEdge(s, i, everything)
		}
	}
	for _, f := range p.after.flowList {
		// A flow that could not be drawn for its loose end is as good as new.
		if !drawn[f.ID] && (p.added(f.ID) || p.rewired(f.ID)) {
			l := line{id: f.ID, entry: none, label: label{box: textBox(f.Name)}}
			s.addWaitingLine(l, f)
		}
	}
}

func (s *sheet) addWaitingLine(l line, f *bpmn.Flow) (added bool) {
	l.kind, l.ends, l.waiting = s.after.lineKinds[f.ID], [2]int{s.find(f.Source), s.find(f.Target)}, true
	if slices.Contains(l.ends[:], none) {
		return false
	}
	s.addLine(l)
	return true
}

func (s *sheet) addLine(l line) {
	s.halt.Check()
	for _, i := range slices.Compact([]int{l.ends[source], l.ends[target]}) {
		if i != none {
			s.linesAt[i] = append(s.linesAt[i], len(s.lines))
		}
	}
	s.lines = append(s.lines, l)
}

func (p *plane) loadEdge(s *sheet, entry int, everything *atlas) {
	edge := p.Edges[entry]
	l := line{id: edge.Element, kind: association, ends: [2]int{none, none}, entry: entry}
	for _, q := range edge.Points {
		l.path = append(l.path, point{q.X, q.Y})
	}
	was, is := p.before.flows[l.id], p.after.flows[l.id]
	if was != nil {
		l.kind, l.ends = p.before.lineKinds[l.id], [2]int{s.find(was.Source), s.find(was.Target)}
	}
	changed := p.removed(l.id) || p.rewired(l.id)
	if len(l.path) < 2 {
		if changed && is != nil {
			l.label.box = textBox(is.Name)
			s.addWaitingLine(l, is)
		}
		return
	}
	if changed && is != nil && p.before.lineKinds[l.id] == p.after.lineKinds[l.id] {
		changed = !s.attachAsDrawn(&l, was, is)
	}
	if changed {
		s.addLine(line{id: l.id, path: l.path, kind: trace, ends: l.ends, entry: none})
	}
	if is != nil {
		l.kind = p.after.lineKinds[l.id]
		l.label = labelAt(textBox(is.Name).size(), edge.Label, l.middle())
		l.label.shown = l.label.shown && !p.renamed(l.id)
	}
	switch {
	case p.removed(l.id):
	case changed:
		l.label.shown = l.label.shown && (was.Source == is.Source || l.ends[source] == none)
		if !s.addWaitingLine(l, is) {
			p.keepIfLoose(s, l, is)
		}
	default:
		s.tieByTouch(&l, everything)
		if slices.ContainsFunc(l.ends[:], func(i int) bool { return i != none && p.removed(s.shapes[i].id) }) {
			p.lost[l.id] = is == nil
			return
		}
		s.addLine(l)
	}
}

// keepIfLoose deals with a changed flow that has no shape at one end. If that end is as it was, the line stays.
func (p *plane) keepIfLoose(s *sheet, l line, f *bpmn.Flow) {
	was := p.before.flows[f.ID]
	if s.find(f.Source) == none && f.Source != was.Source || s.find(f.Target) == none && f.Target != was.Target {
		p.lost[f.ID] = true
		return
	}
	l.ends = [2]int{s.find(f.Source), s.find(f.Target)}
	s.addLine(l)
}

// middle is where viewers set the label of a line that gives it no bounds.
func (l *line) middle() point {
	const rise = 20
	i := (len(l.path) - 1) / 2
	return l.path[i].towards(l.path[len(l.path)/2], 0.5).minus(point{0, rise})
}

// tieByTouch gives the ends that the model does not tell, as those of a data association, to the shapes they touch.
func (s *sheet) tieByTouch(l *line, everything *atlas) {
	for _, e := range ends {
		if l.ends[e] != none {
			continue
		}
		tip := l.end(e)
		least := float64(reach)
		for _, t := range everything.in(span(tip, tip).grown(reach)) {
			if t.kind != solid && t.kind != border || s.shapes[t.owner].role > subProcess {
				continue
			}
			isInterior := t.kind == solid && s.shapes[t.owner].isFrame()
			if distance := t.distance(tip); distance < least && !isInterior {
				l.ends[e], least = t.owner, distance
			}
		}
	}
}
