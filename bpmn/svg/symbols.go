package svg

import (
	"math"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

func (p *picture) event(n *bpmn.Node, box bpmn.Rect) {
	at, radius := middle(box), min(box.Width, box.Height)/2
	ring, icon := pen{paper, 1.5, n.Continues}, pen{fill: paper, width: 1.1}
	if n.Kind == bpmn.EndEvent {
		ring.width = 4
	}
	if p.circle(at, radius, ring); n.Kind != bpmn.StartEvent && n.Kind != bpmn.EndEvent {
		p.circle(at, radius-3, pen{width: 1.1, dashed: n.Continues})
	}
	if n.Kind == bpmn.EndEvent || n.Kind == bpmn.ThrowEvent {
		icon = solid
	}
	if len(n.Triggers) == 0 {
		return
	}
	scale := radius / 18
	switch kind := n.Triggers[0].Kind; {
	case len(n.Triggers) > 1:
		p.path(around(at, scale, 0, -10, 10, -3, 6, 8, -6, 8, -10, -3), true, icon)
	case kind == bpmn.OnMessage:
		p.envelope(bpmn.Rect{X: at.X - 9*scale, Y: at.Y - 6*scale, Width: 18 * scale, Height: 12 * scale}, icon)
	case kind == bpmn.OnTimer:
		p.circle(at, 11*scale, icon)
		p.path(around(at, scale, 2, -8, 0, 0, 5, 1), false, thin)
		for hour := range 12 {
			y, x := math.Sincos(float64(hour) * math.Pi / 6)
			p.path(around(at, scale, 9*x, 9*y, 11*x, 11*y), false, pen{width: 0.8})
		}
	case kind == bpmn.OnCondition:
		p.path(around(at, scale, -7, -9, 7, -9, 7, 9, -7, 9), true, icon)
		for y := -6.0; y <= 6; y += 4 {
			p.path(around(at, scale, -5, y, 5, y), false, pen{width: 1})
		}
	case kind == bpmn.OnTerminate:
		p.circle(at, 11*scale, solid)
	default:
		p.path(around(at, scale, icons[kind]...), true, icon)
	}
}

var icons = map[bpmn.TriggerKind][]float64{
	bpmn.OnSignal:     {0, -10, 9, 6, -9, 6},
	bpmn.OnError:      {-8, 9, -4, -9, 3, 1, 8, -9, 4, 9, -3, -1},
	bpmn.OnEscalation: {0, -10, 7, 9, 0, 2, -7, 9},
	bpmn.OnCancel:     {-8, -5, -5, -8, 0, -3, 5, -8, 8, -5, 3, 0, 8, 5, 5, 8, 0, 3, -5, 8, -8, 5, -3, 0},
	bpmn.OnCompensate: {-11, 0, -2, -7, -2, 0, 7, -7, 7, 7, -2, 0, -2, 7},
	bpmn.OnLink:       {-8, -3, 2, -3, 2, -8, 10, 0, 2, 8, 2, 3, -8, 3},
}

func (p *picture) envelope(r bpmn.Rect, style pen) {
	flap := []bpmn.Point{{X: r.X, Y: r.Y}, {X: r.X + r.Width/2, Y: r.Y + r.Height*0.6}, {X: r.X + r.Width, Y: r.Y}}
	if p.rect(r, 0, 0, style); style.fill == ink {
		p.path(append(flap, bpmn.Point{X: flap[2].X, Y: r.Y + 1.6}, bpmn.Point{X: flap[1].X, Y: flap[1].Y + 1.6}, bpmn.Point{X: r.X, Y: r.Y + 1.6}), true, pen{fill: paper})
		return
	}
	p.path(flap, false, pen{width: 1})
}

func (p *picture) gateway(kind bpmn.Kind, box bpmn.Rect) {
	at, scale := middle(box), min(box.Width, box.Height)/50
	p.path(around(at, 1, 0, -box.Height/2, box.Width/2, 0, 0, box.Height/2, -box.Width/2, 0), true, outline)
	stroke := func(xy ...float64) { p.path(around(at, scale, xy...), false, pen{width: 3.5 * scale}) }
	if kind == bpmn.Exclusive || kind == bpmn.Complex {
		stroke(-8, -8, 8, 8)
		stroke(-8, 8, 8, -8)
	}
	if kind == bpmn.Parallel || kind == bpmn.Complex {
		stroke(-12, 0, 12, 0)
		stroke(0, -12, 0, 12)
	}
	if kind == bpmn.Inclusive {
		p.circle(at, 12*scale, pen{width: 2.5})
	}
	if kind == bpmn.EventBased {
		p.circle(at, 14*scale, pen{width: 1})
		p.circle(at, 11*scale, pen{width: 1})
		p.path(around(at, scale, 0, -7, 7, -2, 4.5, 6, -4.5, 6, -7, -2), true, thin)
	}
}

func (p *picture) marker(loop bpmn.Loop, at bpmn.Point) {
	switch loop {
	case bpmn.NoLoop:
	case bpmn.Repeat, bpmn.While:
		var arc []bpmn.Point
		for angle := 75.0; angle >= -225; angle -= 20 {
			y, x := math.Sincos(angle * math.Pi / 180)
			arc = append(arc, around(at, 5.5, x, y)...)
		}
		p.path(arc, false, thin)
		p.path(around(arc[len(arc)-1], 4, -1, 0.1, 0.1, 0.1, 0.1, -1), false, thin)
	case bpmn.MultiParallel, bpmn.MultiSequential:
		for _, offset := range []float64{-4, 0, 4} {
			if loop == bpmn.MultiParallel {
				p.path(around(at, 1, offset, -5, offset, 5), false, pen{width: 2})
			} else {
				p.path(around(at, 1, -5, offset, 5, offset), false, pen{width: 2})
			}
		}
	}
}
