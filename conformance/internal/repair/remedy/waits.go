package remedy

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// gatewayBefore is the event-based gateway at which a step competes with others, or nil.
func gatewayBefore(step *draft.Step) *draft.Step {
	if previous := step.Previous(); previous != nil && previous.Kind == bpmn.EventBased {
		return previous
	}
	return nil
}

// placeOf is where a token stands while a step waits: at its gateway, at its activity, or at the step itself.
func placeOf(wait *draft.Step) *draft.Step {
	switch {
	case gatewayBefore(wait) != nil:
		return gatewayBefore(wait)
	case wait.AttachedTo != nil:
		return wait.AttachedTo
	}
	return wait
}

// placesOf lists the places at which further messages could be awaited.
func placesOf(waits []*draft.Step) (places []*draft.Step) {
	for _, wait := range waits {
		if place := placeOf(wait); len(place.In) > 0 {
			places = appendNew(places, place)
		}
	}
	return places
}

// rivalsOf lists the steps that compete for a token at a place.
func rivalsOf(place *draft.Step) []*draft.Step {
	if place.Kind == bpmn.EventBased {
		return place.Successors()
	}
	return append([]*draft.Step{place}, place.Boundaries...)
}

// awaitedAt lists the messages that can be taken at a place.
func (s *Situation) awaitedAt(place *draft.Step) (messages []*draft.Message) {
	for _, rival := range rivalsOf(place) {
		messages = appendNew(messages, s.received[rival]...)
	}
	return messages
}

// onlyWaits tells whether the standard lets the step follow an event-based gateway.
func onlyWaits(step *draft.Step) bool {
	isPlainReceipt := step.Kind == bpmn.ReceiveTask && len(step.Boundaries) == 0 && step.Loop == bpmn.NoLoop
	return len(step.Sends) == 0 && (isPlainReceipt || step.Kind == bpmn.CatchEvent && !step.Has(bpmn.OnLink))
}

// addReceipt adds an unconnected step that waits for a message. The standard forbids mixing receive tasks with message
// events after one gateway, so it is a task if one of its rivals is.
func addReceipt(d *draft.Draft, beside *draft.Step, name string, rivals ...*draft.Step) *draft.Step {
	if slices.ContainsFunc(rivals, func(rival *draft.Step) bool { return rival.Kind == bpmn.ReceiveTask }) {
		return d.Add(beside, bpmn.ReceiveTask, name)
	}
	return d.Add(beside, bpmn.CatchEvent, name, bpmn.OnMessage)
}

// waitsAfter lists the steps that compete at a gateway, while some of its branches may still begin otherwise.
func waitsAfter(d *draft.Draft, gateway *draft.Step) []*draft.Step {
	return filter(d.Own(gateway).Successors(), onlyWaits)
}

// addRival adds a receipt that competes for the token at a place, and has no way on yet.
func addRival(d *draft.Draft, place *draft.Step, name string) *draft.Step {
	place = placeOf(d.Own(place))
	if place.Kind.IsActivity() && !onlyWaits(place) {
		event := d.Add(place, bpmn.BoundaryEvent, name, bpmn.OnMessage)
		d.Attach(event, place)
		return event
	}
	gateway := gatewayAt(d, place)
	rival := addReceipt(d, gateway, name, gateway.Successors()...)
	d.Link(gateway, rival)
	return rival
}

// gatewayAt returns the event-based gateway of a place, which it adds if the place is a single wait.
func gatewayAt(d *draft.Draft, place *draft.Step) *draft.Step {
	if place.Kind == bpmn.EventBased {
		return d.Own(place)
	}
	gateway := d.Add(place, bpmn.EventBased, "")
	d.InsertBefore(place, gateway)
	return gateway
}

// isPlainMerge tells whether the step only passes on the tokens of its incoming flows.
func isPlainMerge(step *draft.Step) bool { return step.Kind == bpmn.Exclusive && len(step.Out) == 1 }

// mergeAt leads a step to a spot, through an exclusive gateway unless one is there already.
func mergeAt(d *draft.Draft, from *draft.Step, p spot) {
	if p.flow == nil {
		end := d.Add(from, bpmn.EndEvent, "")
		d.Link(from, end)
		return
	}
	switch f := d.Flow(p.flow.Ref); {
	case isPlainMerge(f.To), f.To.Kind == bpmn.EndEvent:
		d.Link(from, f.To)
	case isPlainMerge(f.From):
		d.Link(from, f.From)
	default:
		merge := d.Add(from, bpmn.Exclusive, "")
		d.InsertOn(f, merge)
		d.Link(from, merge)
	}
}

// mergeBefore leads a step to where all tokens for another pass.
func mergeBefore(d *draft.Draft, from, next *draft.Step) {
	next = d.Own(next)
	merge := next.Previous()
	if merge == nil || !isPlainMerge(merge) {
		merge = d.Add(from, bpmn.Exclusive, "")
		d.InsertBefore(next, merge)
	}
	d.Link(from, merge)
}

// waitAgain lets the token return to the place that a rival has taken it from. An activity just goes on.
func waitAgain(d *draft.Draft, rival *draft.Step) {
	if rival.AttachedTo == nil {
		mergeBefore(d, rival, gatewayBefore(rival))
		return
	}
	rival.Continues = true
	d.Link(rival, d.Add(rival, bpmn.EndEvent, ""))
}

// canPass tells whether [passReceipt] works for a step.
func (s *Situation) canPass(receiver *draft.Step) bool {
	if onlyWaits(receiver) {
		return len(receiver.In) > 0 && len(after(receiver)) > 0
	}
	isGuarded := len(receiver.Boundaries) > 0
	return receiver.Kind.IsActivity() && !isGuarded && len(receiver.In) > 0
}

// passReceipt leads a new receipt to where the pool goes on after an existing one. An activity also does work, which
// must not be left out, so its receipt becomes an event before it.
func (s *Situation) passReceipt(d *draft.Draft, receipt, receiver *draft.Step) {
	if onlyWaits(receiver) {
		mergeAt(d, receipt, after(d.Own(receiver))[0])
		return
	}
	event := addReceipt(d, receiver, string(s.received[receiver][0].Label))
	d.InsertBefore(receiver, event)
	s.moveReceipts(d, s.received[receiver], receiver, event)
	mergeAt(d, receipt, after(event)[0])
}

// moveReceipts lets one step take messages in place of another. A receive task that is left without any becomes a
// plain task, since it would else be taken to wait for a message from outside.
func (s *Situation) moveReceipts(d *draft.Draft, messages []*draft.Message, from, to *draft.Step) {
	for _, m := range messages {
		d.MoveReceipt(m, from, to)
	}
	if left := d.Own(from); left.Kind == bpmn.ReceiveTask && len(left.Receives) == 0 && left.Message == "" {
		d.Change(left).Kind = bpmn.Task
	}
}
