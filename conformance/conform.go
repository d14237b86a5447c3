package conformance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Relation is what a collaboration owes its choreography.
type Relation string

const (
	// Equal asks for the same runs. The zero value stands for it.
	Equal Relation = "equal"
	// Subset lets the collaboration leave out alternatives.
	Subset Relation = "subset"
	// Bisimilar also asks that choices are made at the same points.
	Bisimilar Relation = "bisimilar"
)

// Conform compares the conversation of a collaboration with the runs of a choreography or global type. The last file
// is the choreography and the others are the collaboration; a single file holds both.
func Conform(ctx context.Context, options Options, files ...File) *Result {
	return run(ctx, files, options, func(ctx context.Context, j *job) error {
		j.Conforms = Undecided
		if !slices.Contains([]Relation{"", Equal, Subset, Bisimilar}, options.Relation) {
			return &bpmn.Error{File: j.File, Cause: fmt.Sprintf("there is no relation %q; use equal, subset or bisimilar", options.Relation)}
		}
		ours, theirs, err := pairOf(files, options.Select)
		if err != nil {
			return err
		}
		j.use(ours)
		j.Choreography, j.inputs = theirs.inputs[0].name, slices.Concat(ours.inputs, theirs.inputs)
		if err := j.readPlan(ctx, theirs); err != nil {
			return err
		}
		if err := j.allowOvertaking(ctx); err != nil {
			return err
		}
		before := len(j.causes)
		if err := j.readParties(ctx, ours); err != nil && (j.parties == nil || options.Participant == "") {
			return err
		}
		if options.Participant != "" {
			return j.conformAlone(ctx, before)
		}
		if err := j.judge(ctx); err != nil {
			return err
		}
		j.progress("comparing the runs")
		c, err := j.parties.converse(ctx)
		if err != nil {
			return err
		}
		return j.conform(ctx, c)
	})
}

func pairOf(files []File, wish string) (ours, theirs subject, err error) {
	inputs, err := loadAll(files)
	if err != nil {
		return ours, theirs, err
	}
	last := inputs[len(inputs)-1]
	if ours, err = system(inputs[:max(1, len(inputs)-1)], wish, true); err != nil {
		if unusable, is := errors.AsType[*bpmn.Error](err); is && len(inputs) > 1 && inputs[0].subjects()[0].global() {
			unusable.Cause += "; name the collaboration first, and the choreography last"
		}
		return ours, theirs, err
	}
	if theirs, err = last.sole(wish, true, true); err == nil || len(ours.sources) == 0 || ours.sources[0].Collaboration == nil {
		return ours, theirs, err
	}
	for _, id := range ours.sources[0].Collaboration.Choreographies {
		if named, problem := last.sole(id, true, false); problem == nil {
			return ours, named, nil
		}
	}
	return ours, theirs, err
}

// comparison is two sets of runs with common labels.
type comparison struct {
	*alphabet
	runs [2]*lts.Nested
	// excess is a run that only the collaboration has, and lack one that only the choreography has.
	excess, lack *lts.Difference
}

func (j *job) compare(ctx context.Context, a *alphabet, ours, theirs *lts.Nested) (c *comparison, err error) {
	c = &comparison{alphabet: a}
	if c.runs[actual], c.runs[agreed], err = a.relabel(j.budget(ctx), ours, theirs); err != nil {
		return nil, err
	}
	if c.excess, err = lts.Compare(j.budget(ctx), c.runs[actual], c.runs[agreed], lts.Included); err != nil {
		return nil, err
	}
	if j.options.Relation != Subset || ours.Len() == 0 {
		c.lack, err = lts.Compare(j.budget(ctx), c.runs[agreed], c.runs[actual], lts.Included)
	}
	return c, err
}

// agreement is the length of the shortest run that tells the sides apart, or -1 if none does.
func (c *comparison) agreement() int {
	switch {
	case c.excess == nil && c.lack == nil:
		return -1
	case c.excess != nil && c.lack != nil:
		return min(len(c.excess.Run), len(c.lack.Run))
	}
	return len(cmp.Or(c.excess, c.lack).Run)
}

func (c *comparison) better(other *comparison) bool {
	return other.agreement() >= 0 && (c.agreement() < 0 || c.agreement() > other.agreement())
}

func (j *job) conform(ctx context.Context, conversation *cfsm.Conversation) error {
	m := j.newMatcher(conversation.Interactions)
	c, err := m.settle(conversation.Runs, j.plan.Runs, func(a *alphabet) (*comparison, error) {
		return j.compare(ctx, a, conversation.Runs, j.plan.Runs)
	})
	if err != nil {
		return err
	}
	if c.excess == nil && c.lack != nil && conversation.Crossing && conversation.Bound > 0 {
		j.least = ExitUndecided
		j.add(j.finding(BoundReached, "The choreography has a run that the collaboration lacks within the buffer bound. It may have it with a higher --bound."))
		return nil
	}
	if err := j.addDifferences(ctx, m, c); err != nil || j.Conforms == No || j.options.Relation != Bisimilar {
		return err
	}
	j.Conforms = Undecided
	ours, err := j.commitments(ctx, conversation)
	if err != nil {
		return err
	}
	theirs, err := j.plan.Commitments(ctx)
	if err != nil {
		return err
	}
	return j.addEarlyChoice(ctx, c, ours.Relabel(c.rename(actual)), theirs.Relabel(c.rename(agreed)))
}

// commitments shows when the parties choose. Without synchronous runs, only their conversation can tell.
func (j *job) commitments(ctx context.Context, c *cfsm.Conversation) (*lts.Automaton, error) {
	if c.Crossing || j.Verdict != Safe {
		return c.Runs.Flatten(j.budget(ctx))
	}
	system, err := j.parties.whole(ctx)
	if err != nil {
		return nil, err
	}
	return system.Commitments(ctx, j.search.MaxStates)
}

func (j *job) addEarlyChoice(ctx context.Context, c *comparison, ours, theirs *lts.Automaton) error {
	d, err := lts.Bisimilar(j.budget(ctx), ours, theirs)
	if err != nil {
		return err
	}
	if j.Conforms = answer(d == nil); d == nil {
		return nil
	}
	option, at := "to end", []*cfsm.Origin(nil)
	if d.Next != lts.Tau {
		option, at = "of "+describeAll(c.run([]lts.Label{d.Next})), j.origins(c, d.Next)
	}
	rule, open, closed := MissingInteraction, "choreography", "collaboration"
	if d.InFirst {
		rule, open, closed = UnexpectedInteraction, closed, open
	}
	f := j.finding(rule, fmt.Sprintf("The runs are the same, but the choices are made at different points. %s the %s still has the option %s, while the %s may already have ruled it out.",
		c.after(d.Run), open, option, closed), append(at, &j.parties.Origin, &j.plan.Origin)...)
	f.Trace = exchanges(j.parties.Cast, c.run(d.Run))
	j.add(f)
	return nil
}
