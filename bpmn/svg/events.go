package svg

import (
	"math"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

const (
	// eventRadius is that of the usual event, for which the icons are given. They stay within 11 of the centre, which
	// keeps them clear of the inner ring, and scale with the event.
	eventRadius = 18
	// endEventLine is the thick ring of an end event.
	endEventLine = 4
	// eventDetailLine is for the inner ring and for unfilled icons.
	eventDetailLine = 1.1
	// doubleLineGap parts the two lines of an intermediate event or a transaction.
	doubleLineGap = 3
)

// event draws a single ring for a start, a thick one for an end, and a double one for the rest. They are dashed if the
// event does not interrupt. The icon is filled if the event throws.
func (p *picture) event(n *bpmn.Node, box bpmn.Rect) {
	centre, radius := middle(box), min(box.Width, box.Height)/2
	ring := pen{fill: paper, width: borderLine, dashed: n.Continues}
	if n.Kind == bpmn.EndEvent {
		ring.width = endEventLine
	}
	if n.Stuck {
		ring.fill = alarm
	}
	p.circle(centre, radius, ring)
	if n.Stuck {
		p.path(noEntryBar.at(centre, radius/eventRadius), closedPath, pen{fill: paper})
	}
	if n.Kind != bpmn.StartEvent && n.Kind != bpmn.EndEvent {
		p.circle(centre, radius-doubleLineGap, pen{width: eventDetailLine, dashed: n.Continues})
	}
	style := pen{fill: paper, width: eventDetailLine}
	if n.Kind == bpmn.EndEvent || n.Kind == bpmn.ThrowEvent {
		style = solid
	}
	scale := radius / eventRadius
	if len(n.Triggers) == 1 {
		p.triggerIcon(n.Triggers[0].Kind, centre, scale, style)
	} else if len(n.Triggers) > 1 {
		p.path(multipleIcon.at(centre, scale), closedPath, style)
	}
}

// noEntryBar makes a road sign of a stuck end, which also tells it from a proper one without colour.
var noEntryBar = figure{{-11, -3}, {11, -3}, {11, 3}, {-11, 3}}

// multipleIcon is the pentagon of an event with several triggers.
var multipleIcon = figure{{0, -10}, {10, -3}, {6, 8}, {-6, 8}, {-10, -3}}

// polygonIcons holds the icons that are a single polygon.
var polygonIcons = map[bpmn.TriggerKind]figure{
	// A triangle.
	bpmn.OnSignal: {{0, -10}, {9, 6}, {-9, 6}},
	// A flash of lightning.
	bpmn.OnError: {{-8, 9}, {-4, -9}, {3, 1}, {8, -9}, {4, 9}, {-3, -1}},
	// An arrowhead that points up.
	bpmn.OnEscalation: {{0, -10}, {7, 9}, {0, 2}, {-7, 9}},
	// An X.
	bpmn.OnCancel: {
		{-8, -5}, {-5, -8}, {0, -3}, {5, -8}, {8, -5}, {3, 0}, {8, 5}, {5, 8}, {0, 3}, {-5, 8}, {-8, 5}, {-3, 0},
	},
	// Two triangles, as for rewinding.
	bpmn.OnCompensate: {{-11, 0}, {-2, -7}, {-2, 0}, {7, -7}, {7, 7}, {-2, 0}, {-2, 7}},
	// An arrow to the right.
	bpmn.OnLink: {{-8, -3}, {2, -3}, {2, -8}, {10, 0}, {2, 8}, {2, 3}, {-8, 3}},
}

func (p *picture) triggerIcon(kind bpmn.TriggerKind, centre bpmn.Point, scale float64, style pen) {
	switch kind {
	case bpmn.OnMessage:
		width, height := 18*scale, 12*scale
		p.envelope(bpmn.Rect{X: centre.X - width/2, Y: centre.Y - height/2, Width: width, Height: height}, style)
	case bpmn.OnTimer:
		p.clock(centre, scale, style)
	case bpmn.OnCondition:
		p.linedPage(centre, scale, style)
	case bpmn.OnTerminate:
		const discRadius = 11
		p.circle(centre, discRadius*scale, solid)
	default:
		p.path(polygonIcons[kind].at(centre, scale), closedPath, style)
	}
}

func (p *picture) clock(centre bpmn.Point, scale float64, style pen) {
	const rim, tickStart = 11, 9 // from the centre
	p.circle(centre, rim*scale, style)
	hands := figure{{2, -8}, {0, 0}, {5, 1}}
	p.path(hands.at(centre, scale), openPath, stroke)
	for hour := range 12 {
		x, y := direction(float64(hour) * math.Pi / 6)
		tick := figure{{tickStart * x, tickStart * y}, {rim * x, rim * y}}
		p.path(tick.at(centre, scale), openPath, pen{width: faintLine})
	}
}

func (p *picture) linedPage(centre bpmn.Point, scale float64, style pen) {
	page := figure{{-7, -9}, {7, -9}, {7, 9}, {-7, 9}}
	p.path(page.at(centre, scale), closedPath, style)
	for _, y := range []float64{-6, -2, 2, 6} {
		line := figure{{-5, y}, {5, y}}
		p.path(line.at(centre, scale), openPath, detail)
	}
}

// envelope is the icon of a message: on an event, on a task, or beside a band.
func (p *picture) envelope(r bpmn.Rect, style pen) {
	const flapDepth = 0.6 // as a share of the height
	left := bpmn.Point{X: r.X, Y: r.Y}
	tip := bpmn.Point{X: r.X + r.Width/2, Y: r.Y + r.Height*flapDepth}
	right := bpmn.Point{X: r.X + r.Width, Y: r.Y}
	p.rect(r, 0, 0, style)
	if style.fill != ink {
		p.path([]bpmn.Point{left, tip, right}, openPath, detail)
		return
	}
	// Lines are always in ink, so on a filled envelope the flap is a white strip.
	const stripHeight = 1.6
	lowered := func(at bpmn.Point) bpmn.Point { return bpmn.Point{X: at.X, Y: at.Y + stripHeight} }
	strip := []bpmn.Point{left, tip, right, lowered(right), lowered(tip), lowered(left)}
	p.path(strip, closedPath, pen{fill: paper})
}
