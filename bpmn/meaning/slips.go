package meaning

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// review remarks on the slips in a chart, and on the constructs that are only approximated. talks tells whether a
// node has messages.
func (c *chart) review(cast *Cast, talks func(*node) bool) {
	explained := map[*node]bool{}
	for _, l := range c.broken {
		c.brokenLink(cast, l)
		explained[l.to] = true
	}
	for _, n := range c.all {
		unstarted := n.rank == 0 && (n.parent == nil || n.parent.rank > 0) && !n.compensation() && !n.Has(bpmn.OnCompensate)
		if unstarted && !explained[n] && len(n.in) == 0 && n.host == nil {
			unconnected(cast, n, talks)
		}
		if n.rank > 0 || n.compensation() {
			approximate(cast, n, talks)
		}
	}
	c.looseEnds(cast)
	if alternatives, sources := starts(c.top); len(alternatives)+len(sources) == 0 {
		if at := slices.IndexFunc(c.top, func(n *node) bool { return len(n.in) > 0 }); at >= 0 {
			cast.remark(Approximation, c.top[at].origin, "Nothing starts the flow round %s: there is no start event, and every step has an incoming flow. It never runs.",
				Describe(c.top[at].origin)).Severs = severed(c.top[at])
		}
	} else if len(sources) == 1 {
		cast.remark(Assumption, sources[0].origin, "There is no start event, so %s is taken to start.", Describe(sources[0].origin))
	} else if len(sources) > 1 {
		remark := cast.remark(Assumption, sources[0].origin, "There is no start event, so %s and %d more without an incoming flow all start together.",
			Describe(sources[0].origin), len(sources)-1)
		for _, n := range sources[1:] {
			remark.At = append(remark.At, n.origin)
		}
	}
}

// looseEnds makes one remark on all paths that stop without an end event.
func (c *chart) looseEnds(cast *Cast) {
	var remark *Remark
	for _, n := range c.top {
		if n.rank == 0 || len(n.out) > 0 || n.Kind == bpmn.EndEvent || n.Handler {
			continue
		}
		if remark == nil {
			remark = cast.remark(Assumption, n.origin, "%s has no outgoing sequence flow and is no end event. The path is taken to end there.", Describe(n.origin))
		} else {
			remark.At = append(remark.At, n.origin)
		}
	}
}

func (c *chart) brokenLink(cast *Cast, l *link) {
	origin := originOf(c.doc.File, "sequence flow", &l.Element)
	var remark *Remark
	switch {
	case l.from != nil && l.from.ID == l.ID:
		remark = cast.remark(BrokenFlow, l.from.origin, "The link at %s has no catching link event of its name. The path ends there.", Describe(l.from.origin))
	case l.from == nil && l.to == nil:
		remark = cast.remark(BrokenFlow, origin, "%s is connected at neither end. Connect or delete it.", Describe(origin))
	case l.to == nil:
		remark = cast.remark(BrokenFlow, origin, "The sequence flow out of %s leads to no step of this process, so the path ends there. Connect its end.", Describe(l.from.origin))
	case l.from == nil:
		remark = cast.remark(BrokenFlow, origin, "The sequence flow into %s comes from no step of this process, so nothing arrives by it. Connect its start.", Describe(l.to.origin))
	default:
		remark = cast.remark(BrokenFlow, origin, "The sequence flow from %s to %s crosses the border of a sub-process, so nothing passes. Connect it to the sub-process itself.",
			Describe(l.from.origin), Describe(l.to.origin))
	}
	if l.to != nil {
		remark.Severs = severed(l.to)
	} else if l.from != nil {
		remark.Severs = []string{l.from.ID}
		for _, n := range c.all {
			if n.rank == 0 {
				remark.Severs = append(remark.Severs, n.ID)
			}
		}
	}
}

// severed lists the unreachable nodes from n on, and the nodes where they would have joined the rest.
func severed(n *node) []string {
	var lost []string
	for _, after := range n.downstream(func(next *node) bool { return next.rank == 0 }) {
		for inner := range after.within {
			lost = append(lost, inner.ID)
		}
		for _, next := range after.next() {
			lost = append(lost, next.ID)
		}
	}
	return lost
}

func unconnected(cast *Cast, n *node, talks func(*node) bool) {
	rule, why := Assumption, "has no incoming sequence flow"
	for _, after := range n.downstream(func(*node) bool { return true }) {
		if holds(after, talks) {
			rule = Approximation
		}
	}
	if n.Kind == bpmn.BoundaryEvent {
		why = "is attached to no activity"
	}
	cast.remark(rule, n.origin, "%s %s, so it is taken never to happen. Connect it if it should.", Describe(n.origin), why).Severs = severed(n)
}

// holds tells whether the node, or one that it runs, has the property.
func holds(n *node, property func(*node) bool) bool {
	return !n.walk(func(inner *node) bool { return !property(inner) })
}

func approximate(cast *Cast, n *node, talks func(*node) bool) {
	say := func(text string) *Remark {
		return cast.remark(Approximation, n.origin, "%s %s", Describe(n.origin), text)
	}
	if n.Loop.Multiple() {
		say("runs several times over (multi-instance). One instance is analysed.")
	}
	switch {
	case n.compensation():
		say("compensates other work. Compensation is taken never to run.").Severs = severed(n)
	case n.throws() && n.Has(bpmn.OnCompensate):
		say("asks for compensation. It is taken to pass without running any.")
	case n.Kind == bpmn.Complex:
		say("has a rule that is not evaluated. It is taken as an inclusive gateway.")
	case n.Kind == bpmn.AdHocSubProcess:
		say("is taken to run each of its activities at most once, in any order.")
	case n.Handler && n.continues() && holds(n, talks):
		say("does not interrupt, so several may run at once. They are taken to run one after another.")
	case n.Kind.HasBands() && n.Kind != bpmn.ChoreographyTask && len(n.inner()) == 0:
		say("has no content in this file. It is taken as a step without messages.")
	case len(n.optional()) > maxOptional:
		say("has too many optional branches to try every combination. It is taken to follow one of them, or all.")
	}
}

// continues tells whether an event sub-process leaves its surroundings running.
func (n *node) continues() bool {
	return slices.ContainsFunc(n.children, func(c *node) bool { return c.Kind == bpmn.StartEvent && c.Continues })
}
