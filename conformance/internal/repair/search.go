package repair

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/remedy"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
)

const (
	// patience is how many trials may pass without a better version. A usual model takes a millisecond or two for each.
	patience = 1500
	// usualStates and usualSteps are the size of such a trial. A larger one counts as several, which also bounds the
	// memory of the versions that are kept.
	usualStates = 200
	usualSteps  = 100
	// polish is the same once a version passes, when the search is only for a smaller repair.
	polish = 150
	// mostTargets is how many defects of a version get edits. Any order of independent edits gives the same repair, but
	// the first defect may follow from one of the next.
	mostTargets = 4
)

// search holds the edits that are still to be tried, and the best versions so far.
type search struct {
	*judge
	original *version
	agenda   agenda
	// tried holds the sets of edits that have been made.
	tried map[string]bool
	// best lists harmless versions, each better than the one before. It begins with the original.
	best []*version
	// idle counts the trials since the last better version.
	idle int
	// bug is the first failure of a trial that is no fault of the model. The other trials are not affected.
	bug error
}

func newSearch(j *judge, original *version) *search {
	return &search{judge: j, original: original, tried: map[string]bool{}, best: []*version{original}}
}

func (s *search) leader() *version { return s.best[len(s.best)-1] }

func (s *search) run(ctx context.Context) {
	start := s.connectWhatTouches(ctx)
	// All single edits are tried, so a repair of several is offered only if none of those will do.
	for _, p := range s.plansFor(start, 2*mostTargets) {
		s.follow(ctx, p)
	}
	for s.agenda.Len() > 0 && ctx.Err() == nil && s.idle < s.patience() {
		next := s.agenda.take()
		leader := s.leader()
		switch {
		case len(leader.defects) == 0 && next.parent.editCount() >= leader.editCount():
		case next.edit == nil:
			s.expand(ctx, next.parent)
		default:
			s.follow(ctx, next)
		}
	}
	s.dropNeedlessEdits(ctx)
}

func (s *search) patience() int {
	if s.leader().passes {
		return polish
	}
	return patience
}

// connectWhatTouches makes the edits that the drawing shows already. They change no meaning, so one check serves all.
func (s *search) connectWhatTouches(ctx context.Context) *version {
	v := s.original
	for _, d := range s.original.defects {
		if d.Rule != rule.BrokenFlow || ctx.Err() != nil {
			continue
		}
		for _, edit := range s.original.situation.Propose(d.Finding) {
			if !edit.Evident {
				continue
			}
			if next := (plan{parent: v, edit: edit, target: d}).carryOut(); s.allows(next) {
				v = next
			}
		}
	}
	if v == s.original || !s.succeeds(func() error { return s.examine(ctx, v) }) {
		return s.original
	}
	s.consider(ctx, v)
	return v
}

// plansFor lists the edits for a version's first defects. A broken flow comes before all else, and alone: it has to be
// mended in any case, and most other defects follow from it.
func (s *search) plansFor(v *version, targets int) (plans []plan) {
	isBroken := func(d defect) bool { return d.Rule == rule.BrokenFlow }
	for _, d := range v.defects {
		if isBroken(d) {
			if plans = s.plansAgainst(v, d); len(plans) > 0 {
				return plans
			}
		}
	}
	if v.count(rule.BrokenFlow) > 0 && len(s.Only) == 0 && s.Pool == "" {
		return nil // what the flow was meant for is not known, and so neither is what else is wrong
	}
	for _, d := range v.defects {
		// A model that passes gets no further edits to make up for those that tidy it.
		isUntidy := d.Rule == rule.LackOfSynchronisation || d.Rule == rule.Approximation
		if isBroken(d) || targets == 0 || s.original.passes && !isUntidy {
			continue
		}
		if more := s.plansAgainst(v, d); len(more) > 0 {
			plans = append(plans, more...)
			targets--
		}
	}
	return plans
}

func (s *search) plansAgainst(v *version, d defect) (plans []plan) {
	s.succeeds(func() error {
		for _, edit := range v.situation.Propose(d.Finding) {
			p := plan{parent: v, edit: edit, target: d}
			if s.allowsKind(edit.Kind) && (s.Pool == "" || s.allows(p.carryOut())) {
				plans = append(plans, p)
			}
		}
		return nil
	})
	return plans
}

// expand puts a version's edits on the agenda. The ends that a loose flow may be meant for are compared at once, since
// each of them is progress, and the first would else be followed up to the exclusion of the others.
func (s *search) expand(ctx context.Context, v *version) {
	for _, p := range s.plansFor(v, mostTargets) {
		if p.target.Rule == rule.BrokenFlow {
			s.follow(ctx, p)
		} else {
			s.agenda.add(p)
		}
	}
}

