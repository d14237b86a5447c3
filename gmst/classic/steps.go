package classic

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Step is a transition of a global type.
type Step struct {
	Action cfsm.Action
	Next   *Global
}

// Steps applies the rules GR1 to GR5: a later message may go first if its actor has no part in what comes before,
// on whichever branch. The printed form of Next marks a message on its way, and is not meant to be parsed.
func (g *Global) Steps() []Step { return steps(g.root, nil, nil) }

// steps leaves out the actions of the blocked roles. The path holds the terms passed since that set last grew:
// a derivation is finite, so coming back to one of them yields nothing.
func steps(t *term, blocked []cfsm.Role, path []*term) []Step {
	t = t.unfold()
	if len(t.branches) == 0 || slices.Contains(path, t) {
		return nil
	}
	from, to := t.branches[0].From, t.branches[0].To
	deeper, roles := append(slices.Clip(path), t), []cfsm.Role{to}
	if t.sent == 0 {
		roles = append(roles, from)
	}
	more := slices.Clip(blocked)
	for _, role := range roles {
		if !slices.Contains(more, role) {
			more, deeper = append(more, role), nil
		}
	}
	var found []Step
	if t.sent > 0 {
		chosen := t.branches[t.sent-1]
		if !slices.Contains(blocked, to) {
			found = append(found, Step{cfsm.Action{Interaction: chosen.Interaction, Received: true}, &Global{chosen.next}})
		}
		for _, step := range steps(chosen.next, more, deeper) {
			after := &term{branches: slices.Clone(t.branches), sent: t.sent}
			after.branches[t.sent-1].next = step.Next.root
			found = append(found, Step{step.Action, &Global{after}})
		}
		return found
	}
	inner := make([][]Step, len(t.branches))
	for i, b := range t.branches {
		if inner[i] = steps(b.next, more, deeper); !slices.Contains(blocked, from) {
			found = append(found, Step{cfsm.Action{Interaction: b.Interaction}, &Global{&term{branches: t.branches, sent: i + 1}}})
		}
	}
	for _, step := range inner[0] {
		after := &term{}
		for i, b := range t.branches {
			if at := slices.IndexFunc(inner[i], func(s Step) bool { return s.Action == step.Action }); at >= 0 {
				after.branches = append(after.branches, branch{Interaction: b.Interaction, next: inner[i][at].Next.root})
			}
		}
		if len(after.branches) == len(t.branches) {
			found = append(found, Step{step.Action, &Global{after}})
		}
	}
	return found
}
