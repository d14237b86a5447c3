// Package rule holds the table of rules. The command's explanations, the manual's list, the configuration and the
// reports all follow from it.
package rule

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
)

// Name names a kind of finding.
type Name string

// Severity says how much a finding matters.
type Severity string

// The severities. Only a configuration sets Off.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Note    Severity = "note"
	Off     Severity = "off"
)

// Compare orders severities, the gravest first.
func (s Severity) Compare(other Severity) int {
	order := []Severity{Error, Warning, Note, Off}
	return slices.Index(order, s) - slices.Index(order, other)
}

// Entry describes a rule.
type Entry struct {
	Name     Name
	Severity Severity
	// Fixed says that no configuration can change or silence the rule: its finding tells why there is no result.
	Fixed bool
	// Meaning is one sentence. Example shows a typical case, and Remedy says what to do.
	Meaning, Example, Remedy string
}

var table []Entry

func define(entry Entry) Name {
	table = append(table, entry)
	return entry.Name
}

// All lists the rules in the order of the table.
func All() []Entry { return slices.Clone(table) }

// Lookup finds a rule's entry.
func Lookup(name Name) (entry Entry, known bool) {
	at := slices.IndexFunc(table, func(e Entry) bool { return e.Name == name })
	if at < 0 {
		return Entry{}, false
	}
	return table[at], true
}

// Nearest is the rule whose name is most like the given one.
func Nearest(name string) Name {
	var names []string
	for _, entry := range table {
		names = append(names, string(entry.Name))
	}
	return Name(phrase.Nearest(name, names))
}
