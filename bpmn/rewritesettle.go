package bpmn

import (
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
)

// change is a document as it was read, and as it is to be read after the edits.
type change struct {
	old, wanted *inventory
	// gone holds the ids that leave the file, also those of parts that the model does not hold.
	gone IDs
}

// settle completes a copy of after with what follows from its differences.
func settle(stop *halt.Point, before, after *Document) *change {
	c := &change{old: inventoryOf(before), wanted: inventoryOf(copyDocument(after)), gone: IDs{}}
	for _, e := range c.wanted.elements {
		stop.Check()
		if old := c.old.byID[e.ID]; old == nil || old.Name != e.Name {
			e.Name = norm.NFC.String(collapse(e.Name))
		}
	}
	for _, f := range c.wanted.flows {
		c.settleFlow(f)
	}
	for _, n := range c.wanted.nodes {
		if old, kept := c.old.node[n.ID]; kept {
			c.settleNode(old.Node, n.Node)
		}
	}
	c.findGone(stop)
	c.settleAssociations()
	c.settleDiagrams()
	c.wanted = inventoryOf(c.wanted.Document)
	return c
}

func copyDocument(d *Document) *Document {
	copyCollaboration := func(c *Collaboration) {
		copyGraph(&c.Graph)
		c.Participants = copies(c.Participants, nil)
		c.MessageFlows = copies(c.MessageFlows, nil)
	}
	copied := *d
	copied.Messages = copies(d.Messages, nil)
	copied.Collaborations = copies(d.Collaborations, copyCollaboration)
	copied.Choreographies = copies(d.Choreographies, copyCollaboration)
	copied.Processes = copies(d.Processes, func(p *Process) { copyGraph(&p.Graph) })
	copied.Diagrams = copies(d.Diagrams, func(d *Diagram) {
		d.Shapes = slices.Clone(d.Shapes)
		d.Edges = slices.Clone(d.Edges)
	})
	return &copied
}

func copyGraph(g *Graph) {
	g.Nodes = copies(g.Nodes, func(n *Node) { copyGraph(&n.Graph) })
	g.Flows = copies(g.Flows, nil)
	g.Associations = copies(g.Associations, nil)
}

// copies copies each value of a list. If deepen is given, it copies what a copy points to.
func copies[T any](list []*T, deepen func(*T)) []*T {
	copied := make([]*T, len(list))
	for i, value := range list {
		copied[i] = new(*value)
		if deepen != nil {
			deepen(copied[i])
		}
	}
	return copied
}

// shed clears a value that has been left as it was, though its element can no longer have it. A value that was set on
// purpose stays, and makes the rewriting fail.
func shed[T comparable](value *T, old T, allowed bool) {
	if !allowed && *value == old {
		var none T
		*value = none
	}
}

func (c *change) settleFlow(f heldFlow) {
	old, kept := c.old.flow[f.ID]
	if kept && old.isMessage != f.isMessage {
		shed(&f.Conditional, old.Conditional, !f.isMessage)
		shed(&f.Message, old.Message, f.isMessage)
	}
	if kept {
		shed(&f.Condition, old.Condition, f.Conditional)
	}
	f.Condition = collapse(f.Condition)
}

func (c *change) settleNode(old, n *Node) {
	leaves := func(v *inventory) bool {
		f, exists := v.flow[old.Default]
		return exists && !f.isMessage && f.Source == n.ID
	}
	shed(&n.Default, old.Default, leaves(c.wanted) || !leaves(c.old))
	if n.Kind != old.Kind {
		shedForKind(old, n)
	}
	if n.Kind != old.Kind || old.Has(OnMessage) {
		shed(&n.Message, old.Message, mayHave(n.Kind, "messageRef") || n.Has(OnMessage))
	}
	if n.Loop != old.Loop {
		shed(&n.LoopMaximum, old.LoopMaximum, n.Loop == Repeat || n.Loop == While)
		shed(&n.Cardinality, old.Cardinality, n.Loop.Multiple())
		shed(&n.EndsEarly, old.EndsEarly, n.Loop.Multiple())
	}
}

func shedForKind(old, n *Node) {
	may := func(names ...string) bool {
		return slices.ContainsFunc(names, func(name string) bool { return mayHave(n.Kind, name) })
	}
	shed(&n.Default, old.Default, may("default"))
	shed(&n.Host, old.Host, may("attachedToRef"))
	shed(&n.Calls, old.Calls, may("calledElement"))
	shed(&n.Continues, old.Continues, may("cancelActivity", "isInterrupting"))
	shed(&n.Handler, old.Handler, may("triggeredByEvent"))
	shed(&n.Compensates, old.Compensates, may("isForCompensation"))
	shed(&n.Instantiates, old.Instantiates, may("instantiate"))
	shed(&n.AwaitsAll, old.AwaitsAll, may("parallelMultiple", "eventGatewayType"))
	shed(&n.StartQuantity, old.StartQuantity, may("startQuantity"))
	shed(&n.CompletionQuantity, old.CompletionQuantity, may("completionQuantity"))
	shed(&n.Loop, old.Loop, may("standardLoopCharacteristics"))
	if !n.Kind.IsEvent() && slices.Equal(n.Triggers, old.Triggers) {
		n.Triggers = nil
	}
}

// findGone collects the ids in the XML that is removed, such as those of an event's data associations.
func (c *change) findGone(stop *halt.Point) {
	for _, e := range c.old.elements {
		stop.Check()
		if c.wanted.byID[e.ID] == nil && !c.gone[e.ID] {
			c.gone[e.ID] = true
			usedIDs(e.xml, c.gone)
		}
	}
	for _, n := range c.wanted.nodes {
		if old, kept := c.old.node[n.ID]; kept && old.Kind != n.Kind {
			for _, child := range misfits(old.xml, n.Kind) {
				usedIDs(child, c.gone)
			}
		}
	}
	// A flow may have left a sub-process that is removed, and a vendor's extension may repeat any id.
	for _, e := range c.wanted.elements {
		delete(c.gone, e.ID)
	}
	for _, g := range c.wanted.graphs {
		for _, e := range slices.Concat(g.Lanes, g.Notes, g.Groups) {
			delete(c.gone, e.ID)
		}
	}
}

// settleDiagrams drops the drawing of what is gone.
func (c *change) settleDiagrams() {
	c.wanted.Diagrams = slices.DeleteFunc(c.wanted.Diagrams, func(d *Diagram) bool { return c.gone[d.Element] })
	for _, d := range c.wanted.Diagrams {
		d.Shapes = slices.DeleteFunc(d.Shapes, func(s Shape) bool { return c.gone[s.Element] })
		d.Edges = slices.DeleteFunc(d.Edges, func(e Edge) bool { return c.gone[e.Element] })
	}
}
