package slips

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/testdata/rawbpmn"
)

func (b *breaker) isBetweenNodes(message *element) bool {
	return b.isMessageFlow(message) && rawbpmn.IsNode(b.source(message)) && rawbpmn.IsNode(b.target(message))
}

func (b *breaker) onlyReceives(node *element) bool {
	return len(b.Sent(node)) == 0 && len(b.Received(node)) == 1 && b.isBetweenNodes(b.Received(node)[0])
}

func (b *breaker) onlySends(node *element) bool {
	return len(b.Received(node)) == 0 && len(b.Sent(node)) == 1 && b.isBetweenNodes(b.Sent(node)[0])
}

// isAwaited tells a node after an event-based gateway, before which no other step may stand.
func (b *breaker) isAwaited(node *element) bool {
	return slices.ContainsFunc(b.Incoming(node), func(flow *element) bool {
		return b.source(flow) != nil && b.source(flow).Tag == eventGateway
	})
}

// hasOneWayThrough tells a task or event with one sound flow in and one out.
func (b *breaker) hasOneWayThrough(e *element) bool {
	if !rawbpmn.IsTask(e) && e.Tag != catchEvent && e.Tag != "intermediateThrowEvent" {
		return false
	}
	in, out := b.Incoming(e), b.Outgoing(e)
	return len(in) == 1 && len(out) == 1 && b.isSequenceFlow(in[0]) && b.isSequenceFlow(out[0])
}

func (b *breaker) isInSequence(e *element) bool { return b.hasOneWayThrough(e) && !b.isAwaited(e) }

func (b *breaker) isPlainSend(e *element) bool { return b.isInSequence(e) && b.onlySends(e) }

func (b *breaker) isPlainReceipt(e *element) bool {
	return b.hasOneWayThrough(e) && b.onlyReceives(e) && len(b.Boundaries(e)) == 0
}

// isPlainExchange tells a message flow before both of whose ends further steps can stand.
func (b *breaker) isPlainExchange(e *element) bool {
	return b.isBetweenNodes(e) && b.isInSequence(b.source(e)) && b.isInSequence(b.target(e))
}

// remind lets the pool that waits for a message send a reminder, any number of times or perhaps once. The other pool
// takes it exactly once, or else once or never.
func (b *breaker) remind(awaited *element) {
	answer, receipt := b.source(awaited), b.target(awaited)
	var reminder *element
	switch canBeAwaited := receipt.Tag == catchEvent; {
	case b.oneIn(3):
		reminder = b.remindOnOneBranch(receipt)
	case canBeAwaited:
		reminder = b.remindAfterEachTimeOut(receipt)
	default:
		reminder = b.remindInALoop(receipt)
	}
	if b.oneIn(3) {
		b.Connect(messageFlow, reminder, b.takeOrMiss(answer))
	} else {
		b.Connect(messageFlow, reminder, b.takeOnce(answer))
	}
}

func (b *breaker) remindOnOneBranch(before *element) *element {
	s := b.openBefore(before, 3, 1)
	split := s.add(0, 0, exclusiveGateway, "", "Urgent?")
	reminder := s.add(1, 1, "sendTask", "", "Send reminder")
	merge := s.add(2, 0, exclusiveGateway, "", "")
	b.leadInto(before, split)
	b.branch("yes", split, reminder, merge)
	b.branch("no", split, merge, before)
	return reminder
}

func (b *breaker) remindAfterEachTimeOut(receipt *element) *element {
	s := b.openBefore(receipt, 3, 1)
	head := s.add(0, 0, exclusiveGateway, "", "")
	wait := s.add(2, 0, eventGateway, "", "")
	timer := s.add(2, 1, catchEvent, "timer", "One week")
	reminder := s.add(1, 1, "sendTask", "", "Send reminder")
	b.leadInto(receipt, head)
	b.branch("", head, wait, receipt)
	b.branch("", wait, timer, reminder, head)
	return reminder
}

func (b *breaker) remindInALoop(before *element) *element {
	s := b.openBefore(before, 3, 1)
	head := s.add(0, 0, exclusiveGateway, "", "")
	split := s.add(2, 0, exclusiveGateway, "", "Overdue?")
	reminder := s.add(1, 1, "sendTask", "", "Send reminder")
	b.leadInto(before, head)
	b.branch("", head, split)
	b.branch("yes", split, reminder, head)
	b.branch("no", split, before)
	return reminder
}

func (b *breaker) takeOnce(before *element) *element {
	receipt := b.openBefore(before, 1, 0).add(0, 0, catchEvent, "message", "Reminder received")
	b.leadInto(before, receipt)
	b.branch("", receipt, before)
	return receipt
}

