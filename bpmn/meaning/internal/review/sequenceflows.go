package review

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

func brokenSequenceFlow(log *diag.Log, g *flow.Graph, f *flow.SequenceFlow) {
	origin := g.Words.Origin(g.Doc.File, "sequence flow", &f.Element)
	var d *diag.Diagnostic
	switch {
	case f.IsJump():
		d = log.Add(diag.BrokenFlow, f.From.Origin,
			"Nothing gets past %s. Its link has no catching link event of its name. "+
				"Give both ends the same link name, in the same process or sub-process.",
			names.Describe(f.From.Origin))
	case f.Crossing != nil:
		d = f.Crossing.Report(log, origin)
	case f.From == nil && f.To == nil:
		d = log.About(diag.BrokenFlow, origin, "is connected at neither end. Connect or delete it.")
	case f.To == nil:
		d = log.Add(diag.BrokenFlow, origin,
			"The sequence flow out of %s leads to no step of this process, so the path ends there. Connect its end.",
			names.Describe(f.From.Origin))
	case f.From == nil:
		d = log.Add(diag.BrokenFlow, origin,
			"The sequence flow into %s comes from no step of this process, so nothing arrives by it. "+
				"Connect its start.",
			names.Describe(f.To.Origin))
	default:
		d = log.Add(diag.BrokenFlow, origin,
			"The sequence flow from %s to %s crosses the border of a sub-process, so nothing passes. "+
				"Connect it to the sub-process itself.",
			names.Describe(f.From.Origin), names.Describe(f.To.Origin))
	}
	switch {
	case f.To != nil:
		d.Severs = severedFrom(f.To)
	case f.From != nil:
		// The flow may have been meant for any node that nothing reaches.
		d.Severs = []string{f.From.ID}
		for _, n := range g.Nodes {
			if !n.Reachable() {
				d.Severs = append(d.Severs, n.ID)
			}
		}
	}
}

// severedFrom lists the ids of the unreachable nodes from n on, and of those where they would have joined the rest.
func severedFrom(n *flow.Node) []string {
	var ids []string
	for _, lost := range n.Downstream(func(next *flow.Node) bool { return !next.Reachable() }) {
		for inner := range lost.Subtree {
			ids = append(ids, inner.ID)
		}
		for _, next := range lost.Successors() {
			ids = append(ids, next.ID)
		}
	}
	return ids
}

// isUnconnected tells whether the node is where an unreachable part begins. What follows it or lies in it needs no
// diagnostic of its own, and compensation has another.
func isUnconnected(n *flow.Node) bool {
	if n.Reachable() || len(n.In) > 0 || n.AttachedTo != nil {
		return false
	}
	parentRuns := n.Parent == nil || n.Parent.Reachable()
	return parentRuns && !n.IsCompensation() && !n.Has(bpmn.OnCompensate)
}

// unconnectedNode is an approximation if a message depends on the node, since the verdict may then depend on it too.
func unconnectedNode(log *diag.Log, n *flow.Node, talks func(*flow.Node) bool) {
	rule := diag.Assumption
	following := n.Downstream(func(*flow.Node) bool { return true })
	if slices.ContainsFunc(following, func(after *flow.Node) bool { return after.Contains(talks) }) {
		rule = diag.Approximation
	}
	why := "has no incoming sequence flow"
	if n.Kind == bpmn.BoundaryEvent {
		why = "is attached to no activity"
	}
	d := log.About(rule, n.Origin, "%s, so it is taken never to happen. Connect it if it should.", why)
	d.Severs = severedFrom(n)
}

// missingEndEvents writes one diagnostic for all paths that stop without an end event.
func missingEndEvents(log *diag.Log, g *flow.Graph) {
	var d *diag.Diagnostic
	for _, n := range g.Top {
		switch {
		case !n.Reachable(), len(n.Out) > 0, n.Kind == bpmn.EndEvent, n.Handler:
		case d == nil:
			d = log.About(diag.Assumption, n.Origin,
				"has no outgoing sequence flow and is no end event. The path is taken to end there.")
		default:
			d.AlsoAt(n.Origin)
		}
	}
}

func missingStartEvent(log *diag.Log, g *flow.Graph) {
	switch alternatives, sources := flow.Starts(g.Top); {
	case len(alternatives) > 0:
	case len(sources) == 0:
		if n := collect.Find(g.Top, func(n *flow.Node) bool { return len(n.In) > 0 }); n != nil {
			d := log.Add(diag.Approximation, n.Origin,
				"Nothing starts the flow round %s: there is no start event, and every step has an incoming flow. "+
					"It never runs.",
				names.Describe(n.Origin))
			d.Severs = severedFrom(n)
		}
	case len(sources) == 1:
		log.Add(diag.Assumption, sources[0].Origin,
			"There is no start event, so %s is taken to start.", names.Describe(sources[0].Origin))
	default:
		d := log.Add(diag.Assumption, sources[0].Origin,
			"There is no start event, so %s and %d more without an incoming flow all start together.",
			names.Describe(sources[0].Origin), len(sources)-1)
		for _, n := range sources[1:] {
			d.AlsoAt(n.Origin)
		}
	}
}
