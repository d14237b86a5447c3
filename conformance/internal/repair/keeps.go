package repair

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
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
	isNew := func(d defect) bool { return !connected.has(d.mark) && (!v.passes || d.Rule != rule.Approximation) }
	if slices.ContainsFunc(v.accepted, isNewlyAccepted) || slices.ContainsFunc(v.defects, isNew) ||
		v.passes && v.count(rule.CannotFinish) > 0 {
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

// keepsRuns tells whether each conversation that completes in the reference does so in the version, if messages that
// the reference never exchanges are left aside.
func (j *judge) keepsRuns(ctx context.Context, reference, v *version) (bool, error) {
	if reference == v {
		return true, nil
	}
	before, err := reference.system.Conversation(ctx)
	if err != nil || before.Runs.Len() == 0 {
		return err == nil, err
	}
	kin := newKinship(reference.system, v.system)
	counts := map[int]bool{}
	for message, family := range kin.before {
		counts[family] = counts[family] || !slices.Contains(reference.dead, message)
	}
	budget := j.Budget(ctx)
	inFamilies := func(c *cfsm.Conversation, families map[cfsm.Interaction]int) (*lts.Nested, error) {
		return c.Runs.Rename(budget, func(label lts.Label) lts.Label {
			if family := families[c.Interactions[label]]; counts[family] {
				return lts.Label(family)
			}
			return lts.Tau
		})
	}
	wanted, err := inFamilies(before, kin.before)
	if err != nil {
		return false, err
	}
	// Synchronous runs are the cheaper, but may leave out an order in which the messages can be sent.
	for _, system := range []*model.System{v.system, v.system.InSendOrder()} {
		after, err := system.Conversation(ctx)
		if err != nil || after.Runs.Len() == 0 {
			return false, err
		}
		offered, err := inFamilies(after, kin.after)
		if err != nil {
			return false, err
		}
		lost, err := lts.Compare(budget, wanted, offered, lts.Included)
		if err != nil || lost == nil || after.Crossing {
			return err == nil && lost == nil, err
		}
	}
	return false, nil
}

// kinship sorts the messages of two versions into numbered families. The label of an unnamed message can change with
// its neighbours, so messages are akin if they share a flow, or a name that was given to them.
type kinship struct {
	before, after map[cfsm.Interaction]int
	// wasDrawn marks the families with a message in the first version.
	wasDrawn map[int]bool
}

// trait is a flow, or a name with its sender and receiver.
type trait struct {
	flow draft.Ref
	name cfsm.Interaction
}

func traitsOf(message cfsm.Interaction, drawn *meaning.Message) (traits []trait) {
	for _, flow := range drawn.Flows {
		traits = append(traits, trait{flow: draft.RefOf(flow), name: cfsm.Interaction{From: message.From, To: message.To}})
	}
	if drawn.Named {
		message.Label = cfsm.Label(meaning.Key(message.Label))
		traits = append(traits, trait{name: message})
	}
	return traits
}

func newKinship(before, after *model.System) kinship {
	kin := kinship{before: map[cfsm.Interaction]int{}, after: map[cfsm.Interaction]int{}, wasDrawn: map[int]bool{}}
	bearers := map[trait]cfsm.Interaction{}
	for message, drawn := range before.Messages {
		kin.before[message] = len(kin.before)
		for _, t := range traitsOf(message, drawn) {
			bearers[t] = message
		}
	}
	for message, drawn := range after.Messages {
		family := len(kin.before) + len(kin.after)
		for _, t := range traitsOf(message, drawn) {
			if elder, isKnown := bearers[t]; isKnown {
				kin.unite(family, kin.before[elder])
				family = kin.before[elder]
			}
		}
		kin.after[message] = family
	}
	for _, family := range kin.before {
		kin.wasDrawn[family] = true
	}
	return kin
}

// unite moves the members of one family to another.
func (k kinship) unite(from, to int) {
	if from == to || from >= len(k.before) { // a new family has no members yet
		return
	}
	for _, families := range []map[cfsm.Interaction]int{k.before, k.after} {
		for message, family := range families {
			if family == from {
				families[message] = to
			}
		}
	}
}
