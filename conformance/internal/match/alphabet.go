package match

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Side is one of the two models in a comparison.
type Side int

// The collaboration is the actual side, and the choreography the agreed one.
const (
	Actual Side = iota
	Agreed
)

var sides = [2]Side{Actual, Agreed}

// Other is the opposite side.
func (s Side) Other() Side { return 1 - s }

func (s Side) String() string {
	if s == Actual {
		return "collaboration"
	}
	return "choreography"
}

// Alphabet gives the messages of two sides common labels. Messages with one label are taken as the same.
type Alphabet struct {
	// Messages holds each side's sorted interactions, and Labels the common label of each.
	Messages [2][]cfsm.Interaction
	Labels   [2][]lts.Label
	matched  [2][]bool
}

// newAlphabet gives every message a label of its own: its index, with the agreed side after the actual one.
func newAlphabet(actual, agreed []cfsm.Interaction) *Alphabet {
	a := &Alphabet{Messages: [2][]cfsm.Interaction{actual, agreed}}
	next := lts.Label(0)
	for side, messages := range a.Messages {
		a.matched[side] = make([]bool, len(messages))
		for range messages {
			a.Labels[side] = append(a.Labels[side], next)
			next++
		}
	}
	return a
}

func keyOf(i cfsm.Interaction) cfsm.Interaction {
	return cfsm.Interaction{
		From: cfsm.Role(meaning.Key(i.From)), To: cfsm.Role(meaning.Key(i.To)), Label: cfsm.Label(meaning.Key(i.Label)),
	}
}

// SameNames matches the messages whose names are equal.
func SameNames(actual, agreed []cfsm.Interaction) *Alphabet {
	a := newAlphabet(actual, agreed)
	index := make(map[cfsm.Interaction]int, len(actual))
	for x, i := range actual {
		index[keyOf(i)] = x
	}
	for y, i := range agreed {
		if x, found := index[keyOf(i)]; found {
			a.match(x, y)
		}
	}
	return a
}

// match makes an actual and an agreed message the same, unless both are matched already.
func (a *Alphabet) match(x, y int) {
	switch {
	case !a.matched[Agreed][y]:
		a.Labels[Agreed][y] = a.Labels[Actual][x]
	case !a.matched[Actual][x]:
		a.Labels[Actual][x] = a.Labels[Agreed][y]
	}
	a.matched[Actual][x] = true
	a.matched[Agreed][y] = true
}

func (a *Alphabet) bothFree(x, y int) bool { return !a.matched[Actual][x] && !a.matched[Agreed][y] }

func (a *Alphabet) clone() *Alphabet {
	b := &Alphabet{Messages: a.Messages}
	for _, side := range sides {
		b.Labels[side] = slices.Clone(a.Labels[side])
		b.matched[side] = slices.Clone(a.matched[side])
	}
	return b
}

// Rename maps one side's own labels to the common ones.
func (a *Alphabet) Rename(side Side) func(lts.Label) lts.Label {
	return func(label lts.Label) lts.Label { return a.Labels[side][label] }
}

// relabel returns the runs of both sides with the common labels.
func (a *Alphabet) relabel(budget lts.Budget, runs [2]*lts.Nested) (common [2]*lts.Nested, err error) {
	for _, side := range sides {
		common[side], err = runs[side].Rename(budget, a.Rename(side))
		if err != nil {
			return common, err
		}
	}
	return common, nil
}

// Difference returns nil if the two sides have exactly the same runs, and else a run after which they part.
func (a *Alphabet) Difference(budget lts.Budget, actual, agreed *lts.Nested) (*lts.Difference, error) {
	common, err := a.relabel(budget, [2]*lts.Nested{actual, agreed})
	if err != nil {
		return nil, err
	}
	return lts.Compare(budget, common[Actual], common[Agreed], lts.Equal)
}

// On finds the message that a common label stands for on one side.
func (a *Alphabet) On(side Side, label lts.Label) (message cfsm.Interaction, found bool) {
	at := slices.Index(a.Labels[side], label)
	if at < 0 {
		return cfsm.Interaction{}, false
	}
	return a.Messages[side][at], true
}

// Interaction names a common label as the actual side does, if that has it.
func (a *Alphabet) Interaction(label lts.Label) cfsm.Interaction {
	if count := lts.Label(len(a.Messages[Actual])); label >= count {
		return a.Messages[Agreed][label-count]
	}
	return a.Messages[Actual][label]
}

// Run names each label of a run.
func (a *Alphabet) Run(labels []lts.Label) []cfsm.Interaction {
	run := make([]cfsm.Interaction, len(labels))
	for i, label := range labels {
		run[i] = a.Interaction(label)
	}
	return run
}
