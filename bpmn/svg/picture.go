package svg

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// picture is a diagram with the elements that it draws. Its maps are by id.
type picture struct {
	canvas
	*bpmn.Diagram
	halt          *halt.Point
	title         string
	nodes         map[string]*bpmn.Node
	participants  map[string]*bpmn.Participant
	lanes         map[string]*bpmn.Element
	notes         map[string]*bpmn.Element
	sequenceFlows map[string]*bpmn.Flow
	messageFlows  map[string]*bpmn.Flow
	messageNames  map[string]string
	// bands holds the bands of each activity.
	bands map[string][]bpmn.Shape
	// hasNodes marks the processes whose pools are not black boxes.
	hasNodes map[string]bool
	// isArtifact marks the groups and associations that are drawn.
	isArtifact map[string]bool
}

func newPicture(stop *halt.Point, doc *bpmn.Document, d *bpmn.Diagram) *picture {
	p := &picture{
		Diagram:       d,
		nodes:         map[string]*bpmn.Node{},
		participants:  map[string]*bpmn.Participant{},
		lanes:         map[string]*bpmn.Element{},
		notes:         map[string]*bpmn.Element{},
		sequenceFlows: map[string]*bpmn.Flow{},
		messageFlows:  map[string]*bpmn.Flow{},
		messageNames:  map[string]string{},
		bands:         map[string][]bpmn.Shape{},
		hasNodes:      map[string]bool{},
		isArtifact:    map[string]bool{},
	}
	for _, c := range slices.Concat(doc.Collaborations, doc.Choreographies) {
		p.index(&c.Graph)
		if c.ID == d.Element {
			p.title = c.Name
		}
		for _, participant := range c.Participants {
			p.participants[participant.ID] = participant
		}
		for _, f := range c.MessageFlows {
			p.messageFlows[f.ID] = f
		}
	}
	for _, process := range doc.Processes {
		p.index(&process.Graph)
		p.hasNodes[process.ID] = len(process.Nodes) > 0
	}
	for _, m := range doc.Messages {
		p.messageNames[m.ID] = m.Name
	}
	for _, s := range d.Shapes {
		if s.Activity != "" {
			p.bands[s.Activity] = append(p.bands[s.Activity], s)
		}
	}
	p.halt = stop
	return p
}

// index adds the elements of a graph, at every depth.
func (p *picture) index(top *bpmn.Graph) {
	for g := range top.Walk {
		for _, n := range g.Nodes {
			p.nodes[n.ID] = n
		}
		for _, f := range g.Flows {
			p.sequenceFlows[f.ID] = f
		}
		for _, lane := range g.Lanes {
			p.lanes[lane.ID] = lane
		}
		for _, group := range g.Groups {
			p.isArtifact[group.ID] = true
		}
		// One with no node at either end may join things that are not drawn, such as data objects.
		for _, a := range g.Associations {
			p.isArtifact[a.ID] = p.nodes[a.Source] != nil || p.nodes[a.Target] != nil
		}
		for _, note := range g.Notes {
			p.notes[note.ID] = note
		}
	}
}

// draw draws the shapes from the back to the front, and then the edges.
func (p *picture) draw(c canvas) {
	p.canvas = c
	shapes := slices.Clone(p.Shapes)
	slices.SortStableFunc(shapes, func(x, y bpmn.Shape) int { return cmp.Compare(p.depth(y), p.depth(x)) })
	for _, s := range shapes {
		p.halt.Check()
		p.shape(s)
	}
	for _, e := range p.Edges {
		p.halt.Check()
		p.edge(e)
	}
}

// depth is how far back a shape lies, so that nothing hides what lies in it or on it. Boundary events are in front,
// then come the nodes without content, and then pools, sub-processes and the rest, the largest at the back.
func (p *picture) depth(s bpmn.Shape) float64 {
	switch n := p.nodes[s.Element]; {
	case n != nil && n.Kind == bpmn.BoundaryEvent:
		return 0
	case n != nil && len(n.Nodes) == 0 && !isOpen(n, s):
		return 1
	}
	return 2 + s.Bounds.Width*s.Bounds.Height
}

// shape draws a shape, unless it is for something that the model leaves out.
func (p *picture) shape(s bpmn.Shape) {
	id := s.Element
	switch n, participant, lane, note := p.nodes[id], p.participants[id], p.lanes[id], p.notes[id]; {
	case s.Activity != "": // a band is drawn with its activity
	case n != nil:
		p.group(&n.Element, "node", func() { p.node(n, s) })
	case participant != nil:
		p.group(&participant.Element, "pool", func() { p.pool(participant, s) })
	case lane != nil:
		p.group(lane, "lane", func() { p.lane(lane, s) })
	case p.isArtifact[id]:
		p.rect(s.Bounds, cornerRadius, cornerRadius, artifact)
	case note != nil:
		p.group(note, "note", func() { p.note(note.Name, s.Bounds) })
	}
}

func (p *picture) node(n *bpmn.Node, s bpmn.Shape) {
	bottom := bpmn.Point{X: middle(s.Bounds).X, Y: s.Bounds.Y + s.Bounds.Height}
	switch {
	case n.Kind.IsEvent():
		p.event(n, s.Bounds)
		p.label(n.Name, s.Label, bottom)
	case n.Kind.IsGateway():
		p.gateway(n, s.Bounds)
		p.label(n.Name, s.Label, bottom)
	default:
		p.activity(n, s)
	}
}

func (p *picture) edge(e bpmn.Edge) {
	if f := cmp.Or(p.sequenceFlows[e.Element], p.messageFlows[e.Element]); f != nil && len(e.Points) > 1 {
		p.group(&f.Element, "flow", func() { p.flow(f, e) })
	} else if p.isArtifact[e.Element] {
		p.path(e.Points, openPath, artifact)
	}
}
