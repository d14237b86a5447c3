package executor

import (
	"cmp"
	"slices"
)

// setting finds the value that an engine's extension, at any depth, gives the name of the message.
func setting(e *element) string {
	if e.tag() == "eventType" {
		return e.Text
	}
	if slices.Contains([]string{e.get("name"), e.get("target"), e.get("key")}, "messageName") {
		if text := e.first("string"); text != nil {
			return text.Text
		}
		return cmp.Or(e.get("stringValue"), e.get("source"), e.get("value"), e.Text)
	}
	for _, child := range e.Children {
		if value := setting(child); value != "" {
			return value
		}
	}
	return ""
}

func isThrow(n *node) bool {
	return n.kind == throwEvent || n.tag() == "sendTask" || n.tag() == "serviceTask"
}

func isCatch(n *node) bool {
	return n.tag() == "receiveTask" || n.kind == startEvent || n.kind == catchEvent || n.kind == boundaryEvent
}

// messageNamedBy is the name of the message that a node itself says it sends or waits for, or "".
func (s *system) messageNamedBy(n *node) string {
	if !isThrow(n) && !isCatch(n) {
		return ""
	}
	declared := cmp.Or(s.follow(n.element, "messageRef"), s.follow(n.definition(), "messageRef"))
	referred := cmp.Or(declared.get("name"), declared.get("id"))
	if isThrow(n) {
		return cmp.Or(setting(n.element), referred)
	}
	return cmp.Or(referred, setting(n.element))
}

// commonName is the name of the message that the steps at both ends of a flow refer to, or "".
func (s *system) commonName(source, target end) string {
	if len(source.nodes) == 0 || len(target.nodes) == 0 {
		return ""
	}
	if name := s.messageNamedBy(target.nodes[0]); normalised(name) == normalised(s.messageNamedBy(source.nodes[0])) {
		return name
	}
	return ""
}

// joinByName joins each throw to the catches of its message's name, unless both have flows. A throw with flows only
// reaches the pools that those lead to. One without reaches the one other pool that catches the name, or none.
func (s *system) joinByName() {
	drawnOut, drawnIn := map[*node][]*message{}, map[*node][]*message{}
	for _, p := range s.pools {
		for _, n := range p.nodes {
			drawnOut[n] = slices.Clone(n.sends)
			drawnIn[n] = slices.Clone(n.receives)
		}
	}
	for _, from := range s.pools {
		for _, throw := range from.nodes {
			name := s.messageNamedBy(throw)
			if name == "" || !isThrow(throw) {
				continue
			}
			source := end{participant: from.name, pool: from, nodes: []*node{throw}}
			targets := s.catchesOf(name, from, drawnIn)
			if len(drawnOut[throw]) == 0 && len(targets) == 1 {
				s.join(source, targets[0], name, nil)
			}
			for _, m := range drawnOut[throw] {
				for _, target := range targets {
					target.nodes = slices.DeleteFunc(slices.Clone(target.nodes), func(n *node) bool {
						return len(drawnIn[n]) > 0
					})
					if target.participant == m.to && len(target.nodes) > 0 {
						s.join(source, target, m.name, m.unnamed)
					}
				}
			}
		}
	}
}

// catchesOf lists, for each other pool, the steps that wait for a name and get it from no black box.
func (s *system) catchesOf(name string, from *pool, drawnIn map[*node][]*message) (targets []end) {
	for _, p := range s.pools {
		catches := slices.DeleteFunc(slices.Clone(p.nodes), func(n *node) bool {
			fromBox := len(drawnIn[n]) == 1 &&
				!slices.ContainsFunc(s.pools, func(sender *pool) bool { return sender.name == drawnIn[n][0].from })
			return !isCatch(n) || fromBox || normalised(s.messageNamedBy(n)) != normalised(name)
		})
		if p != from && len(catches) > 0 {
			targets = append(targets, end{participant: p.name, pool: p, nodes: catches})
		}
	}
	return targets
}

// calledBy is the process or choreography that an element calls, or nil.
func (d *document) calledBy(e *element) *element {
	if extensions := e.first("extensionElements"); extensions != nil && extensions.first("calledElement") != nil {
		return d.follow(extensions.first("calledElement"), "processId")
	}
	return cmp.Or(d.follow(e, "calledElement"), d.follow(e, "calledChoreographyRef"))
}
