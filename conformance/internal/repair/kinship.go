package repair

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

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
	route := cfsm.Interaction{From: message.From, To: message.To}
	for _, flow := range drawn.Flows {
		traits = append(traits, trait{flow: draft.RefOf(flow), name: route})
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
