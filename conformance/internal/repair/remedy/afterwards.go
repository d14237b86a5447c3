package remedy

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

const (
	// mostCopies is how many tasks between a receipt and its question are copied to each branch. More is no small edit.
	mostCopies = 3
	// mostBranches is the number of messages up to which all ways of pairing them with branches are tried.
	mostBranches = 4
)

// question is a split that asks which message has come.
type question struct {
	// split is a gateway, or an activity with conditional flows.
	split *draft.Step
	// source is the step that takes any of the messages, or at which their receipts merge.
	source *draft.Step
	// work lists the activities that are done between the receipt and the answer, in order.
	work []*draft.Step
	// isPostponed says that those are not copied to the branches. They stay where they are, before the receipt.
	isPostponed bool
}

// decideByReceipt lets each message lead to its own branch, where a split asks afterwards which one came.
func (s *Situation) decideByReceipt(split *draft.Step) {
	isBroken := func(f *draft.Flow) bool { return !f.IsWhole() }
	if len(split.Out) < 2 || split.IsFork() || split.IsJoin() || split.Kind == bpmn.EventBased ||
		slices.ContainsFunc(split.Out, isBroken) {
		return
	}
	q, found := s.questionAt(split)
	if !found {
		return
	}
	cannotBeCopied := func(step *draft.Step) bool { return !s.isPlainWork(step) }
	isInside := !q.source.IsBeside(split)
	q.isPostponed = isInside || len(q.work) > mostCopies || slices.ContainsFunc(q.work, cannotBeCopied)
	switch messages := s.received[q.source]; {
	case len(messages) < 2 && !q.isPostponed:
		s.skipMerge(q)
	case len(messages) < 2, slices.ContainsFunc(messages, isNew):
	case q.isPostponed && keepsItsPlace(q.source), isInside && onlyWaits(q.source) && len(q.source.Out) > 1:
	default:
		s.eachPairing(q, labels(messages), func(d *draft.Draft, gateway *draft.Step, pairing []int) {
			s.separate(d, q, gateway, pairing)
		})
	}
}

// questionAt goes back from a split to the last receipt or merge.
func (s *Situation) questionAt(split *draft.Step) (q question, found bool) {
	q.split = split
	for _, step := range split.Upstream() {
		if step != split && len(step.Out) != 1 {
			break
		}
		// A receive task only waits, and a task with a request has done its work by the time of the reply.
		isWork := step.Kind.IsActivity() && step.Kind != bpmn.ReceiveTask && gatewayBefore(step) == nil
		followsItsReceipt := len(s.sent[step]) == 0 && s.isPlainWork(step)
		if isWork && (len(s.received[step]) == 0 || followsItsReceipt) {
			q.work = slices.Insert(q.work, 0, step)
		}
		inner := filter(s.draft.Inside(step), func(other *draft.Step) bool { return len(s.received[other]) > 0 })
		switch {
		case len(inner) == 1:
			q.source = inner[0]
			return q, true
		case len(s.received[step]) > 0, len(step.In) > 1:
			q.source = step
			return q, true
		case step != split && !isWork, step.Previous() == nil:
			return q, false
		}
	}
	return q, false
}

// isNew tells whether an edit has added a message. No gateway of the drawing can have been meant to ask for it.
func isNew(m *draft.Message) bool { return m.IsNew }

// isPlainWork tells whether a step is a task that a copy of its kind, its name and its message flows can stand for.
func (s *Situation) isPlainWork(step *draft.Step) bool {
	hasMore := len(step.Nodes)+len(step.Boundaries) > 0 || step.Loop != bpmn.NoLoop || step.Calls != ""
	isByName := func(m *draft.Message) bool { return len(m.Flows) == 0 }
	return step.Kind.IsActivity() && !hasMore && !slices.ContainsFunc(s.sent[step], isByName)
}

// keepsItsPlace tells whether a receipt has rivals or starts its process, so that it cannot move to the question.
func keepsItsPlace(receipt *draft.Step) bool {
	return len(receipt.In) == 0 || gatewayBefore(receipt) != nil || len(receipt.Boundaries) > 0
}

// eachPairing proposes an edit for each way to share the branches out among the messages. The change gets the split as
// an exclusive gateway, with the work on its branches.
func (s *Situation) eachPairing(q question, names []string, change func(*draft.Draft, *draft.Step, []int)) {
	branches := q.split.Out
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
			leads = append(leads, fmt.Sprintf(`"%s" leads to %s`, names[i], branches[number].To.Ref))
			oddness += unless(resemble(names[i], wordsOn(on(branches[number])[0])), 1)
		}
		s.propose(Wait, q.split.Ref, oddness/2, "Let the message decide at %s: %s.%s",
			q.split.Ref, inWords(leads), q.wordsOnWork()).by(func(d *draft.Draft) {
			gateway := splitAt(d, q.split, bpmn.Exclusive)
			s.copyWork(d, q)
			change(d, gateway, pairing)
		})
	}
}

func (q question) wordsOnWork() string {
	var tasks []string
	for _, task := range q.work {
		tasks = append(tasks, task.String())
	}
	switch {
	case len(tasks) == 0:
		return ""
	case q.isPostponed:
		return fmt.Sprintf(" The message is then received after %s.", inWords(tasks))
	}
	return fmt.Sprintf(" Put %s on each of these branches.", inWords(tasks))
}

// copyWork moves the tasks that follow the receipt onto the first branch, and gives the others copies.
func (s *Situation) copyWork(d *draft.Draft, q question) {
	if q.isPostponed {
		return
	}
	for _, task := range slices.Backward(q.work) {
		d.Lift(task)
		d.InsertOn(q.split.Out[0], task)
		for _, branch := range q.split.Out[1:] {
			twin := d.Add(task, task.Kind, task.Name)
			d.InsertOn(branch, twin)
			for _, m := range s.sent[task] {
				d.AlsoSend(m, twin)
			}
		}
	}
}

// separate gives the messages of one step a receipt for each branch.
func (s *Situation) separate(d *draft.Draft, q question, gateway *draft.Step, pairing []int) {
	source := q.source
	staysPut := keepsItsPlace(source)
	canMove := onlyWaits(source) && source.IsBeside(q.split)
	if !staysPut {
		d.Retype(gateway, bpmn.EventBased)
	}
	for number, branch := range q.split.Out {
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
		case number == 0 && canMove:
			receipt = source
			d.Lift(source)
		case canMove:
			receipt = addReceipt(d, gateway, name, source)
		default:
			receipt = addReceipt(d, gateway, name)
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
	switch {
	case staysPut:
		d.Remove(gateway)
	case source.Kind == bpmn.CatchEvent && !canMove: // it would else wait for a message from outside
		d.Lift(source)
		d.Remove(source)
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
	isPassed := merge == q.split && merge.Kind.IsGateway() || isPlainMerge(merge) || slices.Contains(q.work, merge)
	if len(merge.In) < 2 || !isPassed || len(s.received[merge]) > 0 {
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
	s.eachPairing(q, names, func(d *draft.Draft, gateway *draft.Step, pairing []int) {
		used := map[int]bool{}
		for i, arm := range merge.In {
			branch := q.split.Out[pairing[i]]
			if used[pairing[i]] {
				d.EndAt(arm, d.Flow(branch.Ref).To)
				continue
			}
			used[pairing[i]] = true
			d.RemoveFlow(arm)
			d.MakeUnconditional(branch)
			d.StartAt(branch, arm.From)
		}
		if isPlainMerge(merge) {
			d.Remove(merge)
		}
		d.Remove(gateway)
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
