package remedy

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// mostCopies is how many tasks between a receipt and its question are copied to each branch. More is no small edit.
const mostCopies = 2

// mostBranches is the number of messages up to which all ways of pairing them with branches are tried.
const mostBranches = 4

// question is an exclusive gateway that asks which message has come.
type question struct {
	gateway *draft.Step
	// source is the step that takes any of the messages, or at which their receipts merge.
	source *draft.Step
	// between lists the tasks after the receipt and before the gateway, in order.
	between []*draft.Step
}

// decideByReceipt lets each message lead to its own branch, where a gateway asks afterwards which one came.
func (s *Situation) decideByReceipt(gateway *draft.Step) {
	if gateway.Kind != bpmn.Exclusive || len(gateway.Out) < 2 || len(gateway.Successors()) < len(gateway.Out) {
		return
	}
	q := question{gateway: gateway, source: gateway}
	for len(q.source.In) == 1 && len(s.received[q.source]) == 0 {
		if q.source != gateway {
			if !s.isPlainWork(q.source) || len(q.between) == mostCopies {
				return
			}
			q.between = slices.Insert(q.between, 0, q.source)
		}
		if q.source = q.source.Previous(); q.source == nil || len(q.source.Out) != 1 {
			return
		}
	}
	if messages := s.received[q.source]; len(messages) > 1 && !slices.ContainsFunc(messages, isNew) {
		s.eachPairing(q, labels(messages), func(d *draft.Draft, pairing []int) { s.separate(d, q, pairing) })
		return
	}
	s.skipMerge(q)
}

// isNew tells whether an edit has added a message. No gateway of the drawing can have been meant to ask for it.
func isNew(m *draft.Message) bool { return m.IsNew }

// isPlainWork tells whether a step is a task that a copy of its kind and name can stand for.
func (s *Situation) isPlainWork(step *draft.Step) bool {
	hasMore := len(step.Nodes)+len(step.Boundaries) > 0 || step.Loop != bpmn.NoLoop || step.Calls != ""
	return step.Kind.IsActivity() && !hasMore && len(s.sent[step]) == 0
}

// eachPairing proposes an edit for each way to share the branches out among the messages.
func (s *Situation) eachPairing(q question, names []string, change func(d *draft.Draft, pairing []int)) {
	branches := branchesOf(q.gateway)
	if len(names) > mostBranches || len(branches) > len(names) {
		return
	}
	for _, pairing := range assignments(len(names), len(branches)) {
		if distinct(pairing) < len(branches) {
			continue
		}
		var leads []string
		oddness := 0
		for i, number := range pairing {
			leads = append(leads, fmt.Sprintf(`"%s" leads to %s`, names[i], branches[number].flow.To.Ref))
			oddness += unless(resemble(names[i], wordsOn(branches[number])), 1)
		}
		sentence := fmt.Sprintf("Let the message decide in place of %s: %s.", q.gateway.Ref, inWords(leads))
		for _, task := range s.workToCopy(q) {
			sentence += fmt.Sprintf(" Put %s on each of these branches.", task.Ref)
		}
		s.propose(Wait, q.gateway.Ref, oddness/2, "%s", sentence).by(func(d *draft.Draft) { change(d, pairing) })
	}
}

// workToCopy lists the tasks that are done after any of the messages.
func (s *Situation) workToCopy(q question) []*draft.Step {
	if s.isPlainWork(q.source) && q.source.Kind != bpmn.ReceiveTask && gatewayBefore(q.source) == nil {
		return append([]*draft.Step{q.source}, q.between...)
	}
	return q.between
}

// copyWork moves the tasks that follow the receipt onto the first branch, and gives the others copies.
func (s *Situation) copyWork(d *draft.Draft, q question) {
	for _, task := range slices.Backward(s.workToCopy(q)) {
		d.Lift(task)
		d.InsertOn(q.gateway.Out[0], task)
		for _, branch := range q.gateway.Out[1:] {
			d.InsertOn(branch, d.Add(task, task.Kind, task.Name))
		}
	}
}

// separate gives the messages of one step a receipt for each branch.
func (s *Situation) separate(d *draft.Draft, q question, pairing []int) {
	s.copyWork(d, q)
	source := q.source
	// A step that has rivals or starts its process keeps its place. Any other gives that to the gateway.
	staysPut := len(source.In) == 0 || gatewayBefore(source) != nil || len(source.Boundaries) > 0
	if !staysPut {
		d.Retype(q.gateway, bpmn.EventBased)
	}
	for number, branch := range q.gateway.Out {
		var messages []*draft.Message
		for i, m := range s.received[source] {
			if pairing[i] == number {
				messages = append(messages, m)
			}
		}
		name := string(messages[0].Label)
		var receipt *draft.Step
		switch {
		case staysPut && number == 0:
			receipt = source
		case staysPut:
			receipt = addTwin(d, source, name)
		case number == 0 && onlyWaits(source):
			receipt = source
			d.Lift(source)
		default:
			receipt = addReceipt(d, source, name, filter([]*draft.Step{source}, onlyWaits)...)
		}
		if receipt != source {
			s.moveReceipts(d, messages, source, receipt)
		}
		if staysPut {
			d.MakeUnconditional(branch)
			d.StartAt(branch, receipt)
		} else {
			d.InsertOn(branch, receipt)
		}
	}
	if staysPut {
		d.Remove(q.gateway)
	}
}

// addTwin adds a receipt that waits wherever another does.
func addTwin(d *draft.Draft, receiver *draft.Step, name string) *draft.Step {
	if len(receiver.In) > 0 {
		return addRival(d, receiver, name)
	}
	twin := d.Add(receiver, receiver.Kind, name, bpmn.OnMessage)
	twin.Continues = receiver.Continues
	twin.Instantiates = receiver.Instantiates
	if receiver.AttachedTo != nil {
		d.Attach(twin, receiver.AttachedTo)
	}
	return twin
}

// skipMerge serves where each message has its own receipt, and their paths merge only to be split again.
func (s *Situation) skipMerge(q question) {
	merge := q.source
	if len(merge.In) < 2 || merge != q.gateway && !isPlainMerge(merge) && !s.isPlainWork(merge) || s.talks(merge) {
		return
	}
	var names []string
	for _, f := range merge.In {
		name := s.causeOf(f)
		if name == "" {
			return
		}
		names = append(names, name)
	}
	s.eachPairing(q, names, func(d *draft.Draft, pairing []int) {
		s.copyWork(d, q)
		used := map[int]bool{}
		for i, arm := range merge.In {
			branch := q.gateway.Out[pairing[i]]
			if used[pairing[i]] {
				d.EndAt(arm, d.Flow(branch.Ref).To)
				continue
			}
			used[pairing[i]] = true
			d.RemoveFlow(arm)
			d.MakeUnconditional(branch)
			d.StartAt(branch, arm.From)
		}
		if merge != q.gateway && isPlainMerge(merge) {
			d.Remove(merge)
		}
		d.Remove(q.gateway)
	})
}

// causeOf names the message or event after which a token passes a flow. It is empty if there is none.
func (s *Situation) causeOf(f *draft.Flow) string {
	if !f.IsWhole() {
		return ""
	}
	for _, step := range f.From.Upstream() {
		switch {
		case len(step.Out) != 1, slices.ContainsFunc(s.received[step], isNew):
			return ""
		case len(s.received[step]) > 0:
			return string(s.received[step][0].Label)
		case gatewayBefore(step) != nil, step.AttachedTo != nil:
			return step.Name
		case len(step.In) != 1:
			return ""
		}
	}
	return ""
}
