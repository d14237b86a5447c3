package meaning

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// wire is a message flow between two pools.
type wire struct {
	*bpmn.Flow
	doc      *bpmn.Document
	origin   *cfsm.Origin
	from, to end
	// name is the flow's, else its message's.
	name, documentation string
	// twins are further drawings of the same flow.
	twins []*wire
}

type route struct{ from, to *pool }

func (w *wire) route() route { return route{w.from.pool, w.to.pool} }

// detail counts the ends that are nodes.
func (w *wire) detail() int {
	count := 0
	for _, e := range []end{w.from, w.to} {
		if e.node != nil {
			count++
		}
	}
	return count
}

func (e end) rank() int {
	if e.node == nil {
		return 0
	}
	return e.node.rank
}

func (e end) describe() string {
	if e.node != nil {
		return Describe(e.node.origin)
	}
	return "the pool " + string(e.pool.Role)
}

func messageIndex(doc *bpmn.Document) map[string]*bpmn.Element {
	index := make(map[string]*bpmn.Element, len(doc.Messages))
	for _, m := range doc.Messages {
		index[m.ID] = m
	}
	return index
}

func (c *collaboration) wire() {
	for _, s := range c.sources {
		if s.Collaboration == nil {
			continue
		}
		messages := messageIndex(s.Document)
		for _, f := range s.Collaboration.MessageFlows {
			w := &wire{Flow: f, doc: s.Document, origin: originOf(s.File, "message flow", &f.Element), from: c.locate(s.Document, f.Source), to: c.locate(s.Document, f.Target)}
			w.name, w.documentation = w.origin.Name, f.Documentation
			if m := messages[f.Message]; m != nil {
				w.name, w.documentation = cmp.Or(w.name, nameOf(m)), cmp.Or(w.documentation, m.Documentation)
			}
			if c.sound(w) {
				c.wires = append(c.wires, w)
			}
		}
	}
	c.joinSharedMessages()
	slices.SortStableFunc(c.wires, func(x, y *wire) int {
		return cmp.Or(cmp.Compare(x.from.pool.Role, y.from.pool.Role), cmp.Compare(x.to.pool.Role, y.to.pool.Role),
			cmp.Compare(x.from.rank(), y.from.rank()), cmp.Compare(x.to.rank(), y.to.rank()), cmp.Compare(x.name, y.name))
	})
	var kept []*wire
	for start := 0; start < len(c.wires); {
		stop := start + 1
		for stop < len(c.wires) && c.wires[stop].route() == c.wires[start].route() {
			stop++
		}
		kept, start = append(kept, c.dropRepeats(c.joinFiles(slices.Clone(c.wires[start:stop])))...), stop
	}
	c.wires = kept
}

// sound reports a flow that joins no two pools.
func (c *collaboration) sound(w *wire) bool {
	var remark *Remark
	switch from, to := w.from, w.to; {
	case from.pool == nil && to.pool == nil:
		remark = c.remark(BrokenFlow, w.origin, "%s is connected at neither end. Connect or delete it.", Describe(w.origin))
	case to.pool == nil:
		remark = c.remark(BrokenFlow, w.origin, "The message flow out of %s ends at no pool or step, so nobody gets the message. Connect its end.", from.describe())
	case from.pool == nil:
		remark = c.remark(BrokenFlow, w.origin, "The message flow into %s starts at no pool or step, so nobody sends the message. Connect its start.", to.describe())
	case from.pool == to.pool:
		remark = c.remark(BrokenFlow, w.origin, "The message flow from %s to %s stays inside the pool %s. Messages go between pools; inside one, use a sequence flow.",
			from.describe(), to.describe(), from.pool.Role)
	default:
		return true
	}
	for _, e := range []end{w.from, w.to} {
		if e.node != nil {
			remark.Severs = append(remark.Severs, e.node.ID)
		}
	}
	return false
}

func (n *node) sender() bool { return n.throws() || n.Kind == bpmn.SendTask }

func (n *node) receiver() bool { return n.Kind == bpmn.ReceiveTask || n.Kind.IsEvent() && !n.throws() }

// messageName is the name of the message that a node refers to.
func (n *node) messageName() string {
	at, found := slices.BinarySearchFunc(n.chart.doc.Messages, n.Message, func(m *bpmn.Element, id string) int { return cmp.Compare(m.ID, id) })
	if !found {
		return ""
	}
	return nameOf(n.chart.doc.Messages[at])
}

// sharedMessages lists each throw and catch in different processes that alone refer to one message.
func (c *collaboration) sharedMessages() (pairs [][2]*node) {
	users, order := map[reference][]*node{}, []reference{}
	for _, chart := range c.charts {
		for _, n := range chart.all {
			key := reference{chart.doc, n.Message}
			if n.Message == "" || !c.unpooled(chart) {
				continue
			}
			if name := n.messageName(); len(c.sources) > 1 && name != "" {
				key = reference{nil, Key(name)}
			}
			if users[key] = append(users[key], n); len(users[key]) == 1 {
				order = append(order, key)
			}
		}
	}
	for _, key := range order {
		nodes := users[key]
		if slices.Reverse(nodes); nodes[0].receiver() {
			slices.Reverse(nodes)
		}
		if len(nodes) == 2 && nodes[0].sender() && nodes[1].receiver() && nodes[0].chart != nodes[1].chart {
			pairs = append(pairs, [2]*node(nodes))
		}
	}
	return pairs
}

