package slips

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/testdata/rawbpmn"
)

const (
	sequenceFlow = "sequenceFlow"
	messageFlow  = "messageFlow"
)

func (b *breaker) source(flow *element) *element { return b.At(flow, rawbpmn.Source) }

func (b *breaker) target(flow *element) *element { return b.At(flow, rawbpmn.Target) }

func (b *breaker) isSequenceFlow(e *element) bool { return e.Tag == sequenceFlow && !b.IsBroken(e) }

func (b *breaker) isMessageFlow(e *element) bool { return e.Tag == messageFlow && !b.IsBroken(e) }

// loosen takes an end off a flow. Where the flow is drawn, it still touches its step.
func (b *breaker) loosen(flow *element) { b.Attach(flow, rawbpmn.Ends[b.random.IntN(2)], nil) }

func (b *breaker) joinsSteps(e *element) bool {
	isStep := func(node *element) bool { return rawbpmn.IsNode(node) && !rawbpmn.IsGateway(node) }
	return (b.isSequenceFlow(e) || b.isMessageFlow(e)) && isStep(b.source(e)) && isStep(b.target(e))
}

func (b *breaker) changeKind(flow *element) {
	other := map[string]string{sequenceFlow: messageFlow, messageFlow: sequenceFlow}
	b.Recast(flow, other[flow.Tag], b.source(flow), b.target(flow))
}

// isOnlyWayToStep leaves out scopes without a start event, in which a step that nothing leads to starts by itself.
func (b *breaker) isOnlyWayToStep(e *element) bool {
	return b.isSequenceFlow(e) && len(b.Incoming(b.target(e))) == 1 && b.target(e).Tag != "endEvent" &&
		rawbpmn.Child(e.Parent(), "startEvent") != nil
}

func (b *breaker) leadsFromRequestToReply(e *element) bool {
	if !b.isSequenceFlow(e) {
		return false
	}
	request, reply := b.source(e), b.target(e)
	return b.isPlainSend(request) && b.isPlainReceipt(reply) && b.isInSequence(reply) &&
		len(b.Boundaries(request))+len(b.Boundaries(reply)) == 0 &&
		b.Pool(b.target(b.Sent(request)[0])) == b.Pool(b.source(b.Received(reply)[0]))
}

// swap lets the two steps at the ends of a flow change places.
func (b *breaker) swap(between *element) {
	first, second := b.source(between), b.target(between)
	in, out := b.Incoming(first)[0], b.Outgoing(second)[0]
	firstBox, _ := b.Box(first)
	secondBox, _ := b.Box(second)
	b.Place(first, second, secondBox.Centre())
	b.Place(second, first, firstBox.Centre())
	b.Move(in, rawbpmn.Target, second)
	b.Move(out, rawbpmn.Source, first)
	b.Recast(between, sequenceFlow, second, first)
	for _, flow := range slices.Concat([]*element{between}, b.Sent(first), b.Received(second)) {
		b.Route(flow)
	}
}
