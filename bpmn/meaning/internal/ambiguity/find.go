package ambiguity

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
)

// Find lists the open points of a collaboration, those nearest the start first.
func Find(c *collab.Collaboration) []Ambiguity {
	messages := c.Messages(Reading{}.Unites)
	found := fans(messages.All)
	layout := &layout{collaboration: c}
	for _, p := range c.Pools {
		for n := range p.Nodes {
			in, out := messages.In[n], messages.Out[n]
			if !n.Reachable() || len(in) == 0 {
				continue
			}
			if len(in) > 1 && n.Kind.IsActivity() && n.Kind != bpmn.ReceiveTask {
				found = append(found, Ambiguity{Point: Point{Question: NeedsOne, Node: n}, Weight: byDefault})
			}
			if len(out) > 0 && (n.Kind.IsActivity() || n.Kind == bpmn.ThrowEvent) {
				found = append(found, orderAt(n, slices.Concat(in, out), layout))
			}
		}
	}
	// A pool that messages start is the likelier one to answer, so its points come last and give way first.
	return collect.SortedBy(found, func(a Ambiguity) int {
		c.Halt.Check()
		if starts, _ := flow.Starts(a.Node.Owner.Top); len(starts) > 0 && len(messages.In[starts[0]]) > 0 {
			return c.NodeCount() + a.Node.Rank
		}
		return a.Node.Rank
	})
}

// fans finds the nodes with several unnamed flows to one pool, given a message for each such flow.
func fans(messages []*collab.Message) []Ambiguity {
	var found []Ambiguity
	flows := map[Point]int{}
	for _, m := range messages {
		if m.Flows[0].Name != "" {
			continue
		}
		for _, n := range m.Senders {
			fan := Point{Question: IsOneMessage, Node: n, To: m.To}
			flows[fan]++
			if flows[fan] == 2 && n.Reachable() {
				found = append(found, Ambiguity{Point: fan, Weight: byDefault})
			}
		}
	}
	return found
}

// orderAt goes by the node's kind, then by where its flows dock, and else sends first.
func orderAt(n *flow.Node, messages []*collab.Message, layout *layout) Ambiguity {
	point := Point{Question: ReceivesFirst, Node: n}
	if n.Kind == bpmn.ReceiveTask || n.IsSender() {
		return Ambiguity{Point: point, Likely: n.Kind == bpmn.ReceiveTask, Weight: byKind}
	}
	if arrivesFirst, known := layout.arrivesFirst(n, messages); known {
		return Ambiguity{Point: point, Likely: arrivesFirst, Weight: byLayout}
	}
	return Ambiguity{Point: point, Weight: byDefault}
}
