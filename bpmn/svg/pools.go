package svg

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/metrics"
)

// headerSize is the strip for the name of a pool or a lane. Modellers begin a pool's lanes this far in.
const headerSize = 30

func (p *picture) pool(participant *bpmn.Participant, s bpmn.Shape) {
	box := s.Bounds
	p.rect(box, 0, 0, outline)
	if blackBox := !p.hasNodes[participant.Process]; blackBox {
		p.paragraph(middle(box), participant.Name, box.Width-2*padding)
		return
	}
	if !s.Vertical {
		x := box.X + headerSize
		p.path([]bpmn.Point{{X: x, Y: box.Y}, {X: x, Y: box.Y + box.Height}}, openPath, detail)
	}
	p.header(participant.Name, s)
}

func (p *picture) lane(lane *bpmn.Element, s bpmn.Shape) {
	p.rect(s.Bounds, 0, 0, pen{width: faintLine})
	p.header(lane.Name, s)
}

// header sets a name upright along the left side, or across the top of a vertical pool or lane.
func (p *picture) header(name string, s bpmn.Shape) {
	box := s.Bounds
	if s.Vertical {
		p.paragraph(bpmn.Point{X: middle(box).X, Y: box.Y + headerSize/2}, name, box.Width-2*padding)
		return
	}
	lines := metrics.Wrap(name, box.Height-padding)
	for i, line := range lines {
		// The lines stand closer than usual, so that two fit well in the strip.
		x := box.X + headerSize/2 + fromMiddle(i, len(lines))*metrics.FontSize
		p.text(bpmn.Point{X: x, Y: middle(box).Y}, line, upright)
	}
}
