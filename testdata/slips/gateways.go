package slips

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/testdata/rawbpmn"
)

const (
	exclusiveGateway = "exclusiveGateway"
	parallelGateway  = "parallelGateway"
	eventGateway     = "eventBasedGateway"
	catchEvent       = "intermediateCatchEvent"
)

// awaitsAlternatives tells an event-based gateway of which some branch waits for a modelled pool.
func (b *breaker) awaitsAlternatives(e *element) bool {
	return e.Tag == eventGateway && len(b.Incoming(e)) > 0 && len(b.Outgoing(e)) > 1 &&
		slices.ContainsFunc(b.Successors(e), b.onlyReceives)
}

func (b *breaker) guess(gateway *element) { rawbpmn.Retype(gateway, exclusiveGateway) }

func (b *breaker) awaitsOnlyEvents(e *element) bool {
	isOther := func(node *element) bool {
		return node.Tag != catchEvent || !b.onlyReceives(node) || len(b.Incoming(node)) != 1 ||
			len(b.Outgoing(node)) != 1
	}
	return b.awaitsAlternatives(e) && !slices.ContainsFunc(b.Successors(e), isOther)
}

// askAfterwards takes all the messages of an event-based gateway at one event, and then asks which one it was.
func (b *breaker) askAfterwards(gateway *element) {
	answer := b.openBefore(gateway, 1, 0).add(0, 0, catchEvent, "message", "Answer received")
	b.leadInto(gateway, answer)
	b.Connect(sequenceFlow, answer, gateway)
	rawbpmn.Retype(gateway, exclusiveGateway)
	gateway.CreateAttr("name", "Which answer?")
	for _, event := range b.Successors(gateway) {
		for _, message := range b.Received(event) {
			b.Move(message, rawbpmn.Target, answer)
		}
		if name := rawbpmn.Get(event, "name"); name != "" {
			b.Incoming(event)[0].CreateAttr("name", name)
		}
		b.skip(event)
	}
}

// skip takes out a node that has one outgoing flow, and closes the gap.
func (b *breaker) skip(node *element) {
	b.leadInto(node, b.target(b.Outgoing(node)[0]))
	b.Remove(node)
}

// mergesAlternatives tells an exclusive merge that is not the head of a loop.
func (b *breaker) mergesAlternatives(e *element) bool {
	if e.Tag != exclusiveGateway || len(b.Incoming(e)) < 2 || len(b.Outgoing(e)) != 1 {
		return false
	}
	before := rawbpmn.Closure(e.Parent().SelectElements("startEvent"), func(node *element) []*element {
		return slices.DeleteFunc(b.Successors(node), func(next *element) bool { return next == e })
	})
	comesBack := func(flow *element) bool { return !slices.Contains(before, b.source(flow)) }
	return !slices.ContainsFunc(b.Incoming(e), comesBack)
}

func (b *breaker) join(gateway *element) { rawbpmn.Retype(gateway, parallelGateway) }

func (b *breaker) isJoin(e *element) bool {
	return e.Tag == parallelGateway && len(b.Incoming(e)) > 1 && len(b.Outgoing(e)) == 1
}

func (b *breaker) merge(gateway *element) { rawbpmn.Retype(gateway, exclusiveGateway) }
