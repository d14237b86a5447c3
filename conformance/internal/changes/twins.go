package changes

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// In one model each unnamed flow is a message of its own. But a pool that sends its reply from two steps in the place
// of one has no new message for its partner. So an unnamed flow that only one version has is a twin of a message that
// both have, if the partner cannot tell the two apart.

// twins gives, for each message of a version that is a twin under a pairing, the index of its original.
func (p *pairing) twins(partner []int) (originals [2]map[int]int) {
	paired := [2][]bool{make([]bool, len(p.all[Old])), make([]bool, len(p.all[New]))}
	for x, y := range partner {
		if y != none {
			paired[Old][x] = true
			paired[New][y] = true
		}
	}
	for _, side := range sides {
		originals[side] = map[int]int{}
		for i, c := range p.all[side] {
			if paired[side][i] || c.named || !p.versions[side].isSystem() || p.budget.Check(0) != nil {
				continue
			}
			for j, original := range p.all[side] {
				if paired[side][j] && p.areAlike(side, c, original) {
					originals[side][i] = j
					break
				}
			}
		}
	}
	return originals
}

// areAlike tells whether two messages end at the same steps, which take either, or else go between a black box and
// different steps of one name.
func (p *pairing) areAlike(side Side, x, y *candidate) bool {
	if x.from != y.from || x.to != y.to || referToOthers(x, y) || x.Multiple() != y.Multiple() ||
		(len(x.Senders) == 0) != (len(y.Senders) == 0) || overlap(finding.IDs(x.Senders), finding.IDs(y.Senders)) {
		return false
	}
	switch receivers, others := finding.IDs(x.Receivers), finding.IDs(y.Receivers); {
	case overlap(receivers, others):
		return takesEither(model.Machine(p.versions[side].system.Machines, x.To), x.Interaction, y.Interaction)
	case x.to.isBox(side):
		return overlap(x.senders, y.senders)
	default:
		return x.from.isBox(side) && overlap(x.receivers, y.receivers)
	}
}

// takesEither tells whether a machine receives two messages in the same states, and goes on alike. One with threads is
// not looked into.
func takesEither(m *cfsm.Machine, x, y cfsm.Interaction) (takes bool) {
	if m == nil || m.Threads != nil {
		return false
	}
	targets := func(state cfsm.State, message cfsm.Interaction) (found []int) {
		for i, t := range state.Out {
			if t.Kind == cfsm.Receive && m.Interaction(&state.Out[i]) == message {
				found = append(found, t.To)
			}
		}
		slices.Sort(found)
		return found
	}
	for _, state := range m.States {
		found := targets(state, x)
		if !slices.Equal(found, targets(state, y)) {
			return false
		}
		takes = takes || len(found) > 0
	}
	return takes
}

// adopt adds a twin to the message of its original. It is a warning if the names of their senders speak against that.
func (a *alignment) adopt(side Side, twin, original *candidate) {
	m := a.messageOf[side][original.Interaction]
	a.messageOf[side][twin.Interaction] = m
	m.in[side] = joined(m.in[side], twin.Message)

	severity := rule.Note
	if len(twin.senders) > 0 && len(original.senders) > 0 && !overlap(twin.senders, original.senders) {
		severity = rule.Warning
	}
	a.remark(severity, `In the %s version, the unnamed flow %s is taken as another way of sending "%s", since `+
		"nothing tells the two apart for %s. If it is a message of its own, name it.",
		side, phrase.Messages(twin.Interaction), m.Label, m.To)
}

func joined(original, twin *meaning.Message) *meaning.Message {
	union := func(one, other []*cfsm.Origin) []*cfsm.Origin {
		isKnown := func(o *cfsm.Origin) bool { return slices.Contains(one, o) }
		return slices.Concat(one, slices.DeleteFunc(slices.Clone(other), isKnown))
	}
	both := *original
	both.Flows = union(original.Flows, twin.Flows)
	both.Senders = union(original.Senders, twin.Senders)
	both.Receivers = union(original.Receivers, twin.Receivers)
	return &both
}
