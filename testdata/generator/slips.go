package generator

import (
	"math/rand/v2"
	"slices"
	"strings"
)

// slip changes a model, or tells that it has found no place for that.
type slip struct {
	name string
	make func(*Model, *rand.Rand) bool
}

var slips = []slip{
	{"message dropped", dropMessage},
	{"message added", addMessage},
	{"message moved", moveMessage},
	{"message reversed", reverseMessage},
	{"gateway changed", changeGateway},
	{"join removed", removeJoin},
	{"flow removed", removeFlow},
	{"interruption changed", changeInterruption},
	{"code changed", changeCode},
	{"signal moved", moveSignal},
}

// Slip returns a copy of the model with one mistake, and says which.
func (m *Model) Slip(seed uint64) (slipped *Model, name string) {
	// The stream differs from that of Generate, so that one seed can serve for both.
	random := rand.New(rand.NewPCG(seed, 1)) //nolint:gosec // a seed has to give the same slip each time
	for {
		slipped = m.clone()
		if s := pick(random, slips...); s.make(slipped, random) {
			return slipped, s.name
		}
	}
}

// withOne changes a random item, if there is any.
func withOne[T any](random *rand.Rand, items []T, change func(T)) bool {
	if len(items) > 0 {
		change(pick(random, items...))
	}
	return len(items) > 0
}

// isBetweenNodes tells a message that is drawn from one modelled pool to another.
func (m *Model) isBetweenNodes(sent message) bool {
	return !sent.byReference && len(m.senders(sent)) > 0 && len(m.receivers(sent)) > 0
}

// isPlainStep tells a node in a sequence that only sends or receives one message between modelled pools.
func (m *Model) isPlainStep(n *node) bool {
	messages := slices.Concat(n.sends, n.receives)
	isAttached := func(event *node) bool { return event.attributes["attachedToRef"] == n.id }
	isPlain := !slices.ContainsFunc(m.nodes, isAttached) && n.loop == nil && !n.isSubProcess()
	return len(messages) == 1 && m.isBetweenNodes(messages[0]) && m.isInSequence(n) && isPlain
}

func (m *Model) isInSequence(n *node) bool {
	return len(m.into(n)) == 1 && len(m.outOf(n)) == 1 && m.mayTakeAStep(m.into(n)[0])
}

// mayTakeAStep tells a flow on which any node may stand. On the way from an event-based gateway to its events, which
// may lead through exclusive gateways, a step would make the choice blind.
func (m *Model) mayTakeAStep(f *flow) bool {
	sources := m.upstream(m.node(f.source), func(n *node) bool { return n.tag == "exclusiveGateway" })
	return !slices.ContainsFunc(sources, func(n *node) bool { return n.tag == "eventBasedGateway" })
}

// upstream lists a node and those that have a path to it, on which all later nodes pass a test.
func (m *Model) upstream(from *node, passes func(*node) bool) []*node {
	found := []*node{from}
	for i := 0; i < len(found); i++ {
		if !passes(found[i]) {
			continue
		}
		for _, f := range m.into(found[i]) {
			if source := m.node(f.source); !slices.Contains(found, source) {
				found = append(found, source)
			}
		}
	}
	return found
}

func (m *Model) placesIn(pool string) []*flow {
	return those(m.flows, func(f *flow) bool { return m.node(f.source).pool == pool && m.mayTakeAStep(f) })
}

// insert puts a node on a flow.
func (m *Model) insert(n *node, f *flow) {
	source := m.node(f.source)
	m.add(n, source.pool, source.parent)
	m.connect(n.id, f.target)
	f.target = n.id
}

// bypass takes out a node that has one outgoing flow.
func (m *Model) bypass(n *node) {
	out := m.outOf(n)[0]
	for _, f := range m.into(n) {
		f.target = out.target
	}
	m.flows = those(m.flows, func(f *flow) bool { return f != out })
	m.nodes = those(m.nodes, func(other *node) bool { return other != n })
}

// dropMessage takes out one step. If that leaves a message with one end, it takes the flow away from that too.
func dropMessage(m *Model, random *rand.Rand) bool {
	return len(m.messages()) > 1 && withOne(random, m.nodesThat(m.isPlainStep), func(n *node) {
		m.bypass(n)
		dropped := slices.Concat(n.sends, n.receives)[0]
		if m.isBetweenNodes(dropped) {
			return
		}
		isLoose := func(sent message) bool { return sent == dropped }
		for _, other := range m.nodes {
			other.sends = slices.DeleteFunc(other.sends, isLoose)
			other.receives = slices.DeleteFunc(other.receives, isLoose)
		}
	})
}

