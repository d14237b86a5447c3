package remedy

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// opening makes a branch begin with the event that it waits for.
type opening struct {
	// words is empty if the branch begins so already.
	words    string
	messages []*draft.Message
	change   func(d *draft.Draft, gateway *draft.Step)
}

// letMessagesDecide makes a split an event-based gateway. A branch that waits for nothing gets a new message, from a
// branch of one of the other splits.
func (s *Situation) letMessagesDecide(split *draft.Step, others []*draft.Step) {
	isBroken := func(f *draft.Flow) bool { return !f.IsWhole() }
	if len(split.Out) < 2 || split.Kind == bpmn.EventBased || slices.ContainsFunc(split.Out, isBroken) {
		return
	}
	g := guess{split: split}
	for _, branch := range split.Out {
		if o, found := s.openingOf(branch); found {
			g.openings = append(g.openings, o)
		} else {
			g.silent = append(g.silent, branch)
		}
	}
	switch {
	case len(g.silent) == 0:
		s.propose(Wait, split.Ref, g.oddness(), "%s", g.sentence()).by(g.change)
	case !split.IsFork():
		s.tellWhichBranch(g, others)
	}
}

// guess is a split that is to become an event-based gateway.
type guess struct {
	split    *draft.Step
	openings []opening
	// silent lists the branches that have no opening.
	silent []*draft.Flow
}

func (g guess) oddness() int {
	oddness := unless(g.split.Kind == bpmn.Exclusive, 1)
	for _, o := range g.openings {
		oddness += unless(o.words == "", 1)
	}
	return oddness
}

func (g guess) sentence() string {
	sentence := fmt.Sprintf("Make %s an event-based gateway, so that the message decides.", g.split.Ref)
	if !g.split.Kind.IsGateway() || g.split.IsJoin() {
		sentence = fmt.Sprintf("Put an event-based gateway after %s, so that the message decides.", g.split.Ref)
	}
	for _, o := range g.openings {
		sentence += o.words
	}
	return sentence
}

func (g guess) change(d *draft.Draft) {
	gateway := splitAt(d, g.split, bpmn.EventBased)
	for _, o := range g.openings {
		if o.change != nil {
			o.change(d, gateway)
		}
	}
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
	}
	return s.openingByMove(branch, wait), true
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
		words: fmt.Sprintf(" Receive %s right after it, before %s.", anyOf(messages), branch.To.Ref), messages: messages,
		change: func(d *draft.Draft, gateway *draft.Step) {
			if onlyWaits(wait) && len(wait.Out) <= 1 {
				d.Lift(wait)
				d.InsertOn(branch, wait)
				return
			}
			receipt := addReceipt(d, gateway, string(messages[0].Label), gateway.Successors()...)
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
			receipt := addReceipt(d, gateway, string(s.received[receiver][0].Label), gateway.Successors()...)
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

// mostBranches is the number of branches up to which all ways of pairing them are tried.
const mostBranches = 4

// tellWhichBranch lets a partner's decision choose the branches that wait for nothing, each by a new message.
func (s *Situation) tellWhichBranch(g guess, splits []*draft.Step) {
	if len(g.silent) == 1 {
		var senders []*draft.Step
		for _, o := range g.openings {
			for _, m := range o.messages {
				senders = appendNew(senders, m.Senders...)
			}
		}
		for _, spots := range silences(senders) {
			s.tellBranches(g, [][]spot{spots})
		}
	}
	for _, split := range splits {
		branches := branchesOf(split)
		if split.Role == g.split.Role || split.IsFork() || max(len(branches), len(g.silent)) > mostBranches {
			continue
		}
		for _, pairing := range assignments(len(g.silent), len(branches)) {
			if distinct(pairing) < len(pairing) {
				continue
			}
			var spots [][]spot
			for _, number := range pairing {
				spots = append(spots, branches[number:number+1])
			}
			s.tellBranches(g, spots)
		}
	}
}

// tellBranches takes, for each silent branch, the spots at which the partner chooses it.
func (s *Situation) tellBranches(g guess, spots [][]spot) {
	sentence := g.sentence()
	oddness := g.oddness()
	var notices []notice
	var names []string
	for i, branch := range g.silent {
		own := on(branch)[0]
		n := s.noticeAt(spots[i], names, s.outcomeName(own))
		notices = append(notices, n)
		names = append(names, n.name)
		sentence += fmt.Sprintf(" %s Let %s wait for it %s.", n.sentence(g.split.Role), g.split.Role, own)
		oddness += unless(resemble(wordsOn(own), wordsOn(spots[i][0])), 1)
	}
	s.propose(Tell, g.split.Ref, oddness, "%s", sentence).by(func(d *draft.Draft) {
		g.change(d)
		for i, branch := range g.silent {
			gateway := d.Flow(branch.Ref).From
			receipt := addReceipt(d, gateway, notices[i].name, gateway.Successors()...)
			d.InsertOn(branch, receipt)
			notices[i].send(d, receipt)
		}
	})
}
