// Package generator makes small random collaborations, as BPMN XML, that nest every element of docs/meaning.md.
//
// Pools drawn at random would almost never fit together. So [Generate] draws both sides of a conversation at once,
// from patterns that are safe by themselves (conversations.go, steps.go), and [Model.Slip] then makes one mistake
// that a modeller might make. Neither knows the verdict. The changes in transform.go have a known effect on it.
// The same seed gives the same model.
//
// Drawings with several readings are left out: no activity both sends and receives, no plain task has several
// incoming messages, and every message between nodes has a name.
package generator

import (
	"fmt"
	"maps"
	"slices"
)

// Model is a collaboration.
type Model struct {
	// processes holds the ids of all processes. That of a pool is its name after processPrefix.
	processes []string
	// multiple is the pool with a multi-instance marker, if any.
	multiple string
	// poolless is the participant that is only a process with its name, if any.
	poolless string
	nodes    []*node
	flows    []*flow
	// betweenBoxes holds the messages from one black box to the other.
	betweenBoxes []message
	ids          int
}

// The participants. The first two talk to each other, and the service answers whoever calls it.
const (
	first    = "A"
	second   = "B"
	service  = "C"
	box      = "Y"
	otherBox = "Z"

	processPrefix = "process"
)

// message has a flow from each node that sends it to each that receives it. Without either, it ends on the border.
type message struct {
	from, to, name string
	// byReference leaves the flow out, and gives both ends a messageRef.
	byReference bool
	// repeated adds a flow of the same name from border to border.
	repeated bool
}

type node struct {
	id, tag string
	// pool is the participant for which the node acts, and parent the id of its process or sub-process.
	pool, parent string
	// trigger is how the tag of the event definition begins, and code names the error, escalation, signal or link.
	trigger, code string
	cycle         bool
	attributes    map[string]string
	// loop holds the attributes of a standard loop marker, and is nil without one.
	loop            map[string]string
	multiple        bool
	sends, receives []message
}

type flow struct {
	id, source, target     string
	conditional, isDefault bool
}

func (n *node) set(attribute, value string) *node {
	if n.attributes == nil {
		n.attributes = map[string]string{}
	}
	n.attributes[attribute] = value
	return n
}

func (n *node) isHandler() bool { return n.attributes["triggeredByEvent"] != "" }

func (n *node) isSubProcess() bool {
	return n.tag == "subProcess" || n.tag == "transaction" || n.tag == "adHocSubProcess"
}

func (n *node) continues() bool {
	return n.attributes["cancelActivity"] != "" || n.attributes["isInterrupting"] != ""
}

func (m *Model) newID(stem string) string {
	m.ids++
	return fmt.Sprint(stem, m.ids)
}

func (m *Model) add(n *node, pool, parent string) *node {
	n.id = m.newID("n")
	n.pool = pool
	n.parent = parent
	m.nodes = append(m.nodes, n)
	return n
}

func (m *Model) connect(source, target string) *flow {
	f := &flow{id: m.newID("f"), source: source, target: target}
	m.flows = append(m.flows, f)
	return f
}

// node returns the node with an id, or nil.
func (m *Model) node(id string) *node {
	if found := m.nodesThat(func(n *node) bool { return n.id == id }); len(found) > 0 {
		return found[0]
	}
	return nil
}

func (m *Model) nodesThat(test func(*node) bool) []*node { return those(m.nodes, test) }

func (m *Model) into(n *node) []*flow {
	return those(m.flows, func(f *flow) bool { return f.target == n.id })
}

func (m *Model) outOf(n *node) []*flow {
	return those(m.flows, func(f *flow) bool { return f.source == n.id })
}

func (m *Model) senders(sent message) []*node {
	return m.nodesThat(func(n *node) bool { return slices.Contains(n.sends, sent) })
}

func (m *Model) receivers(sent message) []*node {
	return m.nodesThat(func(n *node) bool { return slices.Contains(n.receives, sent) })
}

func (m *Model) messages() []message {
	all := slices.Clone(m.betweenBoxes)
	for _, n := range m.nodes {
		for _, sent := range slices.Concat(n.sends, n.receives) {
			if !slices.Contains(all, sent) {
				all = append(all, sent)
			}
		}
	}
	return all
}

func those[T any](items []T, test func(T) bool) (found []T) {
	for _, item := range items {
		if test(item) {
			found = append(found, item)
		}
	}
	return found
}

func (m *Model) clone() *Model {
	c := *m
	c.nodes = nil
	c.flows = nil
	for _, n := range m.nodes {
		copied := *n
		copied.attributes = maps.Clone(n.attributes)
		copied.sends = slices.Clone(n.sends)
		copied.receives = slices.Clone(n.receives)
		c.nodes = append(c.nodes, &copied)
	}
	for _, f := range m.flows {
		copied := *f
		c.flows = append(c.flows, &copied)
	}
	return &c
}
