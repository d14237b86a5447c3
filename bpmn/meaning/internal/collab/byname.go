package collab

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// topic is the nodes that send one message and those that await it.
type topic struct{ throws, catches []Endpoint }

// topicsOf groups nodes by their messages, in the order in which those first occur.
func topicsOf(ends []Endpoint) []*topic {
	var all []*topic
	byKey := map[string]*topic{}
	of := func(key string) *topic {
		if byKey[key] == nil {
			byKey[key] = &topic{}
			all = append(all, byKey[key])
		}
		return byKey[key]
	}
	for _, e := range ends {
		if key := e.Node.Sends.Key(); key != "" {
			of(key).throws = append(of(key).throws, e)
		}
		if key := e.Node.Awaits.Key(); key != "" {
			of(key).catches = append(of(key).catches, e)
		}
	}
	return all
}

// joiner adds the flows that engines imply: from each throw to the catches of its message's name.
//
// What is drawn comes first. A throw with a flow sends only where that leads, and two nodes that both have flows are
// never joined. A flow to a black box gives way only to a partner in another file, which the box then stands for.
type joiner struct {
	*Collaboration
	log *diag.Log
	// out and in list the drawn flows at each node.
	out, in map[*flow.Node][]*MessageFlow
	added   []*MessageFlow
	// replaced holds the flows to and from black boxes that have given way.
	replaced map[*MessageFlow]bool
	// uncaught lists the throws without a flow whose message no pool awaits.
	uncaught []Endpoint
}

// joinByName returns the flows with those that the names of messages imply, and reports what cannot be joined.
func joinByName(c *Collaboration, flows []*MessageFlow) []*MessageFlow {
	flows = attachHalves(flows)
	j := &joiner{
		Collaboration: c, log: &c.SourceMap.Log, replaced: map[*MessageFlow]bool{},
		out: map[*flow.Node][]*MessageFlow{}, in: map[*flow.Node][]*MessageFlow{},
	}
	for _, f := range flows {
		j.out[f.From.Node] = append(j.out[f.From.Node], f)
		j.in[f.To.Node] = append(j.in[f.To.Node], f)
		j.compareEnds(f)
	}
	var ends []Endpoint
	for _, p := range c.Pools {
		for n := range p.Nodes {
			if (n.SendsMessage() || n.AwaitsMessage()) && !j.goesAgainstItsKind(n) {
				ends = append(ends, Endpoint{Pool: p, Node: n})
			}
		}
	}
	for _, t := range topicsOf(ends) {
		j.joinTopic(t)
	}
	j.reportUnsent(ends)
	return append(collect.Filter(flows, func(f *MessageFlow) bool { return !j.replaced[f] }), j.added...)
}

// goesAgainstItsKind tells a throw whose only flows come in, and a catch whose only flows go out.
func (j *joiner) goesAgainstItsKind(n *flow.Node) bool {
	sends, receives := len(j.out[n]) > 0, len(j.in[n]) > 0
	return n.IsSender() && receives && !sends || n.IsReceiver() && sends && !receives
}

func (j *joiner) joinTopic(t *topic) {
	var routes []Route
	senders := map[Route][]Endpoint{}
	for _, throw := range t.throws {
		for _, to := range j.destinations(throw, t.catches) {
			route := Route{From: throw.Pool, To: to}
			if senders[route] == nil {
				routes = append(routes, route)
			}
			senders[route] = append(senders[route], throw)
		}
	}
	for _, route := range routes {
		throws := senders[route]
		j.joinRoute(route, throws, collect.Filter(t.catches, func(catch Endpoint) bool {
			return catch.Pool == route.To && j.hears(catch, throws[0])
		}))
	}
}

// destinations lists the pools to which a throw sends. Without a flow, that is one at most.
func (j *joiner) destinations(throw Endpoint, catches []Endpoint) (pools []*Pool) {
	j.Halt.Check()
	drawn := j.out[throw.Node]
	for _, f := range drawn {
		if !f.To.Pool.BlackBox {
			pools = collect.AppendNew(pools, f.To.Pool)
		}
	}
	if len(pools) > 0 || len(drawn) > 1 {
		return pools
	}
	addressee := j.index.setting.wireOf(throw.Node).To
	var own, others []Endpoint
	for _, catch := range catches {
		switch {
		case !j.hears(catch, throw), addressee != "" && !catch.Pool.answersTo(addressee):
		case len(drawn) > 0 && catch.Node.Owner.Doc == throw.Node.Owner.Doc:
		case catch.Pool == throw.Pool:
			own = append(own, catch)
		default:
			others = append(others, catch)
			pools = collect.AppendNew(pools, catch.Pool)
		}
	}
	switch {
	case len(pools) == 1:
		j.reportOwnCatchToo(throw, own, pools[0])
		return pools
	case len(pools) > 1:
		j.reportSeveralCatchers(throw, others, pools)
	case len(drawn) > 0:
	default:
		j.reportNoCatcher(throw, own, catches)
	}
	return nil
}

// hears tells whether a catch can get its message from a throw.
func (j *joiner) hears(catch, throw Endpoint) bool {
	if isPassedOver(catch) {
		return false
	}
	return j.boxFlowInto(catch) == nil || catch.Node.Owner.Doc != throw.Node.Owner.Doc
}

// isPassedOver tells a start event of a called process at which no call enters it.
func isPassedOver(catch Endpoint) bool {
	n := catch.Node
	if n.Owner == catch.Pool.Graph || n.Parent != nil || len(n.In) > 0 {
		return false
	}
	starts, _ := flow.Starts(n.Owner.Top)
	return slices.Contains(starts, n) && !slices.Contains(flow.CalledStarts(starts), n)
}

