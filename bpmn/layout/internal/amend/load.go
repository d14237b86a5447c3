package amend

import (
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

// textBox holds a label however a viewer wraps it. The smaller font of bpmn-js gets more words on a line, so there
// "No Offer received" is one line of nearly the full width, where we would measure two short ones.
func textBox(text string) box {
	const labelWidth, inSmallerFont = 90, 110
	size := metrics.Label(text)
	size.Width = max(size.Width, min(metrics.Box(text, inSmallerFont).Width, labelWidth))
	return boxOf(size)
}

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