func (c *collaboration) joinSharedMessages() {
	wired := map[*node]bool{}
	for _, w := range c.wires {
		wired[w.from.node], wired[w.to.node] = true, true
	}
	for _, pair := range c.sharedMessages() {
		from, to := end{pool: c.owners[pair[0].chart], node: pair[0]}, end{pool: c.owners[pair[1].chart], node: pair[1]}
		if wired[from.node] || wired[to.node] || from.pool == nil || to.pool == nil || from.pool == to.pool {
			continue
		}
		wired[from.node], wired[to.node] = true, true
		c.wires = append(c.wires, &wire{Flow: &bpmn.Flow{}, doc: from.node.chart.doc, from: from, to: to, name: from.node.messageName()})
		remark := c.remark(Assumption, from.node.origin, "No flow joins %s and %s, but they alone refer to one message. They are taken as joined.", from.describe(), to.describe())
		remark.At = append(remark.At, to.node.origin)
	}
	// A process that stands in for a black box may have no flows at all, only messages and events with names.
	for _, w := range slices.Clone(c.wires) {
		for _, e := range []*end{&w.from, &w.to} {
			if !e.standIn || w.name == "" {
				continue
			}
			for _, n := range e.pool.chart.all {
				if wired[n] || e == &w.from && !n.sender() || e == &w.to && !n.receiver() || Key(cmp.Or(n.messageName(), n.Name)) != Key(w.name) {
					continue
				}
				*e = end{pool: e.pool, node: n}
				c.wires = append(c.wires, new(*w))
			}
		}
	}
}

// joinFiles joins the halves of the flows of one route that have no name to go by, if both files draw equally many.
func (c *collaboration) joinFiles(wires []*wire) []*wire {
	var sent, received []*wire
	for _, w := range wires {
		if w.name != "" && slices.ContainsFunc(wires, func(other *wire) bool { return other.doc != w.doc && Key(other.name) == Key(w.name) }) {
			continue
		}
		if w.to.standIn && !w.from.standIn {
			sent = append(sent, w)
		} else if w.from.standIn && !w.to.standIn {
			received = append(received, w)
		}
	}
	if len(sent) != len(received) {
		return wires
	}
	for i, w := range sent {
		other := received[i]
		if w.name != "" && other.name != "" {
			continue
		}
		w.to, w.name, w.twins = other.to, cmp.Or(w.name, other.name), append(w.twins, other)
		wires = slices.DeleteFunc(wires, func(x *wire) bool { return x == other })
		remark := c.remark(Assumption, w.origin, "The message flows out of %s and into %s cannot be matched by name. By their position they are taken as one.",
			w.from.describe(), w.to.describe())
		remark.At = append(remark.At, other.origin)
	}
	return wires
}

// dropRepeats removes the flows of one route that only repeat another: those that have no name of their own to tell
// them apart, and either the same ends or a border where the other has a node.
func (c *collaboration) dropRepeats(wires []*wire) []*wire {
	var kept, vague []*wire
	between := map[[2]*node]*wire{}
	for _, w := range wires {
		ends := [2]*node{w.from.node, w.to.node}
		switch first := between[ends]; {
		case w.name == "" && first != nil && w.detail() == 2:
			first.twins = append(first.twins, w)
		case w.from.node == nil && !w.from.pool.BlackBox && !w.from.standIn, w.to.node == nil && !w.to.pool.BlackBox && !w.to.standIn:
			vague = append(vague, w)
		default:
			if kept = append(kept, w); w.name == "" {
				between[ends] = w
			}
		}
	}
	repeated := map[*wire]bool{}
	for _, w := range sortedBy(vague, func(w *wire) int { return -w.detail() }) {
		finer := slices.DeleteFunc(slices.Clone(kept), func(other *wire) bool {
			return other.detail() <= w.detail() || w.name != "" && (other.name != "" || Key(w.name) != Key(other.from.name()) && Key(w.name) != Key(other.to.name())) ||
				w.from.node != nil && w.from.node != other.from.node || w.to.node != nil && w.to.node != other.to.node
		})
		at := slices.IndexFunc(finer, func(other *wire) bool { return !repeated[other] })
		if at < 0 || slices.ContainsFunc(kept, func(other *wire) bool { return w.name != "" && Key(other.name) == Key(w.name) }) {
			kept = append(kept, w)
			continue
		}
		if repeated[finer[at]] = true; len(finer) == 1 {
			finer[0].twins, finer[0].name = append(finer[0].twins, w), cmp.Or(finer[0].name, w.name)
		}
		c.remark(Assumption, w.origin, "The message flow from %s to %s is taken only to repeat one that is drawn between their steps, such as that from %s to %s.",
			w.from.describe(), w.to.describe(), finer[at].from.describe(), finer[at].to.describe())
	}
	return kept
}
