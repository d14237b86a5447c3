package sketch

import (
	"slices"
)

// Mutate makes one random change: a message dropped, added, moved or reversed, or a gateway's kind changed.
func Mutate(s System, seed uint64) {
	g := newGenerator(seed, true)
	g.labels = 1000 // above those that a random system has, so that a new label is new
	g.mutate(s)
}

// mutation is a kind of change. Where the one drawn does not fit, the step is dropped; but a process without a
// gateway first tries a move.
type mutation int

const (
	changeGateway mutation = iota
	moveStep
	reverseMessage
	addMessage
	dropStep
	mutations = dropStep + 1
)

// otherGateway is the kind that a gateway is changed to.
var otherGateway = map[Op]Op{Wait: Xor, Xor: And, And: Xor}

func (g *generator) mutate(s System) {
	roles := slices.DeleteFunc(s.Roles(), func(role string) bool { return s[role] == nil })
	var found sites
	found.collect(s[roles[g.IntN(len(roles))]], false)
	if len(found.sequences) == 0 {
		return
	}
	sequence := found.sequences[g.IntN(len(found.sequences))]
	at := g.IntN(len(sequence.Parts))
	step := sequence.Parts[at]
	isMessage := step.Peer != ""
	switch kind := mutation(g.IntN(int(mutations))); {
	case kind == changeGateway && len(found.gateways) > 0:
		gateway := found.gateways[g.IntN(len(found.gateways))]
		gateway.Op = otherGateway[gateway.Op]
	case kind <= moveStep && at > 0:
		sequence.Parts[at-1], sequence.Parts[at] = step, sequence.Parts[at-1]
	case kind == reverseMessage && isMessage:
		sequence.Parts[at] = &Term{Op: dual(step.Op), Peer: step.Peer, Label: step.Label}
	case kind == addMessage && isMessage:
		added := &Term{Op: step.Op, Peer: step.Peer, Label: g.label()}
		if g.oneIn(2) {
			added.Label = step.Label
		}
		sequence.Parts = slices.Insert(sequence.Parts, at, added)
	default:
		sequence.Parts[at] = Of(Task)
	}
}

// sites lists the terms that can change and still be drawn.
type sites struct{ sequences, gateways []*Term }

// collect visits a term. One that is triggered must go on beginning with its Receive or Timer.
func (s *sites) collect(t *Term, triggered bool) {
	if t.Op == Seq && len(t.Parts) > 0 && !triggered {
		s.sequences = append(s.sequences, t)
	}
	for i, part := range t.Parts {
		// The gateway of a loop must stay a choice.
		if _, changeable := otherGateway[part.Op]; changeable && t.Op != Loop {
			s.gateways = append(s.gateways, part)
		}
		isHandler := t.Op == Guard && i == 1
		beginsTriggered := triggered && i == 0
		s.collect(part, t.Op == Wait || isHandler || beginsTriggered)
	}
}