// boxFlowInto is the catch's only flow, if that comes from a black box.
func (j *joiner) boxFlowInto(catch Endpoint) *MessageFlow {
	if drawn := j.in[catch.Node]; len(drawn) == 1 && drawn[0].From.Pool.BlackBox {
		return drawn[0]
	}
	return nil
}

// joinRoute joins the throws of one pool to the catches of another. Flows of one name are one message, so a flow for
// each node is enough, and not one for each pair.
func (j *joiner) joinRoute(route Route, throws, catches []Endpoint) {
	j.Halt.Check()
	if len(catches) == 0 {
		return
	}
	freeThrows := collect.Filter(throws, func(e Endpoint) bool { return j.giveWay(j.out[e.Node], route.To) })
	freeCatches := collect.Filter(catches, func(e Endpoint) bool { return j.giveWay(j.in[e.Node], route.From) })
	drawn := j.drawnBetween(route, throws, catches)
	joins := len(freeThrows)+len(freeCatches) > 0
	label := commonLabel(drawn, throws[0], catches[0])
	for _, f := range drawn {
		if f.Name == "" && (joins || f.From.modelledElsewhere || f.To.modelledElsewhere) {
			f.borrowName(label)
		}
	}
	if !joins {
		return
	}
	add := func(from, to Endpoint, name string) {
		j.added = append(j.added, &MessageFlow{Ref: Ref{Doc: from.Node.Owner.Doc}, From: from, To: to, Name: name})
	}
	for _, throw := range freeThrows {
		add(throw, catches[0], label)
	}
	if len(freeThrows) > 0 {
		for _, catch := range catches[1:] {
			add(freeThrows[0], catch, label)
		}
	}
	for _, f := range drawn {
		for _, catch := range freeCatches {
			j.Halt.Check()
			if f.From.Node != nil {
				add(f.From, catch, f.Name)
			}
		}
	}
	j.reportJoined(append(freeThrows, throws...), append(freeCatches, catches...))
}

// giveWay tells whether a node with these flows is free to be joined to the partner. If its only flow is to or from a
// black box, that is dropped.
func (j *joiner) giveWay(drawn []*MessageFlow, partner *Pool) bool {
	if len(drawn) != 1 {
		return len(drawn) == 0
	}
	f := drawn[0]
	box := collect.Find([]*Pool{f.From.Pool, f.To.Pool}, func(p *Pool) bool { return p.BlackBox })
	if box != nil && !j.replaced[f] {
		j.replaced[f] = true
		j.log.Add(diag.Assumption, f.Origin,
			"In the flow from %s to %s, the black box is taken to stand for %s, which has a step for that message.",
			f.From.describe(), f.To.describe(), partner.Role)
	}
	return box != nil
}

// drawnBetween lists the flows on a route that are drawn at the nodes of one message, and at no node of another.
func (j *joiner) drawnBetween(route Route, throws, catches []Endpoint) (drawn []*MessageFlow) {
	seen := map[*MessageFlow]bool{}
	add := func(flows []*MessageFlow) {
		for _, f := range flows {
			if f.route() == route && !seen[f] && !f.endsDisagree() {
				seen[f] = true
				drawn = append(drawn, f)
			}
		}
	}
	for _, throw := range throws {
		add(j.out[throw.Node])
	}
	for _, catch := range catches {
		add(j.in[catch.Node])
	}
	return drawn
}

// commonLabel is the name on which the drawn flows of a message agree, or else the message's own, or else a step's.
func commonLabel(drawn []*MessageFlow, throw, catch Endpoint) string {
	named := collect.Filter(drawn, func(f *MessageFlow) bool { return f.Name != "" })
	if len(named) > 0 && collect.All(named, func(f *MessageFlow) bool { return names.Same(f.Name, named[0].Name) }) {
		return named[0].Name
	}
	return cmp.Or(catch.Node.Awaits.Name, throw.Node.Sends.Name, standIn(throw, catch))
}

// standIn labels a message without a name. A step's name alone may be that of another message too.
func standIn(throw, catch Endpoint) string {
	if step := cmp.Or(throw.Node.Origin.Name, catch.Node.Origin.Name); step != "" {
		return step + " (" + catch.Node.Message + ")"
	}
	return catch.Node.Message
}

// attachHalves moves the end of a flow from the border of a pool that another file models to the nodes of the flow's
// name, with a copy of the flow for each. Such a process may have no flows at all, only events with names.
func attachHalves(flows []*MessageFlow) []*MessageFlow {
	connected := map[*flow.Node]bool{}
	for _, f := range flows {
		connected[f.From.Node] = true
		connected[f.To.Node] = true
	}
	var copies []*MessageFlow
	attach := func(f *MessageFlow, end *Endpoint, suits func(*flow.Node) bool) {
		if !end.modelledElsewhere || f.Name == "" {
			return
		}
		for _, n := range end.Pool.Graph.Nodes {
			n.Owner.Halt.Check()
			if !connected[n] && suits(n) && names.Same(cmp.Or(n.MessageName(), n.Name), f.Name) {
				*end = Endpoint{Pool: end.Pool, Node: n}
				copies = append(copies, new(*f))
			}
		}
	}
	for _, f := range flows {
		attach(f, &f.From, func(n *flow.Node) bool { return n.IsSender() || n.SendsMessage() })
		attach(f, &f.To, func(n *flow.Node) bool { return n.IsReceiver() || n.AwaitsMessage() })
	}
	return append(flows, copies...)
}
