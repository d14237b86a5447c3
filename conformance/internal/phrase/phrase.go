// Package phrase holds the turns of speech that findings of several stages share.
package phrase

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// LongestList is how many items a sentence lists before it sums up the rest. More are not read.
const LongestList = 4

// Messages names messages with their ends, as alternatives: "a" from A to B or "b" from B to C.
func Messages(interactions ...cfsm.Interaction) string {
	var names []string
	for _, i := range interactions[:min(len(interactions), LongestList)] {
		names = append(names, fmt.Sprintf(`"%s" from %s to %s`, i.Label, i.From, i.To))
	}
	if len(interactions) > LongestList {
		names = append(names, fmt.Sprintf("%d others", len(interactions)-LongestList))
	}
	return strings.Join(names, " or ")
}

// Capitalised starts a sentence with a text whose first word is ours, and so in ASCII.
func Capitalised(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// Nearest is the candidate that is spelt most like the name. There must be at least one.
func Nearest(name string, candidates []string) string {
	// The distance takes quadratic time, and a name that is long enough for that to matter is told by its beginning.
	const longest = 200
	clip := func(text string) string { return meaning.Key(text[:min(len(text), longest)]) }
	distance := func(candidate string) int { return levenshtein.ComputeDistance(clip(name), clip(candidate)) }
	return slices.MinFunc(candidates, func(x, y string) int { return distance(x) - distance(y) })
}

// ordinals go as far as a reader counts in words.
var ordinals = []string{"first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"}

// Instance names one of a role's instances: "the second Supplier". Number 0 is its only one, which has no article.
func Instance(article string, role cfsm.Role, number int) string {
	switch {
	case number == 0:
		return string(role)
	case number > len(ordinals):
		return fmt.Sprintf("%s no. %d", role, number)
	}
	return fmt.Sprintf("%s %s %s", article, ordinals[number-1], role)
}
