package conformance

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// addDifferences answers whether the sides conform, and reports a shortest run for each way in which they do not.
// A difference that the configuration accepts must not hide another, so the search goes on without it.
func (j *job) addDifferences(ctx context.Context, m *matcher, c *comparison) error {
	if j.Conforms = answer(c.agreement() < 0); j.options.Illustrate {
		j.counterparts = map[cfsm.Interaction]*meaning.Message{}
		for n, i := range c.messages[agreed] {
			j.counterparts[i] = j.parties.Messages[c.interaction(c.labels[agreed][n])]
		}
	}
	silence, err := j.silencer()
	if err != nil {
		return err
	}
	var first *cause
	for side, d := range []*lts.Difference{c.excess, c.lack} {
		runs, accepted := c.runs[side], []lts.Label(nil)
		for d != nil {
			f := j.difference(m, c, side, d)
			if silence(f) == "" {
				if first != nil && slices.Equal(c.excess.Run, d.Run) {
					first.add(f)
				} else if cause := j.add(f); d == c.excess {
					first = cause
				}
				break
			}
			j.add(f)
			runs, accepted = without(runs, d.Next), append(accepted, d.Next)
			if d, err = lts.Compare(j.budget(ctx), runs, c.runs[1-side], lts.Included); err != nil {
				return err
			}
		}
		if d == nil && len(accepted) > 0 {
			j.addStrangers(m, c, side, accepted)
		}
	}
	return nil
}

// without drops a label's edges or, for Tau, the ends.
func without(runs *lts.Nested, label lts.Label) *lts.Nested {
	rest := &lts.Nested{Automaton: &lts.Automaton{}, Blocks: map[lts.Label][]*lts.Nested{}}
	for s, edges := range runs.Edges {
		rest.AddState(runs.Final[s] && label != lts.Tau)
		rest.Edges[s] = slices.DeleteFunc(slices.Clone(edges), func(e lts.Edge) bool { return e.Label == label })
	}
	for block, branches := range runs.Blocks {
		for _, branch := range branches {
			if label != lts.Tau {
				branch = without(branch, label)
			}
			rest.Blocks[block] = append(rest.Blocks[block], branch)
		}
	}
	return rest
}

// addStrangers reports the messages that only one side has, and that come only after an accepted difference.
func (j *job) addStrangers(m *matcher, c *comparison, side int, accepted []lts.Label) {
	for _, l := range c.runs[side].Labels() {
		if _, shared := c.on(1-side, l); shared || slices.Contains(accepted, l) {
			continue
		}
		i, _ := c.on(side, l)
		f := j.finding([]Rule{UnexpectedInteraction, MissingInteraction}[side],
			fmt.Sprintf("After an accepted difference comes %s.%s", describeAll([]cfsm.Interaction{i}), m.hint(c.alphabet, side, i)), j.origins(c, l)...)
		j.add(f)
	}
}

// difference says what one side can do after a run, and what the other does there.
func (j *job) difference(m *matcher, c *comparison, side int, d *lts.Difference) Finding {
	labels, ends, _ := c.runs[1-side].After(d.Run)
	var others []cfsm.Interaction
	for _, l := range labels {
		i, _ := c.on(1-side, l)
		others = append(others, i)
	}
	instead := describeAll(others)
	if ends {
		instead = strings.TrimPrefix(instead+" or the end", " or ")
	}
	last := d.Run[max(len(d.Run)-1, 0):]
	what, chief, hint := "the end", last, ""
	if i, found := c.on(side, d.Next); found {
		what, chief, hint = describeAll([]cfsm.Interaction{i}), []lts.Label{d.Next}, m.hint(c.alphabet, side, i)
	}
	rule, text := UnexpectedInteraction, fmt.Sprintf("%s the collaboration can come to %s, but the choreography expects %s.", c.after(d.Run), what, cmp.Or(instead, "nothing"))
	if side == agreed {
		text = fmt.Sprintf("%s the choreography allows %s, but the collaboration comes only to %s.", c.after(d.Run), what, cmp.Or(instead, "an error"))
	}
	if (side == agreed) == (d.Next != lts.Tau) {
		rule = MissingInteraction
	}
	at := slices.Concat(j.origins(c, chief...), j.origins(c, slices.Concat(labels[:min(len(labels), 4)], last)...), []*cfsm.Origin{&j.parties.Origin, &j.plan.Origin})
	f := j.finding(rule, text+hint, j.collaborationFirst(at)...)
	f.Trace, f.chief = exchanges(j.parties.Cast, c.run(d.Run)), idsOf(j.origins(c, chief...))
	return f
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

// collaborationFirst moves the first element of the collaboration to the front, as that is where a finding is shown.
func (j *job) collaborationFirst(at []*cfsm.Origin) []*cfsm.Origin {
	if first := slices.IndexFunc(at, func(o *cfsm.Origin) bool { return o.File != j.Choreography }); first > 0 {
		return slices.Concat(at[first:first+1], at[:first], at[first+1:])
	}
	return at
}
