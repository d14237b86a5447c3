package amend

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// load makes the sheet of a layer. New nodes and flows are on it, and wait.
func (p *plane) load(stop *halt.Point, layer string) *sheet {
	s := &sheet{facts: &facts{
		edit: p.edit, halt: stop,
		byID: map[string]int{}, linesAt: map[int][]int{}, boundaries: map[int][]int{},
		homeLanes: map[int]int{}, cargoes: map[int][]int{},
	}}
	for i, drawn := range p.Shapes {
		isPlane := drawn.Element == p.Element && p.after.nodes[drawn.Element] != nil
		if p.layerOf(drawn.Element) == layer && !isPlane {
			s.addShape(p.shapeOf(i))
		}
	}
	for _, n := range p.after.nodeList {
		if p.added(n.ID) && p.shown[p.after.owners[n.ID]] && p.layerOf(n.ID) == layer {
			s.addShape(p.newShape(n))
		}
	}
	s.nest(p)
	everything := newAtlas(s)
	s.findFrames(everything)
	s.findPools()
	p.loadLines(s, layer, everything)
	s.measure()
	for i := range s.shapes {
		sh := &s.shapes[i]
		sh.waiting = sh.waiting || p.removed(sh.id)
		sh.moving = p.moved[sh.id] && sh.node != nil
	}
	return s
}

func (s *sheet) addShape(sh shape) {
	s.halt.Check()
	if _, known := s.byID[sh.id]; !known && sh.id != "" {
		s.byID[sh.id] = len(s.shapes)
	}
	sh.was, sh.label.was = sh.box, sh.label.box
	sh.host, sh.parent, sh.pool = none, none, none
	s.shapes = append(s.shapes, sh)
}

func (s *sheet) find(id string) int {
	if i, known := s.byID[id]; known {
		return i
	}
	return none
}

func (p *plane) newShape(n *bpmn.Node) shape {
	sh := shape{id: n.ID, node: n, role: step, figure: figureOf(n), entry: none, waiting: true}
	if p.open[n.ID] {
		sh.role = subProcess
	}
	if sh.figure != rectangle {
		sh.label.box = textBox(n.Name)
	}
	return sh
}

func (p *plane) shapeOf(entry int) shape {
	drawn := p.Shapes[entry]
	sh := shape{id: drawn.Element, role: p.after.roles[drawn.Element]}
	if n := p.after.nodes[sh.id]; n != nil {
		sh = p.newShape(n)
	}
	sh.entry, sh.box, sh.upright, sh.waiting = entry, boxOf(drawn.Bounds), drawn.Vertical, false
	switch {
	case drawn.Activity != "":
		sh.id, sh.role = "", artifact
	case sh.label.exists():
		// Without bounds of its own, a label stands under its shape.
		sh.label = labelAt(sh.label.size(), drawn.Label, point{sh.centre()[horizontal], sh.high[vertical] + 2})
		sh.label.shown = !p.renamed(sh.id)
	case sh.role == artifact && drawn.Label.Width > 0 && !sh.overlaps(boxOf(drawn.Label)):
		sh.label = label{box: boxOf(drawn.Label), shown: true}
	}
	return sh
}

func textBox(text string) box { return boxOf(metrics.Label(text)) }

// labelAt is where viewers set a text: centred at the top of its bounds, which some tools make much larger.
func labelAt(size point, bounds bpmn.Rect, top point) label {
	if bounds.Width > 0 {
		top = point{bounds.X + bounds.Width/2, bounds.Y}
	}
	b := around(top.plus(point{0, size[vertical] / 2}), size)
	return label{box: b, was: b, shown: size[horizontal] > 0, implied: bounds.Width <= 0}
}

// nest ties each node to its host and to the frame that the model puts it in.
func (s *sheet) nest(p *plane) {
	for i := range s.shapes {
		sh := &s.shapes[i]
		if sh.node == nil {
			if activity := p.Shapes[sh.entry].Activity; activity != "" {
				sh.host = s.find(activity)
			}
			continue
		}
		if host := s.find(sh.node.Host); host != none && s.shapes[host].node != nil && s.shapes[host].node.Host == "" {
			sh.host = host
			s.boundaries[host] = append(s.boundaries[host], i)
		}
		owner := s.after.owners[sh.id]
		if j := s.find(owner); j != none && s.shapes[j].role == subProcess && j != i && !s.encloses(i, j) {
			sh.parent = j
		}
		for _, participant := range s.after.poolsOf[owner] {
			j := s.find(participant)
			if j != none && s.shapes[j].role == pool && (sh.parent == none || s.shapes[j].holds(sh.centre())) {
				sh.parent = j
			}
		}
	}
}

// findFrames finds the frames that the model does not tell. An unknown shape round a step is a group. An activity round
// the steps of a process without a pool is an expanded call.
func (s *sheet) findFrames(everything *atlas) {
	callers := map[string]int{}
	for i := range s.shapes {
		s.halt.Check()
		sh := &s.shapes[i]
		if sh.isFrame() || sh.waiting || s.removed(sh.id) {
			continue
		}
		for _, t := range everything.in(sh.box) {
			inner := &s.shapes[t.owner]
			if t.kind != solid || inner.role != step || t.owner == i || !sh.contains(t.box) {
				continue
			}
			if owner := s.after.owners[inner.id]; sh.node == nil {
				sh.role = group
			} else if inner.parent == none && owner != s.after.owners[sh.id] && sh.figure == rectangle {
				sh.role, callers[owner] = subProcess, i
			}
		}
	}
	for i := range s.shapes {
		caller, isCalled := callers[s.after.owners[s.shapes[i].id]]
		if isCalled && s.shapes[i].node != nil && caller != i && !s.encloses(i, caller) {
			s.shapes[i].parent = caller
		}
	}
}

func (s *sheet) findPools() {
	var pools []int
	for i := range s.shapes {
		if s.shapes[i].role == pool {
			pools = append(pools, i)
		}
	}
	for i := range s.shapes {
		s.halt.Check()
		sh := &s.shapes[i]
		for j := i; j != none; j = s.shapes[j].parent {
			if s.shapes[j].role == pool {
				sh.pool = j
			}
		}
		if sh.pool != none || sh.waiting {
			continue
		}
		for _, j := range pools {
			if s.shapes[j].grown(reach).contains(sh.box) {
				sh.pool = j
				sh.upright = s.shapes[j].upright
			}
		}
	}
}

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
