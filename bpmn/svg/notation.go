package svg

import (
	"cmp"
	"math"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

const (
	corner  = 10
	padding = 10
)

func middle(r bpmn.Rect) bpmn.Point { return bpmn.Point{X: r.X + r.Width/2, Y: r.Y + r.Height/2} }

// around turns pairs of numbers into points relative to a centre.
func around(at bpmn.Point, scale float64, xy ...float64) []bpmn.Point {
	points := make([]bpmn.Point, len(xy)/2)
	for i := range points {
		points[i] = bpmn.Point{X: at.X + scale*xy[2*i], Y: at.Y + scale*xy[2*i+1]}
	}
	return points
}

// paragraph centres wrapped text on a point.
func (p *picture) paragraph(at bpmn.Point, text string, width float64) {
	lines := metrics.Wrap(text, width)
	for i, line := range lines {
		p.text(bpmn.Point{X: at.X, Y: at.Y + (float64(i)-float64(len(lines)-1)/2)*metrics.LineHeight}, line, centre)
	}
}

// label sets a name in its box, or below a point if the file gives none.
func (p *picture) label(name string, box bpmn.Rect, below bpmn.Point) {
	size := metrics.Label(name)
	if box.Width <= 0 {
		box = bpmn.Rect{X: below.X - size.Width/2, Y: below.Y + 4, Width: size.Width, Height: size.Height}
	}
	p.paragraph(bpmn.Point{X: middle(box).X, Y: box.Y + size.Height/2}, name, max(box.Width, size.Width))
}

func (p *picture) node(n *bpmn.Node, s bpmn.Shape) {
	switch {
	case n.Kind.IsEvent():
		p.event(n, s.Bounds)
	case n.Kind.IsGateway():
		p.gateway(n.Kind, s.Bounds)
	default:
		p.activity(n, s)
		return
	}
	p.label(n.Name, s.Label, bpmn.Point{X: middle(s.Bounds).X, Y: s.Bounds.Y + s.Bounds.Height})
}

func (p *picture) activity(n *bpmn.Node, s bpmn.Shape) {
	box, body := s.Bounds, s.Bounds
	p.rect(box, corner, corner, pen{fill: paper})
	for _, band := range p.bands[n.ID] {
		above := middle(band.Bounds).Y < middle(box).Y
		if body.Height -= band.Bounds.Height; above {
			body.Y += band.Bounds.Height
		}
		p.band(n, band, box, above)
	}
	border := pen{width: 1.5, dashed: n.Handler}
	if n.Kind == bpmn.CallActivity || n.Kind == bpmn.CallChoreography {
		border.width = 3.5
	}
	if p.rect(box, corner, corner, border); n.Kind == bpmn.Transaction {
		p.rect(bpmn.Rect{X: box.X + 3, Y: box.Y + 3, Width: box.Width - 6, Height: box.Height - 6}, corner-2, corner-2, pen{width: 1})
	}
	expanded := s.Expanded && len(n.Nodes) > 0
	if expanded {
		for i, line := range metrics.Wrap(n.Name, body.Width-2*padding) {
			p.text(bpmn.Point{X: body.X + padding, Y: body.Y + padding + 2 + float64(i)*metrics.LineHeight}, line, flush)
		}
	} else {
		p.paragraph(middle(body), n.Name, max(body.Width-2*padding, min(metrics.LongestWord(n.Name), body.Width)))
	}
	if icon := (bpmn.Rect{X: box.X + 7, Y: box.Y + 6, Width: 16, Height: 11}); n.Kind == bpmn.SendTask {
		p.envelope(icon, solid)
	} else if n.Kind == bpmn.ReceiveTask {
		p.envelope(icon, pen{fill: paper, width: 1})
	}
	at := bpmn.Point{X: middle(body).X, Y: body.Y + body.Height - padding}
	if !expanded && (strings.HasSuffix(string(n.Kind), "ubProcess") || n.Kind == bpmn.SubChoreography || n.Kind == bpmn.Transaction || n.Calls != "") {
		p.path(around(at, 6, -1, -1, 1, -1, 1, 1, -1, 1), true, pen{width: 1})
		p.path(around(at, 4, -1, 0, 1, 0, 0, 0, 0, -1, 0, 1), false, pen{width: 1})
		at.X -= 2 * padding
	}
	p.marker(n.Loop, at)
}

// band draws a participant on an activity: white if it initiates, else shaded, and so is its envelope.
func (p *picture) band(n *bpmn.Node, s bpmn.Shape, activity bpmn.Rect, above bool) {
	box, style := s.Bounds, pen{fill: shade, width: 1}
	if s.Element == n.Initiator {
		style.fill = paper
	}
	var top, bottom float64
	if box.Y <= activity.Y+1 {
		top = corner
	} else if box.Y+box.Height >= activity.Y+activity.Height-1 {
		bottom = corner
	}
	p.rect(box, top, bottom, style)
	participant := cmp.Or(p.pools[s.Element], &bpmn.Participant{})
	if lines := metrics.Wrap(participant.Name, box.Width-padding); len(lines) > 0 {
		if len(lines) > 1 {
			lines[0] = metrics.Wrap(lines[0], box.Width-3*padding)[0] + "…"
		}
		p.text(bpmn.Point{X: middle(box).X, Y: box.Y + padding}, lines[0], centre)
	}
	if participant.Multiple && box.Height > 3*padding {
		p.marker(bpmn.MultiParallel, bpmn.Point{X: middle(box).X, Y: box.Y + box.Height - padding})
	}
	for _, id := range n.MessageFlows {
		if f := p.messages[id]; s.Envelope && f != nil && f.Source == s.Element {
			icon, label := metrics.Envelope(box, above, p.names[f.Message])
			tether := around(middle(icon), 1, 0, -icon.Height/2, 0, box.Y+box.Height-middle(icon).Y)
			if above {
				tether = around(middle(icon), 1, 0, icon.Height/2, 0, box.Y-middle(icon).Y)
			}
			p.path(tether, false, pen{width: 1, dashed: true})
			p.envelope(icon, style)
			p.label(p.names[f.Message], label, bpmn.Point{})
		}
	}
}

func (p *picture) pool(name string, s bpmn.Shape, style pen, blackBox bool) {
	const header = 30
	box := s.Bounds
	p.rect(box, 0, 0, style)
	switch {
	case blackBox:
		p.paragraph(middle(box), name, box.Width-2*padding)
	case s.Vertical:
		p.paragraph(bpmn.Point{X: middle(box).X, Y: box.Y + header/2}, name, box.Width-2*padding)
	default:
		if style.fill == paper {
			p.path(around(bpmn.Point{X: box.X + header, Y: box.Y}, 1, 0, 0, 0, box.Height), false, pen{width: 1})
		}
		lines := metrics.Wrap(name, box.Height-padding)
		for i, line := range lines {
			p.text(bpmn.Point{X: box.X + header/2 + (float64(i)-float64(len(lines)-1)/2)*metrics.FontSize, Y: middle(box).Y}, line, upright)
		}
	}
}

func (p *picture) note(text string, box bpmn.Rect) {
	p.path(around(bpmn.Point{X: box.X, Y: box.Y}, 1, padding, 0, 0, 0, 0, box.Height, padding, box.Height), false, thin)
	for i, line := range metrics.Wrap(text, box.Width-2*padding) {
		p.text(bpmn.Point{X: box.X + padding - 2, Y: box.Y + (float64(i)+1)*metrics.LineHeight}, line, flush)
	}
}

func (p *picture) flow(f *bpmn.Flow, e bpmn.Edge) {
	message := p.messages[f.ID] == f
	last, before := e.Points[len(e.Points)-1], e.Points[len(e.Points)-2]
	y, x := math.Sincos(math.Atan2(last.Y-before.Y, last.X-before.X))
	p.path(e.Points, false, pen{width: 1.3, dashed: message})
	head := solid
	if message {
		head = pen{fill: paper, width: 1}
		p.circle(e.Points[0], 3.5, head)
	}
	p.path(around(last, 1, -x, -y, -10*x-4*y, -10*y+4*x, -10*x+4*y, -10*y-4*x), true, head)
	a, b := e.Points[len(e.Points)/2-1], e.Points[len(e.Points)/2]
	p.label(f.Name, e.Label, bpmn.Point{X: (a.X + b.X) / 2, Y: (a.Y + b.Y) / 2})
}
