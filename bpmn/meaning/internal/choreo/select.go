package choreo

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// Select lists the choreographies of a file that stand by themselves: those that no other calls, and of these the
// ones with tasks. No criterion leaves the list empty.
func Select(doc *bpmn.Document) []*bpmn.Collaboration {
	called := map[string]bool{}
	for _, c := range doc.Choreographies {
		for n := range c.AllNodes {
			if callee := calleeOf(doc, n); callee != nil && callee != c {
				called[callee.ID] = true
			}
		}
	}
	found := doc.Choreographies
	prefer := func(wanted func(*bpmn.Collaboration) bool) {
		if kept := collect.Filter(found, wanted); len(kept) > 0 {
			found = kept
		}
	}
	prefer(func(c *bpmn.Collaboration) bool { return len(c.Nodes) > 0 })
	prefer(func(c *bpmn.Collaboration) bool { return !called[c.ID] })
	prefer(func(c *bpmn.Collaboration) bool {
		return slices.ContainsFunc(c.Nodes, func(n *bpmn.Node) bool { return n.Kind.HasBands() })
	})
	return found
}

// calleeOf finds the choreography that a node runs. Eclipse keeps the content of a collapsed sub-choreography in a
// choreography of the same name.
func calleeOf(doc *bpmn.Document, n *bpmn.Node) *bpmn.Collaboration {
	collapsed := n.Kind == bpmn.SubChoreography && len(n.Nodes) == 0 && n.Name != ""
	return collect.Find(doc.Choreographies, func(c *bpmn.Collaboration) bool {
		return c.ID == n.Calls || collapsed && names.Same(n.Name, c.Name)
	})
}
