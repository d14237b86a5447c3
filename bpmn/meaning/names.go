package meaning

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/neighbours"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Key is the form in which names are compared: without case and white space.
func Key[T ~string](name T) string { return names.Key(name) }

// Describe names an element for a reader: the task "Pay", or the timer on "Wait for reply".
func Describe(o *cfsm.Origin) string { return names.Describe(o) }

// Describer returns a function that describes a node, a flow or a pool of the document in the words of [Describe].
// It gives "" for an id that the document lacks. It knows the document as it is at this call, and is safe for
// concurrent use.
func Describer(doc *bpmn.Document) func(id string) string {
	words := neighbours.Describe(nil, doc)
	words.Complete()
	return words.Of
}

// Spell returns the interactions with names that a diagram can hold: without control characters, and different in
// more than case and white space. Names from a drawing are like that already.
func Spell(interactions []cfsm.Interaction) []cfsm.Interaction { return names.Spell(interactions) }

// List quotes names and joins them as a sentence would: "a", "b" or "c".
func List[T ~string](items []T, conjunction string) string { return names.List(items, conjunction) }
