// Package touch finds what the loose ends of flows are drawn at.
//
// A modeller who drops an arrow just short of a step sees it connected, while the file says that it leads nowhere.
// An end is taken to touch the one step that lies within reach of its point and that the flow may join, or else, for a
// message flow, the one such pool. Where that leaves a choice, the end stays loose. The document is never changed.
package touch

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// Contact is a flow of which a loose end touches something.
type Contact struct {
	// Seen is a copy of the flow, with the ids of what it touches.
	Seen *bpmn.Flow
	// AtSource and AtTarget tell which ends were loose and touch something.
	AtSource, AtTarget bool
	// Home is the process or choreography that a sequence flow is drawn in, which need not be the one that lists it.
	Home *bpmn.Graph
}

// Contacts is keyed by the flows of the document.
type Contacts map[*bpmn.Flow]Contact

// Seen returns the flow with the ends that it appears to have.
func (c Contacts) Seen(f *bpmn.Flow) *bpmn.Flow {
	if contact, touches := c[f]; touches {
		return contact.Seen
	}
	return f
}

// SequenceFlows adds the contacts of all sequence flows in the document.
func (c Contacts) SequenceFlows(stop *halt.Point, doc *bpmn.Document) {
	if len(doc.Diagrams) == 0 {
		return
	}
	d := newDrawing(stop, doc)
	isLoose := func(id string) bool { return d.parts[id] == nil }
	for _, root := range d.roots {
		for content := range root.Walk {
			for _, f := range content.Flows {
				c.add(d, f, isLoose, sequenceFlow{})
			}
		}
	}
}

// MessageFlows adds the contacts of a collaboration's message flows. isLoose tells the ids that stand for nothing,
// which the document alone cannot, since a flow may end in another file.
func (c Contacts) MessageFlows(
	stop *halt.Point, doc *bpmn.Document, collaboration *bpmn.Collaboration, isLoose func(id string) bool,
) {
	if len(doc.Diagrams) == 0 {
		return
	}
	d := newDrawing(stop, doc)
	for _, f := range collaboration.MessageFlows {
		c.add(d, f, isLoose, messageFlow{collaboration: collaboration})
	}
}

func (c Contacts) add(d *drawing, f *bpmn.Flow, isLoose func(id string) bool, kind flowKind) {
	d.halt.Check()
	if !isLoose(f.Source) && !isLoose(f.Target) {
		return
	}
	contact := Contact{Seen: new(*f)}
	source, target := d.parts[f.Source], d.parts[f.Target]
	if isLoose(f.Source) {
		if source = d.touched(f, end{kind: kind, other: target}); source != nil {
			contact.Seen.Source = source.id
			contact.AtSource = true
		}
	}
	if isLoose(f.Target) {
		if target = d.touched(f, end{kind: kind, isTarget: true, other: source}); target != nil {
			contact.Seen.Target = target.id
			contact.AtTarget = true
		}
	}
	switch {
	case contact.AtSource:
		contact.Home = source.root
	case contact.AtTarget:
		contact.Home = target.root
	default:
		return
	}
	c[f] = contact
}

// end is a loose end. other is what the flow has at its other end, or nil.
type end struct {
	kind     flowKind
	isTarget bool
	other    *part
}

// flowKind holds the rules in which sequence flows and message flows differ.
type flowKind interface {
	// mayJoin tells whether a flow may have the part at one end, and other, which may be nil, at the other.
	mayJoin(p, other *part) bool
	// mayEnter tells whether the standard lets a flow lead to the boundary event, and mayLeave whether out of one.
	mayEnter(event *bpmn.Node) bool
	mayLeave() bool
}

type sequenceFlow struct{}

func (sequenceFlow) mayJoin(p, other *part) bool {
	return p.node != nil && (other == nil || other.scope == p.scope)
}

func (sequenceFlow) mayEnter(*bpmn.Node) bool { return false }

func (sequenceFlow) mayLeave() bool { return true }

type messageFlow struct{ collaboration *bpmn.Collaboration }

func (m messageFlow) mayJoin(p, other *part) bool {
	if p.node == nil && p.collaboration != m.collaboration {
		return false
	}
	return other == nil || other != p && (p.root == nil || p.root != other.root)
}

func (messageFlow) mayEnter(event *bpmn.Node) bool { return event.Has(bpmn.OnMessage) }

func (messageFlow) mayLeave() bool { return false }

// touched is the one part that the end touches in the planes that draw the flow, or nil.
func (d *drawing) touched(f *bpmn.Flow, e end) *part {
	var found []*part
	for _, l := range d.lines[f.ID] {
		d.halt.Check()
		for _, near := range e.candidates(l) {
			if !slices.Contains(found, near.part) {
				found = append(found, near.part)
			}
			if len(found) > 1 {
				return nil
			}
		}
	}
	if len(found) == 0 {
		return nil
	}
	return found[0]
}

// candidates lists the steps that the end may mean, or else the pools.
func (e end) candidates(l line) []figure {
	point := l.points[0]
	if e.isTarget {
		point = l.points[len(l.points)-1]
	}
	var steps, pools []figure
	near := map[*part]figure{}
	for _, f := range l.figures {
		switch {
		case !f.reaches(point) || !e.kind.mayJoin(f.part, e.other) || e.isStub(l, f):
		case f.hidden && (e.other == nil || e.other.scope != f.scope):
		case f.node == nil:
			pools = append(pools, f)
		default:
			steps = append(steps, f)
			near[f.part] = f
		}
	}
	if len(steps) == 0 {
		return pools
	}
	// A boundary event overlaps its activity, and a step may lie close to the border of its sub-process.
	beaten := map[*part]bool{}
	for _, inner := range steps {
		outer, isNear := near[inner.carrier]
		switch {
		case !isNear:
		case e.suits(inner.node) && inner.distance(point) <= outer.distance(point):
			beaten[outer.part] = true
		default:
			beaten[inner.part] = true
		}
	}
	return slices.DeleteFunc(steps, func(f figure) bool { return beaten[f.part] })
}

// suits is false for a boundary event at which the standard allows no such end.
func (e end) suits(n *bpmn.Node) bool {
	switch {
	case n.Kind != bpmn.BoundaryEvent:
		return true
	case e.isTarget:
		return e.kind.mayEnter(n)
	}
	return e.kind.mayLeave()
}

// isStub tells whether the end is near the figure only because the line never gets away from it. A flow may lead back
// to its own step, but then it is drawn as a loop: out of reach, and back.
func (e end) isStub(l line, f figure) bool {
	leaves := slices.ContainsFunc(l.points, func(p bpmn.Point) bool { return !f.reaches(p) })
	if e.other == f.part {
		return !leaves || !f.reaches(l.points[0]) || !f.reaches(l.points[len(l.points)-1])
	}
	return e.other == nil && !leaves
}
