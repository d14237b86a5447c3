package meaning

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Key is the form in which names are compared: without case and white space.
func Key[T ~string](name T) string { return names.Key(name) }

// Describe names an element for a reader: the task "Pay", or the timer on line 7.
func Describe(o *cfsm.Origin) string { return names.Describe(o) }

// Spell returns the interactions with names that a diagram can hold: without control characters, and different in
// more than case and white space. Names from a drawing are like that already.
func Spell(interactions []cfsm.Interaction) []cfsm.Interaction { return names.Spell(interactions) }

// List quotes names and joins them as a sentence would: "a", "b" or "c".
func List[T ~string](items []T, conjunction string) string { return names.List(items, conjunction) }
