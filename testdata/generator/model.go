// Package generator makes small random collaborations, as BPMN XML, that nest every element of docs/meaning.md.
//
// Pools drawn at random would almost never fit together. So [Generate] draws both sides of a conversation at once,
// from patterns that are mostly safe by themselves (conversations.go, steps.go, signals.go, calls.go, blocks.go,
// instances.go), and
// [Model.Slip] then makes one mistake that a modeller might make. Neither knows the verdict. The changes in
// transform.go and silent.go have a known effect on it. The same seed gives the same model.
//
// Of the drawings with several readings, only the activity that both sends and receives occurs: no plain task has
// several incoming messages, and no node has several unnamed flows.
package generator

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Model is a collaboration.
type Model struct {
	// processes holds the ids of all processes. That of a pool is its name after processPrefix.
	processes []string
	// multiple is the pool with a multiplicity of one, if any.
	multiple string
	// multiplicities holds the minimum and maximum of the pools that are declared to have several instances.
	multiplicities map[string][2]string
	// poolless is the participant that is only a process with its name, if any.
	poolless string
	// laned is the pool with lanes, if any.
	laned string
	// emptyBox gives the black box an empty process.
	emptyBox bool
	// signalsByName leaves the references to signals out, and names their events.
	signalsByName bool
	// detailed adds what has no effect: data, an annotation, a group, extensions, durations and conditions.
	detailed bool
	// endless says that some loop has no exit.
	endless bool
	// blocks lists the parallel blocks that have a partner for each branch.
	blocks []block
	// shared holds the ids of the pairs of gateways that choose alike.
	shared [][2]string
	nodes  []*node
	flows  []*flow
	// betweenBoxes holds the messages from one black box to the other.
	betweenBoxes []message
	ids          int
}

// The participants. The first two talk to each other, and the service answers whoever calls it. Further
// pools and black boxes are numbered.
const (
	first    = "A"
	second   = "B"
	service  = "C"
	partner  = "P"
	box      = "Y"
	otherBox = "Z"

	processPrefix  = "process"
	missingProcess = "elsewhere"
)

func isPoolProcess(id string) bool { return strings.HasPrefix(id, processPrefix) }

func (m *Model) isBox(participant string) bool {
	return !slices.Contains(m.processes, processPrefix+participant)
}

func (m *Model) touchesBox(sent message) bool { return m.isBox(sent.from) || m.isBox(sent.to) }

// message has a flow from each node that sends it to each that receives it. Without either, it ends on the border.
type message struct {
	from, to, name string
	// byReference leaves the flow out, and gives both ends a messageRef.
	byReference bool
	// dialect is how the senders of such a message give its name.
	dialect dialect
	naming  naming
	repeat  repeat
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
	rounds          rounds
	sends, receives []message
}

type flow struct {
	id, source, target, label string
	conditional, isDefault    bool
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

func (n *node) hasSeveralMessages() bool { return len(n.sends)+len(n.receives) > 1 }

func (n *node) throws() bool { return n.tag == "intermediateThrowEvent" || n.tag == "endEvent" }

func (n *node) isTwoWay() bool { return len(n.sends) > 0 && len(n.receives) > 0 }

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
	if i := slices.IndexFunc(m.nodes, func(n *node) bool { return n.id == id }); i >= 0 {
		return m.nodes[i]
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

// SharedDecisions lists the ids of the pairs of gateways that choose alike, but for those that a slip has spoilt.
func (m *Model) SharedDecisions() [][2]string {
	return those(m.shared, func(pair [2]string) bool {
		return !slices.ContainsFunc(pair[:], func(id string) bool {
			gateway := m.node(id)
			return gateway.tag != "exclusiveGateway" || len(m.outOf(gateway)) != len(labels)
		})
	})
}

func idsOf(nodes []*node) (ids []string) {
	for _, n := range nodes {
		ids = append(ids, n.id)
	}
	return ids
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
