// Package standard checks BPMN files against those rules of BPMN 2.0.2 that the schema cannot express: chapter 11 for
// choreographies, and the rules on gateways, start events and end events for processes.
//
// It reads the XML itself and shares no code with the product. It leaves out who can know what, such as that the
// initiator of a task took part in the task before it: that depends on the conversation, not on how it is drawn.
package standard

import (
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// node is a flow node with its neighbours.
type node struct {
	*etree.Element
	before, after []*node
	// conditional says that a flow out of it has a condition.
	conditional bool
}

func (n *node) is(tags ...string) bool { return slices.Contains(tags, n.Tag) }

func (n *node) attribute(key string) string { return n.SelectAttrValue(key, "") }

// triggers lists the kinds of an event's definitions, such as "timer".
func (n *node) triggers() (kinds []string) {
	for _, child := range n.ChildElements() {
		if kind, is := strings.CutSuffix(child.Tag, "EventDefinition"); is {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

func (n *node) hasOnly(kinds ...string) bool {
	return !slices.ContainsFunc(n.triggers(), func(kind string) bool { return !slices.Contains(kinds, kind) })
}

func (n *node) catches(kinds ...string) bool {
	return n.is("intermediateCatchEvent") && len(n.triggers()) > 0 && n.hasOnly(kinds...)
}

// checker collects the breaches of one file.
type checker struct {
	byID     map[string]*etree.Element
	breaches []string
}

// forbid reports the breach if it is there.
func (c *checker) forbid(n *node, there bool, breach string) {
	if there {
		c.breaches = append(c.breaches, fmt.Sprintf("%s %s: %s", n.Tag, n.attribute("id"), breach))
	}
}

// Breaches lists what the file's choreographies and processes do against the rules.
func Breaches(xml []byte) ([]string, error) {
	doc := etree.NewDocument()
	if err := doc.ReadFromBytes(xml); err != nil {
		return nil, err
	}
	c := &checker{byID: map[string]*etree.Element{}}
	for _, e := range doc.FindElements("//*[@id]") {
		c.byID[e.SelectAttrValue("id", "")] = e
	}
	for _, root := range doc.FindElements("/definitions/*") {
		for _, n := range nodesOf(root) {
			c.flows(n)
			if root.Tag == "choreography" {
				c.inChoreography(n)
			} else {
				c.inProcess(n)
			}
		}
	}
	return c.breaches, nil
}

func nodesOf(root *etree.Element) (nodes []*node) {
	byID := map[string]*node{}
	for _, e := range root.FindElements(".//*[@id]") {
		n := &node{Element: e}
		byID[n.attribute("id")] = n
		isKind := func(suffix string) bool { return strings.HasSuffix(e.Tag, suffix) }
		if slices.ContainsFunc([]string{"Event", "Gateway", "Task", "Choreography"}, isKind) {
			nodes = append(nodes, n)
		}
	}
	for _, flow := range root.FindElements(".//sequenceFlow") {
		from, to := byID[flow.SelectAttrValue("sourceRef", "")], byID[flow.SelectAttrValue("targetRef", "")]
		if from != nil && to != nil {
			from.after = append(from.after, to)
			from.conditional = from.conditional || flow.SelectElement("conditionExpression") != nil
			to.before = append(to.before, from)
		}
	}
	return nodes
}

// flows applies the rules that processes and choreographies share.
func (c *checker) flows(n *node) {
	starts := n.is("startEvent") || n.attribute("instantiate") == "true"
	c.forbid(n, starts && len(n.before) > 0, "starts, but has an incoming flow")
	c.forbid(n, !starts && !n.is("boundaryEvent") && len(n.before) == 0, "has no incoming flow")
	c.forbid(n, n.is("endEvent") && len(n.after) > 0, "ends, but has an outgoing flow")
	c.forbid(n, !n.is("endEvent") && len(n.after) == 0, "has no outgoing flow")
	isGateway := strings.HasSuffix(n.Tag, "Gateway")
	c.forbid(n, isGateway && len(n.before) < 2 && len(n.after) < 2, "neither splits nor merges")
	c.forbid(n, n.is("parallelGateway", "eventBasedGateway") && n.conditional, "has a condition on a flow")
	if n.is("eventBasedGateway") {
		c.forbid(n, len(n.after) < 2, "has fewer than two branches")
		c.forbid(n, n.attribute("eventGatewayType") == "Parallel" && !starts, "is parallel, but does not instantiate")
		for _, target := range n.after {
			c.forbid(target, len(target.before) > 1, "follows an event-based gateway, and has another incoming flow")
		}
	}
}

func (c *checker) inProcess(n *node) {
	if !n.is("eventBasedGateway") {
		return
	}
	for _, target := range n.after {
		waits := target.is("receiveTask") || target.catches("message", "timer", "signal", "conditional")
		c.forbid(target, !waits, "must not follow an event-based gateway")
	}
	tasks := slices.ContainsFunc(n.after, func(target *node) bool { return target.is("receiveTask") })
	events := slices.ContainsFunc(n.after, func(target *node) bool { return target.catches("message") })
	c.forbid(n, tasks && events, "mixes receive tasks with message events")
}

func (c *checker) inChoreography(n *node) {
	switch n.Tag {
	case "startEvent":
		c.forbid(n, !n.hasOnly("timer", "signal", "conditional"), "has a trigger that no choreography starts with")
	case "intermediateCatchEvent":
		c.forbid(n, !n.hasOnly("timer", "signal", "conditional", "link"), "has a trigger that not all can see")
	case "intermediateThrowEvent":
		c.forbid(n, !n.hasOnly("link"), "throws, which a choreography cannot")
	case "endEvent":
		c.forbid(n, !n.hasOnly("terminate"), "throws, which a choreography cannot")
	case "choreographyTask":
		c.task(n)
	case "eventBasedGateway":
		c.race(n)
	default:
		c.forbid(n, strings.HasSuffix(n.Tag, "Task"), "belongs in a process")
	}
}

// bands returns the initiator of a task, and the other participants.
func bands(task *node) (initiator string, others []string) {
	initiator = task.attribute("initiatingParticipantRef")
	for _, ref := range task.SelectElements("participantRef") {
		if ref.Text() != initiator {
			others = append(others, ref.Text())
		}
	}
	return initiator, others
}

func (c *checker) task(n *node) {
	initiator, others := bands(n)
	if len(n.SelectElements("participantRef")) != 2 || len(others) != 1 {
		c.forbid(n, true, "needs its initiator and one other participant")
		return
	}
	var ways [][2]string
	for _, ref := range n.SelectElements("messageFlowRef") {
		if flow := c.byID[ref.Text()]; flow != nil {
			ways = append(ways, [2]string{flow.SelectAttrValue("sourceRef", ""), flow.SelectAttrValue("targetRef", "")})
		}
	}
	both := [][2]string{{initiator, others[0]}, {others[0], initiator}}
	c.forbid(n, !slices.Equal(ways, both[:1]) && !slices.Equal(ways, both), "needs a request, and at most one reply")
}

func (c *checker) race(gateway *node) {
	senders, receivers := map[string]bool{}, map[string]bool{}
	for _, target := range gateway.after {
		if !target.is("choreographyTask", "subChoreography", "callChoreography") {
			c.forbid(target, !target.catches("timer", "signal"), "must not follow an event-based gateway")
			continue
		}
		initiator, others := bands(target)
		senders[initiator] = true
		receivers[strings.Join(others, " ")] = true
	}
	c.forbid(gateway, len(senders) > 1 && len(receivers) > 1, "has tasks that share neither sender nor receiver")
}
