package remedy

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// tellWhichBranch lets a partner's decision choose the branches that wait for nothing, each by a new message. A pool
// must not lose a decision that is its own, so the split has to show that it only guesses: by waiting for that partner
// on another branch, or by repeating the partner's question.
func (s *Situation) tellWhichBranch(g guess, splits []*draft.Step) {
	for _, q := range filter(s.silences(g.awaited()), silence.isSmall) {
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

// announceBranches serves where a receipt cannot be brought to the front of its branch, since its task sends first or
// has a time-out. The partner then tells of that branch too.
func (s *Situation) announceBranches(g guess) {
	told := guess{split: g.split, silent: slices.Clone(g.silent), isRoundabout: true}
	for _, o := range g.openings {
		talkers := filter(o.branch.To.Chain(), s.talks)
		if o.isBarred || o.change != nil && len(talkers) > 0 && len(s.sent[talkers[0]]) > 0 {
			told.silent = append(told.silent, o.branch)
		} else {
			told.openings = append(told.openings, o)
		}
	}
	if len(told.silent) == len(g.silent) || g.split.IsFork() {
		return
	}
	for _, p := range s.missedSpots(g.awaited()) {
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
	for i, chosenAt := range spots {
		own := on(g.silent[i])[0]
		n := s.noticeAt(chosenAt, g.split.Role, names, s.outcomeName(own, ""))
		notices = append(notices, n)
		names = append(names, n.name)
		sentence += fmt.Sprintf(" %s Let %s wait for it %s.", n.sentence(), g.split.Role, own)
		oddness += unless(resemble(wordsOn(own), wordsOn(chosenAt[0])), 1)
	}
	s.propose(Tell, g.split.Ref, oddness, "%s", sentence).by(func(d *draft.Draft) {
		g.change(d)
		for i, branch := range g.silent {
			gateway := d.Flow(branch.Ref).From
			receipt := addReceipt(d, gateway, notices[i].name, waitsAfter(d, gateway)...)
			d.InsertOn(branch, receipt)
			notices[i].send(d, receipt)
		}
	})
}
