package generator

import (
	"slices"
	"strings"
)

// naming says where the flows of a message get their name from. With the zero value each has the name itself.
type naming int

const (
	// respelled writes the name of every flow but the first in capitals and with a space.
	respelled naming = iota + 1
	nameOfMessage
	// nameOfSender and nameOfReceiver leave the flow unnamed, and name a step.
	nameOfSender
	nameOfReceiver
)

// repeat says how a flow on a border repeats one between nodes. The zero value is no repeat.
type repeat struct {
	fromBorder, toBorder bool
	name                 repeatName
}

// repeatName is one of the names that make a flow on a border a repeat.
type repeatName int

const (
	noName repeatName = iota
	sameName
	sendersName
)

// isUnnamed tells a message that is drawn without a name. That needs it to be one flow, between steps that have no
// other: several would be several messages, or an open reading. On a border it would be taken for a repeat.
func (m *Model) isUnnamed(sent message) bool {
	if sent.naming != nameOfSender && sent.naming != nameOfReceiver || sent.byReference {
		return false
	}
	senders, receivers := m.senders(sent), m.receivers(sent)
	isOneFlow := len(senders) <= 1 && len(receivers) <= 1 && (m.isBetweenNodes(sent) || m.touchesBox(sent))
	steps := slices.Concat(senders, receivers)
	return isOneFlow && len(steps) > 0 && !slices.ContainsFunc(steps, (*node).hasSeveralMessages)
}

// isRepeated leaves out a process without a pool, which has no border.
func (m *Model) isRepeated(sent message) bool {
	return sent.repeat != repeat{} && m.isBetweenNodes(sent) && sent.from != m.poolless && sent.to != m.poolless
}

// stepName is the name of a node. Most have none.
func (m *Model) stepName(n *node) string {
	if n.trigger == "signal" && m.signalsByName {
		return n.code
	}
	for _, sent := range slices.Concat(n.sends, n.receives) {
		isChosenEnd := (len(n.sends) > 0) == (sent.naming == nameOfSender)
		if m.isUnnamed(sent) && (isChosenEnd || m.touchesBox(sent)) {
			return sent.name
		}
		if m.isRepeated(sent) && sent.repeat.name == sendersName && len(n.sends) > 0 {
			return m.nameOfRepeatedStep(sent)
		}
	}
	return ""
}

func (m *Model) nameOfRepeatedStep(sent message) string {
	if m.isUnnamed(sent) {
		return sent.name
	}
	return "step" + sent.name
}

func (w *writer) writeMessageFlows(sent message) {
	if sent.byReference {
		return
	}
	name := sent.name
	reference := ""
	if w.isUnnamed(sent) {
		name = ""
	} else if sent.naming == nameOfMessage {
		name = ""
		reference = w.declare("message", sent.name)
	}
	sources, targets := w.ends(w.senders(sent), sent.from), w.ends(w.receivers(sent), sent.to)
	for _, source := range sources {
		for _, target := range targets {
			child(w.collaboration, "messageFlow", "id", sent.name+source+target, "name", name, "messageRef", reference,
				"sourceRef", source, "targetRef", target)
			if sent.naming == respelled {
				name = respelling(sent.name)
			}
		}
	}
	if w.isRepeated(sent) {
		w.writeRepeat(sent, sources[0], targets[0])
	}
}

func respelling(name string) string { return strings.ToUpper(name[:1]) + " " + name[1:] }

func (w *writer) writeRepeat(sent message, source, target string) {
	var name string
	if sent.repeat.name == sendersName {
		name = w.stepName(w.node(source))
	} else if sent.repeat.name == sameName && !w.isUnnamed(sent) {
		name = respelling(sent.name)
	}
	if sent.repeat.fromBorder {
		source = w.border(sent.from)
	}
	if sent.repeat.toBorder {
		target = w.border(sent.to)
	}
	child(w.collaboration, "messageFlow", "id", sent.name, "name", name, "sourceRef", source, "targetRef", target)
}

// ends gives the ids of the nodes at one end of a message, or else that of the participant's border.
func (w *writer) ends(nodes []*node, participant string) []string {
	if len(nodes) == 0 {
		return []string{w.border(participant)}
	}
	return idsOf(nodes)
}

// border is a pool's first lane, if it has lanes.
func (w *writer) border(participant string) string {
	if participant == w.laned {
		return laneID(0)
	}
	return participant
}
