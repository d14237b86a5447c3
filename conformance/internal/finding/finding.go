// Package finding holds what the stages have to say about a model, as data, and sorts it into causes and their
// consequences. How grave a finding is, and what follows for the verdict, is for package outcome.
package finding

import (
	"cmp"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// Finding is one thing to know about a model.
type Finding struct {
	Rule    rule.Name
	Message string
	// At lists the elements concerned, the chief one first, and Elements their ids, each once.
	At       []*cfsm.Origin
	Elements []string
	// Column is known only for syntax errors in texts.
	Column int
	// Trace is a run that shows the finding, and Stuck lists the roles that can never move again after it.
	Trace []Step
	Stuck []string
	// Fault is set for a safety error.
	Fault *cfsm.Fault
	// SilencedBy, unless empty, lists the only elements by which a configuration can accept the finding.
	SilencedBy []string
}

// New makes a finding about some elements. It passes over those that are nil.
func New(name rule.Name, message string, at ...*cfsm.Origin) Finding {
	// A message may open with the description of an element, such as: the task "Pay". An input error is a clause.
	if strings.HasPrefix(message, "the ") && name != rule.InvalidInput {
		message = phrase.Capitalised(message)
	}
	f := Finding{Rule: name, Message: message}
	listed := map[string]bool{"": true}
	for _, origin := range at {
		if origin == nil {
			continue
		}
		f.At = append(f.At, origin)
		if !listed[origin.ID] {
			listed[origin.ID] = true
			f.Elements = append(f.Elements, origin.ID)
		}
	}
	return f
}

// Location is a place in a file. Line and Column count from 1, and are 0 where they are not known.
type Location struct {
	File         string
	Line, Column int
	Element      string
}

// Locate returns where the finding is shown, which is the first of its elements that has a line, and the places of
// the others. An element that names no file is in the given one.
func (f Finding) Locate(file string) (chief Location, related []Location) {
	chief = Location{File: file}
	listed := map[Location]bool{}
	for _, origin := range f.At {
		place := Location{File: cmp.Or(origin.File, file), Line: origin.Line, Element: origin.ID}
		if chief.Line == 0 {
			chief = place
		} else if place != chief && place.Line > 0 && !listed[place] {
			listed[place] = true
			related = append(related, place)
		}
	}
	chief.Column = f.Column
	return chief, related
}

// Element is the id of the element at which the finding is shown.
func (f Finding) Element() string {
	chief, _ := f.Locate("")
	return chief.Element
}

// IDs lists the ids of some elements.
func IDs(origins []*cfsm.Origin) (ids []string) {
	for _, origin := range origins {
		ids = append(ids, origin.ID)
	}
	return ids
}