func copyOfStep(n *node) *node {
	return &node{tag: n.tag, trigger: n.trigger, code: n.code, sends: n.sends, receives: n.receives}
}

// addMessage sends or awaits a message once more.
func addMessage(m *Model, random *rand.Rand) bool {
	return withOne(random, m.nodesThat(m.isPlainStep), func(n *node) {
		m.insert(copyOfStep(n), pick(random, m.placesIn(n.pool)...))
	})
}

func moveMessage(m *Model, random *rand.Rand) bool { return m.moveOne(random, m.isPlainStep) }

func moveSignal(m *Model, random *rand.Rand) bool {
	return m.moveOne(random, func(n *node) bool { return n.trigger == "signal" && m.isInSequence(n) })
}

func (m *Model) moveOne(random *rand.Rand, isMovable func(*node) bool) bool {
	return withOne(random, m.nodesThat(isMovable), func(n *node) {
		m.insert(copyOfStep(n), pick(random, m.placesIn(n.pool)...))
		m.bypass(n)
	})
}

func reverseMessage(m *Model, random *rand.Rand) bool {
	ends := func(sent message) []*node { return slices.Concat(m.senders(sent), m.receivers(sent)) }
	reversible := those(m.messages(), func(sent message) bool {
		return len(ends(sent)) > 0 && len(those(ends(sent), m.isPlainStep)) == len(ends(sent))
	})
	return withOne(random, reversible, func(sent message) {
		reversed := []message{{from: sent.to, to: sent.from, name: sent.name}}
		for _, n := range ends(sent) {
			turned := node{id: n.id, pool: n.pool, parent: n.parent, tag: "sendTask", sends: reversed}
			if len(n.sends) > 0 {
				turned = node{id: n.id, pool: n.pool, parent: n.parent, tag: "receiveTask", receives: reversed}
			}
			*n = turned
		}
	})
}

func isGateway(n *node) bool { return strings.HasSuffix(n.tag, "Gateway") }

func changeGateway(m *Model, random *rand.Rand) bool {
	// What a fork or a join means straight after an event-based gateway, nobody says.
	isAwaited := func(f *flow) bool { return !m.mayTakeAStep(f) }
	gateways := m.nodesThat(func(n *node) bool {
		return isGateway(n) && len(m.into(n)) > 0 && !slices.ContainsFunc(m.into(n), isAwaited)
	})
	return withOne(random, gateways, func(n *node) {
		tags := []string{"exclusiveGateway", "parallelGateway", "inclusiveGateway"}
		n.tag = pick(random, those(tags, func(tag string) bool { return tag != n.tag })...)
		if n.tag == "parallelGateway" {
			for _, f := range m.outOf(n) {
				f.conditional = false
				f.isDefault = false
			}
		}
	})
}

func removeJoin(m *Model, random *rand.Rand) bool {
	joins := m.nodesThat(func(n *node) bool {
		return isGateway(n) && n.tag != "exclusiveGateway" && len(m.into(n)) > 1 && len(m.outOf(n)) == 1
	})
	return withOne(random, joins, m.bypass)
}

func removeFlow(m *Model, random *rand.Rand) bool {
	return withOne(random, those(m.flows, m.mayTakeAStep), func(removed *flow) {
		m.flows = those(m.flows, func(f *flow) bool { return f != removed })
	})
}

// changeInterruption makes a boundary event or an event sub-process interrupt, or no longer.
func changeInterruption(m *Model, random *rand.Rand) bool {
	events := m.nodesThat(func(n *node) bool {
		mayContinue := n.trigger != "error" && n.trigger != "cancel" && n.trigger != "compensate"
		return mayContinue && (n.tag == "boundaryEvent" || m.startsHandler(n))
	})
	return withOne(random, events, func(n *node) {
		attribute := "isInterrupting"
		if n.tag == "boundaryEvent" {
			attribute = "cancelActivity"
		}
		if n.continues() {
			delete(n.attributes, attribute)
		} else {
			n.set(attribute, "false")
		}
	})
}

func (m *Model) startsHandler(n *node) bool {
	parent := m.node(n.parent)
	return n.tag == "startEvent" && parent != nil && parent.isHandler()
}

// changeCode misspells an error, escalation, signal or link at one end.
func changeCode(m *Model, random *rand.Rand) bool {
	return withOne(random, m.nodesThat(func(n *node) bool { return n.code != "" }), func(n *node) { n.code += "x" })
}
