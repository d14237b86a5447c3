package svg

import "github.com/bpmnchor/bpmnchor/bpmn"

// gatewaySize is that of the usual gateway, for which the markers are given. They scale with the gateway, and stay
// within 14 of its centre, where the sides of the diamond are at about 18.
const gatewaySize = 50

// The strokes of the markers. The diagonal ones are about as long as the others.
var (
	crossStrokes = []figure{{{-8, -8}, {8, 8}}, {{-8, 8}, {8, -8}}}
	plusStrokes  = []figure{{{-12, 0}, {12, 0}}, {{0, -12}, {0, 12}}}
)

var hollowPlus = figure{
	{-2, -8}, {2, -8}, {2, -2}, {8, -2}, {8, 2}, {2, 2}, {2, 8}, {-2, 8}, {-2, 2}, {-8, 2}, {-8, -2}, {-2, -2},
}

func (p *picture) gateway(n *bpmn.Node, box bpmn.Rect) {
	centre, scale := middle(box), min(box.Width, box.Height)/gatewaySize
	diamond := figure{{0, -box.Height / 2}, {box.Width / 2, 0}, {0, box.Height / 2}, {-box.Width / 2, 0}}
	p.path(diamond.at(centre, 1), closedPath, outline)
	bold := func(strokes []figure) {
		const boldLine = 3.5
		for _, line := range strokes {
			p.path(line.at(centre, scale), openPath, pen{width: boldLine * scale})
		}
	}
	switch n.Kind {
	case bpmn.Exclusive:
		bold(crossStrokes)
	case bpmn.Parallel:
		bold(plusStrokes)
	case bpmn.Complex: // an asterisk
		bold(crossStrokes)
		bold(plusStrokes)
	case bpmn.Inclusive: // a ring as large as the plus
		const radius, ringLine = 12, 2.5
		p.circle(centre, radius*scale, pen{width: ringLine})
	case bpmn.EventBased: // a small intermediate event with several triggers
		const radius = 14
		pentagon := figure{{0, -7}, {7, -2}, {4.5, 6}, {-4.5, 6}, {-7, -2}}
		p.circle(centre, radius*scale, detail)
		if !n.Instantiates { // a start event has one ring
			p.circle(centre, (radius-doubleLineGap)*scale, detail)
		}
		if n.AwaitsAll {
			p.path(hollowPlus.at(centre, scale), closedPath, stroke)
		} else {
			p.path(pentagon.at(centre, scale), closedPath, stroke)
		}
	default:
	}
}
