package remedy

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// opening makes a branch begin with the event that it waits for.
type opening struct {
	branch *draft.Flow
	// words is empty if the branch begins so already.
	words    string
	messages []*draft.Message
	// isBarred says that the receipt must stay where it is, so that the branch has to be announced.
	isBarred bool
	change   func(d *draft.Draft, gateway *draft.Step)
}

// openingOf finds the receipt with which a branch begins, after steps that no partner sees.
func (s *Situation) openingOf(branch *draft.Flow) (o opening, found bool) {
	chain := branch.To.Chain()
	at := slices.IndexFunc(chain, func(step *draft.Step) bool {
		return s.talks(step) || onlyWaits(step) || step.Kind == bpmn.EventBased
	})
	if at < 0 {
		return opening{}, false
	}
	wait := chain[at]
	if later := s.receiptAfterNotes(chain[at:]); later != nil {
		return opening{messages: s.awaitedAt(later), isBarred: true}, true
	}
	merge := slices.IndexFunc(chain[:at+1], func(step *draft.Step) bool { return len(step.In) > 1 })
	switch {
	case merge >= 0:
		entry := branch
		if merge > 0 {
			entry = chain[merge-1].Out[0]
		}
		return s.openingByCopy(branch, entry, chain[merge:at], wait)
	case at == 0 && onlyWaits(wait):
		return opening{messages: s.received[wait]}, true
	case at == 0 && wait.Kind == bpmn.EventBased:
		return openingByGateway(wait, s.awaitedAt(wait)), true
	case len(s.received[wait]) == 0 || len(wait.Out) > 1 && wait.Kind.IsEvent():
		return opening{}, false
	case len(wait.Boundaries) > 0: // which would no longer watch over the wait
		return opening{messages: s.received[wait], isBarred: true}, true
	}
	return s.openingByMove(branch, wait), true
}

// receiptAfterNotes finds the receipt on a path that first only sends to black boxes, as when a clerk is shown that the
// answer will take longer. It is nil for any other path.
func (s *Situation) receiptAfterNotes(chain []*draft.Step) *draft.Step {
	isForAStep := func(m *draft.Message) bool { return len(m.Receivers) > 0 }
	for i, step := range chain {
		switch {
		case len(s.received[step]) > 0 && i > 0:
			return step
		case len(s.received[step]) > 0, len(step.In) > 1, slices.ContainsFunc(s.sent[step], isForAStep):
			return nil
		case i == 0 && len(s.sent[step]) == 0:
			return nil
		}
	}
	return nil
}

// openingByGateway gives the branches of a second event-based gateway to the first.
func openingByGateway(inner *draft.Step, messages []*draft.Message) opening {
	return opening{
		words: fmt.Sprintf(" Give it the branches of %s.", inner.Ref), messages: messages,
		change: func(d *draft.Draft, gateway *draft.Step) {
			for _, f := range inner.Out {
				d.StartAt(f, gateway)
			}
			d.Remove(inner)
		},
	}
}

// openingByMove brings a receipt to the front of its branch.
func (s *Situation) openingByMove(branch *draft.Flow, wait *draft.Step) opening {
	messages := s.received[wait]
	return opening{
		words:    fmt.Sprintf(" Receive %s right after it, before %s.", anyOf(messages), branch.To.Ref),
		messages: messages,
		change: func(d *draft.Draft, gateway *draft.Step) {
			if onlyWaits(wait) && len(wait.Out) <= 1 {
				d.Lift(wait)
				d.InsertOn(branch, wait)
				return
			}
			receipt := addReceipt(d, gateway, string(messages[0].Label), waitsAfter(d, gateway)...)
			d.InsertOn(branch, receipt)
			s.moveReceipts(d, messages, wait, receipt)
		},
	}
}

// openingByCopy gives a branch its own receipt for a wait that it shares with other paths. The branch leaves its own
// steps by the entry. It no longer passes the shared ones, so they must be mere merges.
func (s *Situation) openingByCopy(
	branch, entry *draft.Flow, shared []*draft.Step, wait *draft.Step,
) (o opening, found bool) {
	receivers := []*draft.Step{wait}
	if wait.Kind == bpmn.EventBased {
		receivers = wait.Successors()
	}
	cannotBeCopied := func(step *draft.Step) bool { return len(s.received[step]) == 0 || !s.canPass(step) }
	doesWork := func(step *draft.Step) bool { return !isPlainMerge(step) }
	if slices.ContainsFunc(shared, doesWork) || slices.ContainsFunc(receivers, cannotBeCopied) ||
		len(receivers) > 1 && entry != branch {
		return opening{}, false
	}
	o.messages = s.awaitedAt(wait)
	o.words = fmt.Sprintf(" Give the branch to %s a receipt of its own for %s.", branch.To.Ref, anyOf(o.messages))
	o.change = func(d *draft.Draft, gateway *draft.Step) {
		for _, receiver := range receivers {
			receipt := addReceipt(d, gateway, s.receiptName(s.received[receiver][0]), waitsAfter(d, gateway)...)
			for _, m := range s.received[receiver] {
				d.AlsoReceive(m, receipt)
			}
			last := receipt
			switch {
			case entry != branch:
				last = entry.From
				d.RemoveFlow(entry)
				d.InsertOn(branch, receipt)
			case receiver == receivers[0]:
				d.EndAt(branch, receipt)
			default:
				d.Link(gateway, receipt)
			}
			s.passReceipt(d, last, receiver)
		}
		for _, merge := range shared {
			removeIfIdle(d, merge)
		}
	}
	return o, true
}

// removeIfIdle takes out a merge that has only one incoming flow left.
func removeIfIdle(d *draft.Draft, merge *draft.Step) {
	if merge = d.Own(merge); merge != nil && len(merge.In) == 1 && merge.Next() != nil && !isTalker(merge) {
		d.EndAt(merge.In[0], merge.Next())
		d.Remove(merge)
	}
}

func isTalker(step *draft.Step) bool { return len(step.Receives)+len(step.Sends) > 0 }
