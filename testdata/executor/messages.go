package executor

import (
	"cmp"
	"slices"
)

// message is all the flows of one name between two participants.
type message struct {
	number         int
	from, to, name string
	// unnamed is the flow, if that has no name. It is a message of its own, under the name of one of its steps.
	unnamed *element
	// flows holds the ids of its flows.
	flows []string
	// sender and receiver are nil for a black box.
	sender, receiver *pool
	// hasStep says that some flow of the message does not just go from border to border.
	hasStep bool
	// opens says that it starts a further instance of its receiver. early holds the answers of sendsEarly.
	opens bool
	early map[cause]bool
}

func (m *message) String() string { return m.from + ">" + m.to + ":" + m.name }

// step is how runs show the message.
func (m *message) step() string { return m.from + ">" + m.to + ":" + normalised(m.name) }

// isQueued tells a message that waits in a channel. A black box sends and receives at the moment that suits the pool.
func (m *message) isQueued() bool { return m.sender != nil && m.receiver != nil }

// message finds the message that is like the given one, or adds that.
func (s *system) message(like message) *message {
	for _, m := range s.messages {
		if m.step() == like.step() && m.unnamed == like.unnamed {
			return m
		}
	}
	like.number = len(s.messages)
	like.early = map[cause]bool{}
	s.messages = append(s.messages, &like)
	return &like
}

// end is one end of a message flow. On a black box, a border or a lane it has no pool and no nodes.
type end struct {
	participant string
	pool        *pool
	nodes       []*node
	// isLone says that the pool only stands in for a black box.
	isLone bool
}

func (e end) stepName() string {
	if len(e.nodes) == 0 {
		return ""
	}
	return e.nodes[0].get("name")
}

func (s *system) endAt(e *element) end {
	for _, p := range s.pools {
		nodes := slices.DeleteFunc(slices.Clone(p.nodes), func(n *node) bool { return n.element != e })
		if len(nodes) > 0 {
			return end{participant: p.name, pool: p, nodes: nodes}
		}
	}
	return end{participant: cmp.Or(s.owners[e], s.owners[s.topOf(e)])}
}

func (s *system) nameOf(messageFlow *element) string {
	return cmp.Or(messageFlow.get("name"), s.follow(messageFlow, "messageRef").get("name"))
}

func (s *system) readMessageFlows(flows []*element) {
	for _, e := range flows {
		source, target := s.endsOf(e)
		if source.participant == "" || target.participant == "" || source.participant == target.participant {
			s.broken = append(s.broken, e.get("id"))
			continue
		}
		if slices.ContainsFunc(flows, func(other *element) bool { return s.repeats(e, other) }) {
			continue
		}
		if source.pool == nil && target.pool == nil {
			source = s.addLoneSender(source.participant)
		}
		var m *message
		if name := cmp.Or(s.nameOf(e), s.commonName(source, target)); name != "" {
			m = s.join(source, target, name, nil)
		} else if twin := s.twinOf(e, target); twin != nil {
			m = s.join(source, target, twin.name, twin.unnamed)
		} else {
			m = s.join(source, target, cmp.Or(source.stepName(), target.stepName(), e.get("id")), e)
		}
		m.flows = append(m.flows, e.get("id"))
	}
}

// twinOf finds the message that an unnamed flow only draws once more, or gives nil.
func (s *system) twinOf(messageFlow *element, target end) *message {
	from := messageFlow.get("sourceRef")
	for _, m := range s.messages {
		sameNode := len(target.nodes) > 0 && m.unnamed.get("targetRef") == messageFlow.get("targetRef")
		readAsOne := m.to == target.participant && slices.Contains(s.options.OneMessage, from)
		if m.unnamed.get("sourceRef") == from && (sameNode || readAsOne) {
			return m
		}
	}
	return nil
}

func (s *system) endsOf(messageFlow *element) (source, target end) {
	return s.endAt(s.follow(messageFlow, "sourceRef")), s.endAt(s.follow(messageFlow, "targetRef"))
}

// repeats tells whether a flow on a border only says again what a flow between nodes says.
func (s *system) repeats(e, other *element) bool {
	source, target := s.endsOf(e)
	if source.pool != nil && target.pool != nil {
		return false
	}
	otherSource, otherTarget := s.endsOf(other)
	betweenNodes := otherSource.pool != nil && otherTarget.pool != nil
	sameRoute := source.participant == otherSource.participant && target.participant == otherTarget.participant
	if !betweenNodes || !sameRoute {
		return false
	}
	names := []string{"", s.nameOf(other), otherSource.stepName(), otherTarget.stepName()}
	return slices.ContainsFunc(names, func(name string) bool { return normalised(name) == normalised(s.nameOf(e)) })
}

// addLoneSender makes a pool of one task, so that a flow between black boxes happens once, at any time.
func (s *system) addLoneSender(name string) end {
	only := &element{}
	only.XMLName.Local = "task"
	p := s.addPool(name, &element{Children: []*element{only}}, nil)
	return end{participant: name, pool: p, nodes: p.process.children, isLone: true}
}

func (s *system) join(source, target end, name string, unnamed *element) *message {
	m := s.message(message{from: source.participant, to: target.participant, name: name, unnamed: unnamed})
	m.sender = source.pool
	m.receiver = target.pool
	m.hasStep = m.hasStep || !source.isLone
	for _, n := range source.nodes {
		if !slices.Contains(n.sends, m) {
			n.sends = append(n.sends, m)
		}
	}
	for _, n := range target.nodes {
		if !slices.Contains(n.receives, m) {
			n.receives = append(n.receives, m)
		}
	}
	return m
}

// stagesOf puts a node's work in order.
func stagesOf(n *node, options Options) (stages []stage) {
	if len(n.receives) > 0 {
		anyOne := n.tag() == "receiveTask" || !n.isActivity() && !n.is("parallelMultiple") ||
			slices.Contains(options.AnyOne, n.get("id"))
		stages = append(stages, stage{messages: n.receives, action: receive, anyOne: anyOne})
	}
	if n.kind == scope {
		stages = append(stages, stage{})
	}
	if len(n.sends) > 0 {
		stages = append(stages, stage{messages: n.sends, action: send})
	}
	if slices.Contains(options.SendFirst, n.get("id")) {
		slices.Reverse(stages)
	}
	return stages
}
