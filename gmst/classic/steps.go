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
	// What comes later must wait if its actor has a part in this message. The sender's part is over once it has sent.
	busy := []cfsm.Role{t.branches[0].To}
	if t.sent == 0 {
		busy = append(busy, t.branches[0].From)
	}
	laterBlocked := slices.Clip(blocked)
	laterPath := append(slices.Clip(path), t)
	for _, role := range busy {
		if !slices.Contains(laterBlocked, role) {
			laterBlocked = append(laterBlocked, role)
			laterPath = nil
		}
	}
	later := func(b branch) []Step { return steps(b.next, laterBlocked, laterPath) }
	if t.sent > 0 {
		return stepsAfterSend(t, blocked, later)
	}
	return stepsBeforeSend(t, blocked, later)
}

// stepsBeforeSend lists the sends of a choice, and the later actions that all its branches allow.
func stepsBeforeSend(t *term, blocked []cfsm.Role, later func(branch) []Step) (found []Step) {
	byBranch := make([][]Step, len(t.branches))
	for i, b := range t.branches {
		byBranch[i] = later(b)
		if !slices.Contains(blocked, b.From) {
			inTransit := &term{branches: t.branches, sent: i + 1}
			found = append(found, Step{Action: cfsm.Action{Interaction: b.Interaction}, Next: &Global{inTransit}})
		}
	}
	for _, step := range byBranch[0] {
		after := &term{}
		for i, b := range t.branches {
			same := slices.IndexFunc(byBranch[i], func(s Step) bool { return s.Action == step.Action })
			if same >= 0 {
				b.next = byBranch[i][same].Next.root
				after.branches = append(after.branches, b)
			}
		}
		if len(after.branches) == len(t.branches) {
			found = append(found, Step{Action: step.Action, Next: &Global{after}})
		}
	}
	return found
}

// stepsAfterSend lists the receive of the message on its way, and the later actions of the chosen branch.
func stepsAfterSend(t *term, blocked []cfsm.Role, later func(branch) []Step) (found []Step) {
	chosen := t.branches[t.sent-1]
	if !slices.Contains(blocked, chosen.To) {
		receive := cfsm.Action{Interaction: chosen.Interaction, Received: true}
		found = append(found, Step{Action: receive, Next: &Global{chosen.next}})
	}
	for _, step := range later(chosen) {
		after := &term{branches: slices.Clone(t.branches), sent: t.sent}
		after.branches[t.sent-1].next = step.Next.root
		found = append(found, Step{Action: step.Action, Next: &Global{after}})
	}
	return found
}
