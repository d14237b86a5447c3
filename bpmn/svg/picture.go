// Package svg draws BPMN diagrams in the standard's notation, as SVG or PNG, without a browser.
package svg

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

var (
	ink   = color.RGBA{0x22, 0x2b, 0x36, 0xff}
	paper = color.RGBA{0xff, 0xff, 0xff, 0xff}
	shade = color.RGBA{0xdd, 0xe2, 0xe8, 0xff}
)

// pen says how a shape is filled and outlined. A transparent fill or a width of 0 leaves that out.
type pen struct {
	fill   color.RGBA
	width  float64
	dashed bool
}

var (
	thin    = pen{width: 1.3}
	outline = pen{fill: paper, width: 1.5}
	solid   = pen{fill: ink, width: 1}
)

// canvas is what a picture is drawn on.
type canvas interface {
	// group holds all that is drawn for one element of the model.
	group(e *bpmn.Element, kind string, draw func())
	// rect rounds the top and the bottom corners by the given radii.
	rect(r bpmn.Rect, top, bottom float64, p pen)
	circle(centre bpmn.Point, radius float64, p pen)
	path(points []bpmn.Point, closed bool, p pen)
	// text sets a line whose middle is at a point, or whose left end is if flush.
	text(at bpmn.Point, line string, how setting)
}

type setting uint8

const (
	centre setting = iota
	flush
	upright
)

// picture is a diagram with the elements that it draws.
type picture struct {
	canvas
	*bpmn.Diagram
	title    string
	nodes    map[string]*bpmn.Node
	pools    map[string]*bpmn.Participant
	lanes    map[string]*bpmn.Element
	notes    map[string]*bpmn.Element
	flows    map[string]*bpmn.Flow
	messages map[string]*bpmn.Flow
	names    map[string]string
	bands    map[string][]bpmn.Shape
	// filled marks the processes that have nodes.
	filled map[string]bool
	// dotted marks groups and associations.
	dotted map[string]bool
}

func newPicture(doc *bpmn.Document, d *bpmn.Diagram) *picture {
	p := &picture{
		Diagram: d, nodes: map[string]*bpmn.Node{}, pools: map[string]*bpmn.Participant{}, lanes: map[string]*bpmn.Element{},
		notes: map[string]*bpmn.Element{}, flows: map[string]*bpmn.Flow{}, messages: map[string]*bpmn.Flow{},
		names: map[string]string{}, bands: map[string][]bpmn.Shape{}, filled: map[string]bool{}, dotted: map[string]bool{},
	}
	for _, c := range slices.Concat(doc.Collaborations, doc.Choreographies) {
		if p.index(&c.Graph); c.ID == d.Element {
			p.title = c.Name
		}
		for _, pool := range c.Participants {
			p.pools[pool.ID] = pool
		}
		for _, f := range c.MessageFlows {
			p.messages[f.ID] = f
		}
	}
	for _, process := range doc.Processes {
		p.index(&process.Graph)
		p.filled[process.ID] = len(process.Nodes) > 0
	}
	for _, m := range doc.Messages {
		p.names[m.ID] = m.Name
	}
	for _, s := range d.Shapes {
		if s.Activity != "" {
			p.bands[s.Activity] = append(p.bands[s.Activity], s)
		}
	}
	return p
}

func (p *picture) index(top *bpmn.Graph) {
	for g := range top.Walk {
		for _, n := range g.Nodes {
			p.nodes[n.ID] = n
		}
		for _, f := range g.Flows {
			p.flows[f.ID] = f
		}
		for _, lane := range g.Lanes {
			p.lanes[lane.ID] = lane
		}
		for _, group := range g.Groups {
			p.dotted[group.ID] = true
		}
		for _, link := range g.Associations {
			p.dotted[link.ID] = p.nodes[link.Source] != nil || p.nodes[link.Target] != nil
		}
		for _, note := range g.Notes {
			p.notes[note.ID] = note
		}
	}
}

