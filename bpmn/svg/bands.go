package svg

import (
	"cmp"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// drawBands draws the participants of a choreography activity, and returns the box that is left between them.
func (p *picture) drawBands(n *bpmn.Node, activity bpmn.Rect) (body bpmn.Rect) {
	body = activity
	for _, band := range p.bands[n.ID] {
		above := middle(band.Bounds).Y < middle(activity).Y
		body.Height -= band.Bounds.Height
		if above {
			body.Y += band.Bounds.Height
		}
		// The initiator's band and envelope are white, and the others' shaded.
		style := pen{fill: shade, width: detailLine}
		if band.Element == n.Initiator {
			style.fill = paper
		}
		p.band(band, activity, style)
		for _, id := range n.MessageFlows {
			if f := p.messageFlows[id]; band.Envelope && f != nil && f.Source == band.Element {
				p.bandMessage(p.messageNames[f.Message], band.Bounds, above, style)
			}
		}
	}
	return body
}

func (p *picture) band(s bpmn.Shape, activity bpmn.Rect, style pen) {
	box := s.Bounds
	// An outer band shares the activity's round corners.
	const tolerance = 1 // for coordinates that a tool has rounded
	var topRadius, bottomRadius float64
	if box.Y <= activity.Y+tolerance {
		topRadius = cornerRadius
	} else if box.Y+box.Height >= activity.Y+activity.Height-tolerance {
		bottomRadius = cornerRadius
	}
	p.rect(box, topRadius, bottomRadius, style)
	participant := cmp.Or(p.participants[s.Element], &bpmn.Participant{})
	if name := oneLine(participant.Name, box.Width); name != "" {
		p.text(bpmn.Point{X: middle(box).X, Y: box.Y + padding}, name, centred)
	}
	// The name takes 20 pixels, and the marker needs more than 10 below those.
	if hasRoom := box.Height > 3*padding; participant.Multiple && hasRoom {
		p.loopMarker(bpmn.MultiParallel, bpmn.Point{X: middle(box).X, Y: box.Y + box.Height - padding})
	}
}

// oneLine fits a name into a band, and cuts it short if need be.
func oneLine(name string, bandWidth float64) string {
	lines := metrics.Wrap(name, bandWidth-padding)
	switch len(lines) {
	case 0:
		return ""
	case 1:
		return lines[0]
	}
	return metrics.Wrap(lines[0], bandWidth-3*padding)[0] + "…" // narrower, to leave room for the dots
}

// bandMessage draws a named envelope beyond a band, on a dashed tether.
func (p *picture) bandMessage(name string, band bpmn.Rect, above bool, style pen) {
	icon, label := metrics.Envelope(band, above, name)
	centre := middle(icon)
	tether := figure{{0, -icon.Height / 2}, {0, band.Y + band.Height - centre.Y}}
	if above {
		tether = figure{{0, icon.Height / 2}, {0, band.Y - centre.Y}}
	}
	p.path(tether.at(centre, 1), openPath, pen{width: detailLine, dashed: true})
	p.envelope(icon, style)
	p.label(name, label, bpmn.Point{})
}
