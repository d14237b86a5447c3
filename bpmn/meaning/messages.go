package meaning

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// message is the flows that are one message under some reading.
type message struct {
	route
	wires []*wire
	label cfsm.Label
	// senders and receivers are the nodes at its ends. An end with none is open, unless another file should have one.
	senders, receivers []*node
	openStart, openEnd bool
}

func (m *message) interaction() cfsm.Interaction {
	return cfsm.Interaction{From: m.from.Role, To: m.to.Role, Label: m.label}
}

// fan is the unnamed flows from one node to one pool.
type fan struct {
	node *node
	to   *pool
}

// messages groups the flows, route by route. The flows of a fan are one message if united says so.
func (c *collaboration) messages(united func(fan) bool) []*message {
	type identity struct {
		route
		name string
		node *node
		wire *wire
	}
	var all []*message
	known := make(map[identity]*message, len(c.wires))
	for _, w := range c.wires {
		id := identity{route: w.route(), name: Key(w.name)}
		if id.name == "" && w.from.node != nil && united(fan{w.from.node, w.to.pool}) {
			id.node = w.from.node
		} else if id.name == "" {
			id.wire = w
		}
		m := known[id]
		if m == nil {
			m = &message{route: id.route, label: cfsm.Label(w.name), openStart: true, openEnd: true}
			known[id], all = m, append(all, m)
		}
		if m.wires, m.label = append(m.wires, w), min(m.label, cfsm.Label(w.name)); w.from.node != nil {
			m.senders = appendNew(m.senders, w.from.node)
		}
		if w.to.node != nil {
			m.receivers = appendNew(m.receivers, w.to.node)
		}
		m.openStart = m.openStart && len(m.senders) == 0 && !w.from.standIn
		m.openEnd = m.openEnd && len(m.receivers) == 0 && !w.to.standIn
	}
	between := map[[2]cfsm.Role][]*message{}
	for _, m := range all {
		pair := [2]cfsm.Role{min(m.from.Role, m.to.Role), max(m.from.Role, m.to.Role)}
		between[pair] = append(between[pair], m)
	}
	for _, messages := range between {
		label(messages)
	}
	return all
}

// label names the unnamed messages between two pools after their sender, else their receiver, else both.
func label(messages []*message) {
	type wish struct {
		sender *pool
		key    string
	}
	taken, count := unique{}, map[wish]int{}
	wishes := map[*message][]string{}
	for _, m := range messages {
		if m.label != "" {
			taken[Key(m.label)] = true
			continue
		}
		wishes[m] = m.wishes()
		for _, name := range wishes[m] {
			count[wish{m.from, Key(name)}]++
		}
	}
	// A task that sends and receives gives its name to what it sends.
	for _, m := range sortedBy(messages, func(m *message) int { return -min(len(m.wires[0].from.name()), 1) }) {
		if m.label != "" {
			continue
		}
		at := slices.IndexFunc(wishes[m], func(name string) bool { return count[wish{m.from, Key(name)}] == 1 && !taken[Key(name)] })
		m.label = cfsm.Label(taken.name(append(wishes[m], "Message")[max(at, 0)], "%s %d"))
	}
}

// wishes lists the names that suit an unnamed message, the best first.
func (m *message) wishes() []string {
	var from, to string
	for _, w := range m.wires {
		from, to = cmp.Or(from, w.from.name()), cmp.Or(to, w.to.name())
	}
	names := []string{from, to}
	// A plain end event is named after an outcome, not after a message.
	if sender := m.wires[0].from.node; sender != nil && sender.Kind == bpmn.EndEvent && !sender.Has(bpmn.OnMessage) {
		slices.Reverse(names)
	}
	switch names = slices.DeleteFunc(names, func(name string) bool { return name == "" }); {
	case len(names) == 0:
		return nil
	case len(names) == 2 && Key(from) != Key(to):
		return append(names, from+" – "+to)
	}
	return []string{names[0], names[0] + " (from " + string(m.from.Role) + ")"}
}

// name is what an end says about its message. A gateway's name is a question, so it says nothing.
func (e end) name() string {
	if e.node == nil || e.node.Kind.IsGateway() {
		return ""
	}
	return cmp.Or(e.node.origin.Name, e.node.messageName())
}

// drawing is what the rest of the program needs to know about the message.
func (m *message) drawing() *Message {
	d := &Message{Named: m.wires[0].name != "", Position: cmp.Or(m.wires[0].from.rank(), m.wires[0].to.rank())}
	for _, w := range m.wires {
		for _, drawn := range append([]*wire{w}, w.twins...) {
			if drawn.origin != nil {
				d.Flows, d.Sources = appendNew(d.Flows, drawn.origin), appendNew(d.Sources, drawn.Sources...)
			}
			d.documentation = cmp.Or(d.documentation, drawn.documentation)
		}
	}
	for _, n := range m.senders {
		d.Senders = append(d.Senders, n.origin)
	}
	for _, n := range m.receivers {
		d.Receivers = append(d.Receivers, n.origin)
	}
	var tasks []string
	for _, n := range m.senders {
		if n.Kind.IsActivity() && len(n.inner()) == 0 || n.Kind == bpmn.ThrowEvent {
			tasks = appendNew(tasks, n.origin.Name)
		}
	}
	if len(tasks) == 1 {
		d.task = tasks[0]
	}
	for _, n := range slices.Concat(m.senders, m.receivers) {
		d.documentation = cmp.Or(d.documentation, n.Documentation)
		for ; n != nil; n = n.parent {
			if n.Loop.Multiple() {
				d.loop = cmp.Or(d.loop, n.Loop)
			}
		}
	}
	return d
}