// draw goes from large shapes to small ones, so that nothing hides what lies in it.
func (p *picture) draw(c canvas) {
	p.canvas = c
	area := func(s bpmn.Shape) float64 {
		if n := p.nodes[s.Element]; n != nil && len(n.Nodes) == 0 && n.Kind != bpmn.BoundaryEvent {
			return 1
		} else if n != nil && n.Kind == bpmn.BoundaryEvent {
			return 0
		}
		return 2 + s.Bounds.Width*s.Bounds.Height
	}
	for _, s := range slices.SortedStableFunc(slices.Values(p.Shapes), func(x, y bpmn.Shape) int { return cmp.Compare(area(y), area(x)) }) {
		switch n, pool := p.nodes[s.Element], p.pools[s.Element]; {
		case s.Activity != "":
		case n != nil:
			p.group(&n.Element, "node", func() { p.node(n, s) })
		case pool != nil:
			p.group(&pool.Element, "pool", func() { p.pool(pool.Name, s, pen{fill: paper, width: 1.5}, !p.filled[pool.Process]) })
		case p.lanes[s.Element] != nil:
			p.group(p.lanes[s.Element], "lane", func() { p.pool(p.lanes[s.Element].Name, s, pen{width: 0.8}, false) })
		case p.dotted[s.Element]:
			p.rect(s.Bounds, corner, corner, pen{width: 0.8, dashed: true})
		case p.notes[s.Element] != nil:
			p.group(p.notes[s.Element], "note", func() { p.note(p.notes[s.Element].Name, s.Bounds) })
		}
	}
	for _, e := range p.Edges {
		if f := cmp.Or(p.flows[e.Element], p.messages[e.Element]); f != nil && len(e.Points) > 1 {
			p.group(&f.Element, "flow", func() { p.flow(f, e) })
		} else if p.dotted[e.Element] {
			p.path(e.Points, false, pen{width: 0.8, dashed: true})
		}
	}
}

// frame is the box round all that is drawn, with a margin.
func (p *picture) frame() bpmn.Rect {
	const margin = 20
	m := &measurer{min: bpmn.Point{X: math.Inf(1), Y: math.Inf(1)}, max: bpmn.Point{X: math.Inf(-1), Y: math.Inf(-1)}}
	if p.draw(m); m.min.X > m.max.X {
		return bpmn.Rect{Width: 2 * margin, Height: 2 * margin}
	}
	x, y := math.Floor(m.min.X-margin), math.Floor(m.min.Y-margin)
	return bpmn.Rect{X: x, Y: y, Width: math.Ceil(m.max.X + margin - x), Height: math.Ceil(m.max.Y + margin - y)}
}

// measurer is a canvas that only notes how far the drawing reaches.
type measurer struct{ min, max bpmn.Point }

func (m *measurer) group(_ *bpmn.Element, _ string, draw func()) { draw() }

func (m *measurer) rect(r bpmn.Rect, _, _ float64, _ pen) {
	m.min = bpmn.Point{X: min(m.min.X, r.X), Y: min(m.min.Y, r.Y)}
	m.max = bpmn.Point{X: max(m.max.X, r.X+r.Width), Y: max(m.max.Y, r.Y+r.Height)}
}

func (m *measurer) circle(at bpmn.Point, radius float64, p pen) {
	m.rect(bpmn.Rect{X: at.X - radius, Y: at.Y - radius, Width: 2 * radius, Height: 2 * radius}, 0, 0, p)
}

func (m *measurer) path(points []bpmn.Point, _ bool, p pen) {
	for _, at := range points {
		m.circle(at, 0, p)
	}
}

func (m *measurer) text(at bpmn.Point, line string, how setting) {
	width := metrics.Width(line)
	box := bpmn.Rect{X: at.X - width/2, Y: at.Y - metrics.LineHeight/2, Width: width, Height: metrics.LineHeight}
	if how == flush {
		box.X = at.X
	}
	if how != upright {
		m.rect(box, 0, 0, pen{})
	}
}