func (b *breaker) takeOrMiss(before *element) *element {
	s := b.openBefore(before, 3, 1)
	wait := s.add(0, 0, eventGateway, "", "")
	ready := s.add(1, 0, catchEvent, "conditional", "Ready")
	receipt := s.add(1, 1, catchEvent, "message", "Reminder received")
	merge := s.add(2, 0, exclusiveGateway, "", "")
	b.leadInto(before, wait)
	b.branch("", wait, ready, merge, before)
	b.branch("", wait, receipt, merge)
	return receipt
}

// bypass puts a sending step on one branch of a new decision.
func (b *breaker) bypass(send *element) {
	s := b.openBefore(send, 2, 1)
	split := s.add(0, 0, exclusiveGateway, "", "Needed?")
	note := s.add(1, 1, "task", "", "Make a note")
	b.leadInto(send, split)
	b.branch("yes", split, send)
	b.branch("no", split, note, b.mergeAfter(send))
}

// mergeAfter puts an exclusive gateway after a node that has one outgoing flow.
func (b *breaker) mergeAfter(node *element) *element {
	merge := b.openAfter(node).add(0, 0, exclusiveGateway, "", "")
	b.Move(b.Outgoing(node)[0], rawbpmn.Source, merge)
	b.branch("", node, merge)
	return merge
}

// addTimeOut lets a pool give up waiting for a message that is sure to come. It then ends, or goes on without it.
func (b *breaker) addTimeOut(receipt *element) {
	s := b.openBefore(receipt, 2, 1)
	var timer *element
	switch {
	case b.isAwaited(receipt):
		timer = s.add(0, 1, catchEvent, "timer", "Two days")
		b.branch("", b.source(b.Incoming(receipt)[0]), timer)
	case rawbpmn.IsTask(receipt):
		timer = b.AddNode(receipt, "boundaryEvent", "timer", "Two days")
		timer.CreateAttr("attachedToRef", rawbpmn.ID(receipt))
		box, _ := b.Box(receipt)
		b.Place(timer, receipt, rawbpmn.Point{box.Corner[rawbpmn.X], box.Corner[rawbpmn.Y] + box.Size[rawbpmn.Y]})
	default:
		wait := s.add(0, 0, eventGateway, "", "")
		timer = s.add(0, 1, catchEvent, "timer", "Two days")
		b.leadInto(receipt, wait)
		b.branch("", wait, receipt)
		b.branch("", wait, timer)
	}
	if b.oneIn(2) {
		b.branch("", timer, s.add(1, 1, "endEvent", "", "Given up"))
	} else {
		b.branch("", timer, b.mergeAfter(receipt))
	}
}

// tellsOutcome tells a message that begins a branch of an event-based gateway, in which no other message passes.
func (b *breaker) tellsOutcome(e *element) bool {
	if !b.isBetweenNodes(e) {
		return false
	}
	send, receipt := b.source(e), b.target(e)
	if !b.onlySends(send) || !b.isPlainReceipt(receipt) || !b.isAwaited(receipt) {
		return false
	}
	talks := func(node *element) bool { return len(b.Sent(node))+len(b.Received(node)) > 0 }
	hasAlternative := len(b.Outgoing(b.source(b.Incoming(receipt)[0]))) > 1
	return hasAlternative && !slices.ContainsFunc(b.ownBranch(receipt)[1:], talks)
}

// ownBranch lists a node and those after it, up to where other paths come in.
func (b *breaker) ownBranch(first *element) []*element {
	return rawbpmn.Closure([]*element{first}, func(node *element) []*element {
		return slices.DeleteFunc(b.Successors(node), func(next *element) bool { return len(b.Incoming(next)) > 1 })
	})
}

// leaveUntold takes out a message and the branch that it begins. Its sender stays, as a plain task or event.
func (b *breaker) leaveUntold(message *element) {
	send, receipt := b.source(message), b.target(message)
	gateway := b.source(b.Incoming(receipt)[0])
	for _, node := range b.ownBranch(receipt) {
		b.Remove(node)
	}
	if out := b.Outgoing(gateway); len(out) == 1 && b.isSequenceFlow(out[0]) && len(b.Incoming(gateway)) > 0 {
		b.skip(gateway)
	}
	if definition := rawbpmn.Child(send, "messageEventDefinition"); definition != nil {
		b.Remove(definition)
	}
	if send.Tag == "sendTask" {
		rawbpmn.Retype(send, "task")
	}
}
