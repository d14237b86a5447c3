package remedy

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// spot is a place for a new step: on a sequence flow, or after a step that no flow leaves.
type spot struct {
	after *draft.Step
	flow  *draft.Flow
	// gathers says that the other flows into the flow's target pass the spot too.
	gathers bool
}

// on lists the spot on a flow, if it has one. Nothing may come between an event-based gateway and its event.
func on(f *draft.Flow) []spot {
	switch {
	case !f.IsWhole():
		return nil
	case f.From.Kind == bpmn.EventBased && f.To.Kind != bpmn.EventBased:
		return after(f.To)
	}
	return []spot{{after: f.From, flow: f}}
}

// after lists the spot that follows a step, if it has exactly one.
func after(step *draft.Step) []spot {
	switch {
	case len(step.Out) == 1:
		return on(step.Out[0])
	case len(step.Out) > 1, step.Handler:
		return nil
	case step.Kind == bpmn.EndEvent && slices.ContainsFunc(step.Triggers, isNoMessage):
		return nil // nothing can follow an error or a terminate event
	}
	return []spot{{after: step}}
}

func isNoMessage(t bpmn.Trigger) bool { return t.Kind != bpmn.OnMessage }

// branchesOf lists the beginnings of the ways on from a split.
func branchesOf(split *draft.Step) (spots []spot) {
	for _, f := range split.Out {
		spots = append(spots, on(f)...)
	}
	for _, event := range split.Boundaries {
		spots = append(spots, after(event)...)
	}
	return spots
}

// String reads: on the branch "no" of the gateway "Free?".
func (p spot) String() string {
	switch {
	case p.gathers:
		return fmt.Sprintf("before %s", p.flow.To.Ref)
	case p.flow == nil, len(p.after.Out) == 1:
		return fmt.Sprintf("after %s", p.after.Ref)
	case p.flow.Name != "":
		return fmt.Sprintf(`on the branch "%s" of %s`, p.flow.Name, p.after.Ref)
	}
	return fmt.Sprintf("between %s and %s", p.after.Ref, p.flow.To.Ref)
}

// put inserts a step. An end event that it is to follow becomes an intermediate one.
func (p spot) put(d *draft.Draft, step *draft.Step) {
	if p.gathers {
		d.InsertBefore(p.flow.To, step)
		return
	}
	if p.flow != nil {
		d.InsertOn(p.flow, step)
		return
	}
	if p.after.Kind == bpmn.EndEvent {
		d.Change(p.after).Kind = bpmn.ThrowEvent
	}
	d.Link(p.after, step)
	if step.Kind != bpmn.EndEvent {
		d.Link(step, d.Add(step, bpmn.EndEvent, ""))
	}
}

// own lists the steps that follow the spot on no other path, up to the first split.
func (p spot) own() []*draft.Step {
	if p.flow == nil {
		return nil
	}
	chain := p.flow.To.Chain()
	if at := slices.IndexFunc(chain, func(step *draft.Step) bool { return len(step.In) > 1 }); at >= 0 {
		return chain[:at]
	}
	return chain
}

// last is the latest spot that only tokens from this one pass.
func (s *Situation) last(p spot) spot {
	for _, step := range p.own() {
		spots := after(step)
		if len(spots) == 0 || step.Kind == bpmn.EventBased || step.Kind == bpmn.EndEvent && !s.talks(step) {
			break
		}
		p = spots[0]
	}
	return p
}
