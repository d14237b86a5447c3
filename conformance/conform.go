package conformance

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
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

func (r Relation) check() error {
	if !slices.Contains([]Relation{"", Equal, Subset, Bisimilar}, r) {
		return fmt.Errorf("there is no relation %q; use equal, subset or bisimilar", r)
	}
	return nil
}

// Conform compares the conversation of a collaboration with the runs of a choreography or global type. The last file
// is the choreography and the others are the collaboration; a single file holds both.
func Conform(ctx context.Context, options Options, files ...File) *Result {
	return run(ctx, files, options, func(ctx context.Context, j *job) error {
		if j.Conforms = Undecided; options.Relation.check() != nil {
			return &bpmn.Error{File: j.File, Cause: options.Relation.check().Error()}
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
	if j.addDifferences(m, c); j.Conforms == No || j.options.Relation != Bisimilar {
		return nil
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
	system := j.parties.system
	if j.parties.model != nil {
		var err error
		if system, err = j.parties.model.Whole(ctx); err != nil {
			return nil, err
		}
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

func (c *comparison) after(run []lts.Label) string {
	if len(run) == 0 {
		return "At the start"
	}
	return fmt.Sprintf(`After "%s"`, c.interaction(run[len(run)-1]).Label)
}

// origins lists the elements of messages in the collaboration, and then in the choreography.
func (j *job) origins(c *comparison, labels ...lts.Label) (at []*cfsm.Origin) {
	for side, cast := range []*meaning.Cast{j.parties.Cast, &j.plan.Cast} {
		for _, l := range labels {
			if i, found := c.on(side, l); found && cast.Messages[i] != nil {
				m := cast.Messages[i]
				at = slices.Concat(at, m.Senders, m.Flows, m.Receivers)
			}
		}
	}
	return at
}

// addDifferences answers whether the sides conform, and reports a shortest run for each way in which they do not.
func (j *job) addDifferences(m *matcher, c *comparison) {
	if j.Conforms = answer(c.agreement() < 0); j.options.Illustrate {
		j.counterparts = map[cfsm.Interaction]*meaning.Message{}
		for n, i := range c.messages[agreed] {
			j.counterparts[i] = j.parties.Messages[c.interaction(c.labels[agreed][n])]
		}
	}
	var first *cause
	for _, d := range slices.Compact([]*lts.Difference{c.excess, c.lack}) {
		if d == nil {
			continue
		}
		var next [2][]lts.Label
		var options [2]string
		for side, runs := range c.runs {
			labels, ends, _ := runs.After(d.Run)
			var messages []cfsm.Interaction
			for _, l := range labels {
				i, _ := c.on(side, l)
				messages = append(messages, i)
			}
			next[side], options[side] = labels[:min(len(labels), 4)], describeAll(messages)
			if ends && len(labels) > 0 {
				options[side] += " or "
			}
			if ends {
				options[side] += "the end"
			}
		}
		side := map[bool]int{true: actual, false: agreed}[d == c.excess]
		what, chief, hint := "the end", d.Run[max(len(d.Run)-1, 0):], ""
		if i, found := c.on(side, d.Next); found {
			what, chief, hint = describeAll([]cfsm.Interaction{i}), []lts.Label{d.Next}, m.hint(c.alphabet, side, i)
		}
		rule, text := UnexpectedInteraction, fmt.Sprintf("%s the collaboration can come to %s, but the choreography expects %s.", c.after(d.Run), what, cmp.Or(options[agreed], "nothing"))
		if side == agreed {
			text = fmt.Sprintf("%s the choreography allows %s, but the collaboration comes only to %s.", c.after(d.Run), what, cmp.Or(options[actual], "an error"))
		}
		if (side == agreed) == (d.Next != lts.Tau) {
			rule = MissingInteraction
		}
		at := slices.Concat(j.origins(c, chief...), j.origins(c, slices.Concat(next[1-side], d.Run[max(len(d.Run)-1, 0):])...))
		f := j.finding(rule, text+hint, j.collaborationFirst(append(at, &j.parties.Origin, &j.plan.Origin))...)
		if f.Trace = exchanges(j.parties.Cast, c.run(d.Run)); first != nil && slices.Equal(c.excess.Run, d.Run) {
			first.add(f)
		} else {
			first = j.add(f)
		}
	}
}

// collaborationFirst moves the first element of the collaboration to the front, as that is where a finding is shown.
func (j *job) collaborationFirst(at []*cfsm.Origin) []*cfsm.Origin {
	if first := slices.IndexFunc(at, func(o *cfsm.Origin) bool { return o.File != j.Choreography }); first > 0 {
		return slices.Concat(at[first:first+1], at[:first], at[first+1:])
	}
	return at
}
