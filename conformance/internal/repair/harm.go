package repair

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// reference is the version whose runs this one must keep: the original, or the last that has corrected a slip.
func (v *version) reference() *version {
	for v.parent != nil && !v.edit.Corrects {
		v = v.parent
	}
	return v
}

// isHarmless tells whether a version has paid for what it mends with nothing that worked before.
func (j *judge) isHarmless(ctx context.Context, v *version) (bool, error) {
	original, connected := v.line()[0], v
	for connected.parent != nil && connected.target.Rule != rule.BrokenFlow {
		connected = connected.parent
	}
	isNewlyAccepted := func(mark Mark) bool { return !slices.Contains(original.accepted, mark) }
	// Where faults are left, the user must not be handed others in their place.
	isAdded := func(o *cfsm.Origin) bool {
		return v.draft.IsNew(draft.RefOf(o)) && !connected.draft.IsNew(draft.RefOf(o))
	}
	isNew := func(d defect) bool {
		return (!connected.has(d.mark) || slices.ContainsFunc(d.At, isAdded)) && (!v.passes || d.Rule != rule.Approximation)
	}
	if slices.ContainsFunc(v.accepted, isNewlyAccepted) || slices.ContainsFunc(v.defects, isNew) ||
		v.passes && v.count(rule.CannotFinish) > 0 {
		return false, nil
	}
	counts := func(edited *version) bool { return edited.edit.Counts }
	if v.verdict == cfsm.Bounded && slices.ContainsFunc(v.line()[1:], counts) {
		return false, nil
	}
	// Edits that do not get the model through must each earn their place.
	if !v.passes && v.editCount()-connected.editCount() > len(connected.defects)-len(v.defects) {
		return false, nil
	}
	if alive, err := keepsMessagesAlive(ctx, original, v); !alive {
		return false, err
	}
	return j.keepsRuns(ctx, v.reference(), v)
}

// keepsMessagesAlive tells whether each message can be exchanged, unless it could not in the original either.
func keepsMessagesAlive(ctx context.Context, original, v *version) (bool, error) {
	dead := v.dead
	if v.verdict == cfsm.Bounded { // which reports none, so each must show in the conversation
		conversation, err := v.system.Conversation(ctx)
		if err != nil {
			return false, err
		}
		dead = absentFrom(conversation, v.system)
	}
	kin := newKinship(original.system, v.system)
	wasDead := map[int]bool{}
	for _, message := range original.dead {
		wasDead[kin.before[message]] = true
	}
	for _, message := range dead {
		// A flow that was broken was no message, and may be among steps that never run.
		wasBroken := slices.ContainsFunc(v.system.Messages[message].Flows, func(f *cfsm.Origin) bool {
			return original.has(MarkOf(rule.BrokenFlow, f.File, f.ID))
		})
		if !wasDead[kin.after[message]] && (!wasBroken || kin.wasDrawn[kin.after[message]]) {
			return false, nil
		}
	}
	return true, nil
}

func absentFrom(conversation *cfsm.Conversation, system *model.System) (absent []cfsm.Interaction) {
	present := map[cfsm.Interaction]bool{}
	for _, label := range conversation.Runs.Labels() {
		present[conversation.Interactions[label]] = true
	}
	for message := range system.Messages {
		if !present[message] {
			absent = append(absent, message)
		}
	}
	return absent
}
