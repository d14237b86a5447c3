package conformance

import (
	"context"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/gmst"
	"github.com/bpmnchor/bpmnchor/petri"
)

// plan is a choreography with its runs. A global type is drawn as one first.
type plan struct {
	*meaning.Performance
	input        *input
	doc          *bpmn.Document
	choreography *bpmn.Collaboration
	// global is the type that the choreography was drawn from, if any.
	global *gmst.Global
	// pools is its projection, in which the roles in plain are drawn state by state.
	pools *bpmn.Document
	plain []cfsm.Role
}

func (j *job) readPlan(ctx context.Context, s subject) (err error) {
	in := s.inputs[0]
	p := &plan{input: in, doc: in.doc, choreography: s.choreography, global: in.global}
	if in.classic != nil {
		runs, interactions := in.classic.Runs()
		if runs, err = runs.Minimal(j.budget(ctx)); err != nil {
			return err
		}
		net, err := petri.Synthesise(j.budget(ctx), lts.Flat(runs))
		if err != nil {
			return err
		}
		p.global = gmst.FromNet(net, interactions)
	}
	if p.global != nil {
		interactions := p.global.Interactions()
		p.doc = meaning.Draw(renamed(p.global, interactions, meaning.Spell(interactions)), nil, meaning.Style{OneWay: j.options.OneWay})
		p.doc.File, p.choreography = in.name, p.doc.Choreographies[0]
	}
	j.progress("playing the choreography")
	if p.Performance, err = meaning.Perform(ctx, p.doc, p.choreography, j.search); p.Performance == nil {
		return err
	}
	j.plan = p
	j.addRemarks(p.Remarks)
	if p.Crowded != nil {
		j.add(j.finding(BoundReached, fmt.Sprintf("More than %d tokens can wait at %s. Runs that need more are left out.", p.Tokens, meaning.Describe(p.Crowded)), p.Crowded))
	}
	if len(p.Stuck) > 0 {
		f := j.finding(Deadlock, fmt.Sprintf("The choreography can get stuck at %s, which waits for a branch that never arrives. "+
			"Branches that exclude each other must be merged by an exclusive gateway.", meaning.Describe(p.Stuck[0])), p.Stuck...)
		f.Trace = exchanges(&p.Cast, p.StuckRun)
		j.addUnder(f, severing(f.Elements))
	}
	return err
}

// project draws the plan's pools, again for those that come out blind, and returns them as machines.
func (j *job) project(ctx context.Context) (model *meaning.Model, err error) {
	for p := j.plan; ; {
		if p.pools, err = p.Project(ctx, "", p.plain); err != nil {
			return nil, err
		}
		model, err = meaning.Interpret(ctx, []meaning.Source{{Document: p.pools, Collaboration: p.pools.Collaborations[0]}}, meaning.Options{Options: j.search})
		if err != nil || p.plain != nil {
			return model, err
		}
		violations, _ := model.Analysis.Compatibility(ctx) // a limit is reported when the parties are judged
		for _, v := range violations {
			if v.Condition == cfsm.BlindChoice {
				p.plain = append(p.plain, v.Machine.Role)
			}
		}
		if p.plain == nil {
			return model, nil
		}
	}
}

// realise projects the plan onto pools, and checks that they are safe and have exactly its runs.
func (j *job) realise(ctx context.Context) error {
	p := j.plan
	j.Realisable = Undecided
	j.addRemarks(p.Unenforceable())
	if len(p.Stuck) > 0 || p.Runs.Len() == 0 {
		j.Verdict, j.Realisable = Unsafe, No
		return nil
	}
	j.progress("projecting the choreography")
	model, err := j.project(ctx)
	if err != nil {
		return err
	}
	j.parties = &parties{Cast: &p.Cast, model: model, system: model.System, analysis: model.Analysis, projected: true}
	if err := j.judge(ctx); err != nil {
		return err
	}
	if p.Crowded != nil && j.Verdict == Safe {
		j.Verdict, j.Proof = Bounded, ""
	}
	if j.Verdict == Unsafe {
		j.Realisable = No
		return nil
	}
	c, err := j.parties.converse(ctx)
	if err != nil {
		return err
	}
	table := sameNames(c.Interactions, p.Interactions)
	ours, theirs, err := table.relabel(j.budget(ctx), c.Runs, p.Runs)
	if err != nil {
		return err
	}
	difference, err := lts.Compare(j.budget(ctx), ours, theirs, lts.Equal)
	if err != nil {
		return err
	}
	if j.Realisable = Yes; difference != nil {
		return j.addExtraRun(ctx, table, difference)
	}
	return nil
}

// addExtraRun reports that the parts do more than the plan, or less.
func (j *job) addExtraRun(ctx context.Context, table *alphabet, d *lts.Difference) error {
	p, rule := j.plan, UnexpectedInteraction
	text, at := "finish", []*cfsm.Origin{}
	if d.Next != lts.Tau {
		next := table.interaction(d.Next)
		text, at = "exchange "+describeAll([]cfsm.Interaction{next}), p.Messages[next].Senders
	}
	if text = fmt.Sprintf("can %s, which the choreography does not allow there. Add a message that tells them when to go on.", text); !d.InFirst {
		rule, text = MissingInteraction, "cannot go on as the choreography does."
	}
	if err := j.wellFormed(ctx); err == nil {
		rule = UnenforceableOrder
	} else if j.Realisable = No; isLimit(err) {
		return err
	}
	f := j.finding(rule, "Participants who each follow their own part "+text, append(slices.Clip(at), &p.Origin)...)
	f.Trace = exchanges(&p.Cast, table.run(d.Run))
	j.addUnder(f, func(c *cause) bool {
		return c.findings[0].Rule == UnenforceableOrder && c.findings[0].Element == f.Element
	})
	return nil
}

// wellFormed is nil for a well-formed global type. The theory lets its independent messages overtake each other.
func (j *job) wellFormed(ctx context.Context) error {
	switch in := j.plan.input; {
	case in.classic != nil:
		return in.classic.WellFormed(ctx)
	case in.global != nil:
		return in.global.WellFormed(ctx, j.search.MaxStates)
	}
	return gmst.ErrIllFormed
}

// allowOvertaking gives a well-formed global type the runs of its projections, if its order cannot be enforced.
func (j *job) allowOvertaking(ctx context.Context) error {
	p := j.plan
	if p.input.doc != nil || len(p.Unenforceable()) == 0 || j.wellFormed(ctx) != nil {
		return ctx.Err()
	}
	model, err := j.project(ctx)
	if err != nil || model.Analysis.Safety(ctx).Verdict != cfsm.Safe {
		return err
	}
	c, err := model.Conversation(ctx)
	if err == nil && !c.Crossing && slices.Equal(c.Interactions, p.Interactions) {
		p.Runs = c.Runs
	}
	return err
}