// follow tries an edit, and goes on from there if it has had an effect on its target.
func (s *search) follow(ctx context.Context, p plan) {
	key := p.key()
	if s.tried[key] || ctx.Err() != nil || s.idle >= patience {
		return
	}
	s.tried[key] = true
	v := s.try(ctx, p)
	if v == nil {
		s.idle += s.effortOf(s.trial.Search.MaxStates)
		return
	}
	s.idle += s.effortOf(v.states)
	isAsBefore := func(d defect) bool { return d.witness == p.target.witness }
	if slices.ContainsFunc(v.defects, isAsBefore) && len(v.defects) >= len(p.parent.defects) {
		return
	}
	s.consider(ctx, v)
	if len(v.defects) > 0 {
		s.agenda.add(plan{parent: v})
	}
	if !v.edit.Corrects && v != s.leader() {
		v.system = nil
	}
}

// effortOf is how many usual trials one with so many states counts as.
func (s *search) effortOf(states int) int {
	return (1 + states/max(usualStates, s.original.states)) * (1 + len(s.original.draft.Steps)/usualSteps)
}

// try returns the checked version after an edit, or nil if it cannot be checked. A correction changes which runs
// there are, so the orders of its activities are found anew.
func (s *search) try(ctx context.Context, p plan) (v *version) {
	isChecked := s.succeeds(func() error {
		v = p.carryOut()
		if v.edit.Corrects {
			return s.check(ctx, s.trial, v, meaning.Orders{})
		}
		return s.sift(ctx, v)
	})
	if !isChecked || v.edit.Corrects && !s.mayBecomeReference(ctx, v) {
		return nil
	}
	return v
}

// mayBecomeReference tells whether the edits before a correction have kept all runs, which cannot be asked later.
func (s *search) mayBecomeReference(ctx context.Context, v *version) (keeps bool) {
	parent := v.parent
	s.succeeds(func() (err error) {
		if parent.system == nil {
			err = s.sift(ctx, parent)
		}
		if err == nil {
			keeps, err = s.keepsRuns(ctx, parent.reference(), parent)
		}
		return err
	})
	return keeps
}

// consider makes a version the leader if it is better, and harmless.
func (s *search) consider(ctx context.Context, v *version) {
	if !s.isBetter(v, s.leader()) {
		return
	}
	var isHarmless bool
	s.succeeds(func() (err error) {
		// Harm is the likelier objection, and the cheaper to find.
		if isHarmless, err = s.isHarmless(ctx, v); !isHarmless {
			return err
		}
		isHarmless = false
		if err = s.examine(ctx, v); err == nil && s.isBetter(v, s.leader()) {
			isHarmless, err = s.isHarmless(ctx, v)
		}
		return err
	})
	if !isHarmless {
		return
	}
	// A mere difference in taste earns no further trials.
	was, is := s.leader().cost(), v.cost()
	if is.failing != was.failing || is.defects != was.defects || is.edits != was.edits {
		s.idle = 0
	}
	s.best = append(s.best, v)
}

// isBetter lets broken flows count first among versions that fail: connecting one may well bring more faults to light.
func (s *search) isBetter(v, other *version) bool {
	if mine, theirs := v.count(rule.BrokenFlow), other.count(rule.BrokenFlow); mine != theirs {
		return mine < theirs
	}
	return v.cost().compare(other.cost()) < 0
}

// succeeds does some work on a version. An edit may go beyond a limit, or contradict the configuration, and is then
// of no use.
func (s *search) succeeds(do func() error) bool {
	err := finding.Guard(do)
	_, isUnusable := errors.AsType[*bpmn.Error](err)
	if err != nil && !isUnusable && !work.IsLimit(err) && s.bug == nil {
		s.bug = err
	}
	return err == nil
}

// dropNeedlessEdits tries the leader without each of its edits, since a later one may have made an earlier needless.
func (s *search) dropNeedlessEdits(ctx context.Context) {
	for at := 1; at < s.leader().editCount() && ctx.Err() == nil; at++ {
		line := s.leader().line()
		if line[at].target.Rule == rule.BrokenFlow {
			continue
		}
		if shorter := s.replay(ctx, line[at-1], line[at+1:]); shorter != nil {
			s.consider(ctx, shorter)
		}
		if s.leader().editCount() < len(line)-1 {
			at--
		}
	}
}

// replay makes the edits of some versions on another, or returns nil if one of them is not proposed there.
func (s *search) replay(ctx context.Context, v *version, others []*version) *version {
	for _, other := range others {
		plans := s.plansFor(v, len(v.defects))
		at := slices.IndexFunc(plans, func(p plan) bool { return p.edit.Sentence == other.edit.Sentence })
		if at < 0 {
			return nil
		}
		if v = s.try(ctx, plans[at]); v == nil {
			return nil
		}
	}
	return v
}

// plan is an edit that may be made on a version. Without an edit, it stands for all that are still to be proposed.
type plan struct {
	parent *version
	edit   *remedy.Edit
	target defect
}

func (p plan) carryOut() *version {
	return &version{draft: p.edit.Apply(p.parent.draft), parent: p.parent, edit: p.edit, target: p.target}
}

// key is equal for the same edits in any order.
func (p plan) key() string {
	sentences := []string{p.edit.Sentence}
	for _, v := range p.parent.line()[1:] {
		sentences = append(sentences, v.edit.Sentence)
	}
	slices.Sort(sentences)
	return strings.Join(sentences, "\n")
}
