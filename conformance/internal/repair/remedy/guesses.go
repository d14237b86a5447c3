package remedy

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// opening makes a branch begin with the event that it waits for.
type opening struct {
	branch *draft.Flow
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
		if o, found := s.openingOf(branch); found && !slices.ContainsFunc(o.messages, isNew) {
			o.branch = branch
			g.openings = append(g.openings, o)
		} else {
			g.silent = append(g.silent, branch)
		}
	}
	s.announceBranches(g)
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
	// isRoundabout says that some of those do have one, which is not used.
	isRoundabout bool
}

func (g guess) oddness() int {
	oddness := unless(g.split.Kind == bpmn.Exclusive, 1) + unless(!g.isRoundabout, 4)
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
			receipt := addReceipt(d, gateway, s.receiptName(s.received[receiver][0]), gateway.Successors()...)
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

// tellWhichBranch lets a partner's decision choose the branches that wait for nothing, each by a new message. A pool
// must not lose a decision that is its own, so the split has to show that it only guesses: by waiting for that partner
// on another branch, or by repeating the partner's question.
func (s *Situation) tellWhichBranch(g guess, splits []*draft.Step) {
	var senders []*draft.Step
	for _, o := range g.openings {
		senders = appendNew(senders, sendersOf(o.messages)...)
	}
	for _, q := range filter(silences(senders), silence.isSmall) {
		switch {
		case q.isFinal && !g.split.Repeats():
		case len(g.silent) == 1:
			s.tellBranches(g, [][]spot{q.spots})
		case len(g.silent) <= len(q.spots):
			s.tellEachBranch(g, q.spots)
		}
	}
	for _, leader := range splits {
		if spots := s.sameBranches(g, leader); len(spots) > 0 {
			s.tellBranches(g, spots)
		}
	}
}

// announceBranches serves where a receipt cannot be brought to the front of its branch, since its task sends first.
// The partner then tells of that branch too.
func (s *Situation) announceBranches(g guess) {
	told := guess{split: g.split, silent: slices.Clone(g.silent), isRoundabout: true}
	var senders []*draft.Step
	for _, o := range g.openings {
		senders = appendNew(senders, sendersOf(o.messages)...)
		if talkers := filter(o.branch.To.Chain(), s.talks); len(talkers) > 0 && len(s.sent[talkers[0]]) > 0 && o.change != nil {
			told.silent = append(told.silent, o.branch)
		} else {
			told.openings = append(told.openings, o)
		}
	}
	if len(told.silent) == len(g.silent) || g.split.IsFork() {
		return
	}
	for _, p := range missedSpots(senders) {
		if branches := branchesOf(p.after); len(branches) <= mostBranches && len(told.silent) <= len(branches) {
			s.tellEachBranch(told, branches)
		}
	}
}

// tellEachBranch tries all ways of giving each silent branch one of the spots.
func (s *Situation) tellEachBranch(g guess, spots []spot) {
	for _, pairing := range assignments(len(g.silent), len(spots)) {
		if distinct(pairing) < len(pairing) {
			continue
		}
		var paired [][]spot
		for _, number := range pairing {
			paired = append(paired, spots[number:number+1])
		}
		s.tellBranches(g, paired)
	}
}

// sameBranches pairs the silent branches with those of a partner's gateway by their labels, if the split repeats that
// gateway's decision. It does if it asks much the same, or right after a message that the partner sends on each branch.
// A gateway that itself waits for the split's pool is the one that guesses.
func (s *Situation) sameBranches(g guess, leader *draft.Step) (spots [][]spot) {
	if leader.Role == g.split.Role || leader.Kind != bpmn.Exclusive || len(leader.Out) != len(g.split.Out) {
		return nil
	}
	repeatsIt := resemble(leader.Name, g.split.Name) || s.followsAnswerOf(g.split, leader)
	if !repeatsIt || s.guessesAbout(leader, g.split.Role) {
		return nil
	}
	for _, own := range g.silent {
		at := slices.IndexFunc(leader.Out, func(f *draft.Flow) bool {
			return f.IsWhole() && f.Name != "" && meaning.Key(f.Name) == meaning.Key(own.Name)
		})
		if at < 0 {
			return nil
		}
		spots = append(spots, on(leader.Out[at]))
	}
	return spots
}

// followsAnswerOf tells whether the last message before a split is the first that a partner sends after its gateway,
// whichever branch it takes.
func (s *Situation) followsAnswerOf(split, gateway *draft.Step) bool {
	talkers := filter(split.Upstream(), s.talks)
	if len(talkers) == 0 || len(s.received[talkers[0]]) != 1 {
		return false
	}
	answer := s.received[talkers[0]][0]
	return !slices.ContainsFunc(gateway.Successors(), func(branch *draft.Step) bool {
		later := filter(branch.Chain(), s.talks)
		return len(later) == 0 || !slices.Contains(answer.Senders, later[0])
	})
}

// tellBranches takes, for each silent branch, the spots at which the partner chooses it.
func (s *Situation) tellBranches(g guess, spots [][]spot) {
	sentence := g.sentence()
	oddness := g.oddness()
	var notices []notice
	var names []string
	for i, branch := range g.silent {
		own := on(branch)[0]
		n := s.noticeAt(spots[i], g.split.Role, names, s.outcomeName(own, ""))
		notices = append(notices, n)
		names = append(names, n.name)
		sentence += fmt.Sprintf(" %s Let %s wait for it %s.", n.sentence(), g.split.Role, own)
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
