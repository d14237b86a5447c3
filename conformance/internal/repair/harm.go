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

// connected is the version after the last broken flow was mended, or else the original.
func (v *version) connected() *version {
	for v.parent != nil && v.target.Rule != rule.BrokenFlow {
		v = v.parent
	}
	return v
}

// isHarmless tells whether a version has paid for what it mends with nothing that worked before.
func (j *judge) isHarmless(ctx context.Context, v *version) (bool, error) {
	if v.hidesAFault() || v.tradesAFault() || v.hasIdleEdits() {
		return false, nil
	}
	if alive, err := keepsMessagesAlive(ctx, v.line()[0], v); !alive {
		return false, err
	}
	return j.keepsRuns(ctx, v.reference(), v)
}

// hidesAFault tells whether a version passes only by the configuration, by an endless loop, or by the bounds.
func (v *version) hidesAFault() bool {
	line := v.line()
	isNewlyAccepted := func(mark Mark) bool { return !slices.Contains(line[0].accepted, mark) }
	counts := func(edited *version) bool { return edited.edit.Counts }
	return slices.ContainsFunc(v.accepted, isNewlyAccepted) ||
		v.passes && v.count(rule.CannotFinish) > 0 ||
		v.verdict == cfsm.Bounded && slices.ContainsFunc(line[1:], counts)
}

// tradesAFault tells whether the edits have brought defects of their own. What a broken flow has hidden is none, and
// neither is an unconnected step that only now has a message depending on it.
func (v *version) tradesAFault() bool {
	before := v.connected()
	isAdded := func(o *cfsm.Origin) bool { return v.draft.IsNew(draft.RefOf(o)) && !before.draft.IsNew(draft.RefOf(o)) }
	return slices.ContainsFunc(v.defects, func(d defect) bool {
		isNew := !before.has(d.mark) || slices.ContainsFunc(d.At, isAdded)
		return isNew && (!v.passes || d.Rule != rule.Approximation)
	})
}

// hasIdleEdits tells whether a version that still fails has more edits than it has removed defects.
func (v *version) hasIdleEdits() bool {
	before := v.connected()
	return !v.passes && v.editCount()-before.editCount() > len(before.defects)-len(v.defects)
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
