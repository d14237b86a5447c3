package conformance

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// The two sides of a comparison.
const (
	actual = iota
	agreed
)

// alphabet gives the messages of two sides common labels. Messages with one label are taken as the same.
type alphabet struct {
	messages [2][]cfsm.Interaction
	labels   [2][]lts.Label
	matched  [2][]bool
}

// newAlphabet gives every message a label of its own: its index, with the agreed side after the actual one.
func newAlphabet(ours, theirs []cfsm.Interaction) *alphabet {
	a := &alphabet{messages: [2][]cfsm.Interaction{ours, theirs}}
	for side, messages := range a.messages {
		a.matched[side] = make([]bool, len(messages))
		for i := range messages {
			a.labels[side] = append(a.labels[side], lts.Label(side*len(ours)+i))
		}
	}
	return a
}

func keyOf(i cfsm.Interaction) cfsm.Interaction {
	return cfsm.Interaction{From: cfsm.Role(meaning.Key(i.From)), To: cfsm.Role(meaning.Key(i.To)), Label: cfsm.Label(meaning.Key(i.Label))}
}

// sameNames matches the messages whose names are equal.
func sameNames(ours, theirs []cfsm.Interaction) *alphabet {
	a, index := newAlphabet(ours, theirs), make(map[cfsm.Interaction]int, len(ours))
	for n, i := range ours {
		index[keyOf(i)] = n
	}
	for n, i := range theirs {
		if at, found := index[keyOf(i)]; found {
			a.match(at, n)
		}
	}
	return a
}

// match makes two messages the same, unless both are matched already.
func (a *alphabet) match(ours, theirs int) {
	switch {
	case !a.matched[agreed][theirs]:
		a.labels[agreed][theirs] = a.labels[actual][ours]
	case !a.matched[actual][ours]:
		a.labels[actual][ours] = a.labels[agreed][theirs]
	}
	a.matched[actual][ours], a.matched[agreed][theirs] = true, true
}

func (a *alphabet) clone() *alphabet {
	b := &alphabet{messages: a.messages}
	for side := range a.messages {
		b.labels[side], b.matched[side] = slices.Clone(a.labels[side]), slices.Clone(a.matched[side])
	}
	return b
}

func (a *alphabet) rename(side int) func(lts.Label) lts.Label {
	return func(l lts.Label) lts.Label { return a.labels[side][l] }
}

// relabel returns the runs of both sides with the common labels.
func (a *alphabet) relabel(budget lts.Budget, ours, theirs *lts.Nested) (x, y *lts.Nested, err error) {
	if x, err = ours.Rename(budget, a.rename(actual)); err != nil {
		return nil, nil, err
	}
	y, err = theirs.Rename(budget, a.rename(agreed))
	return x, y, err
}

// on finds the message that a label stands for on one side.
func (a *alphabet) on(side int, l lts.Label) (cfsm.Interaction, bool) {
	if at := slices.Index(a.labels[side], l); at >= 0 {
		return a.messages[side][at], true
	}
	return cfsm.Interaction{}, false
}

// interaction names a label as the actual side does, if that has it.
func (a *alphabet) interaction(l lts.Label) cfsm.Interaction {
	if n := lts.Label(len(a.messages[actual])); l >= n {
		return a.messages[agreed][l-n]
	}
	return a.messages[actual][l]
}

func (a *alphabet) run(labels []lts.Label) []cfsm.Interaction {
	run := make([]cfsm.Interaction, len(labels))
	for i, l := range labels {
		run[i] = a.interaction(l)
	}
	return run
}
