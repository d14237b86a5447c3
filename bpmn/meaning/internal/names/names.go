// Package names reads, compares and hands out the names of elements, and puts them into sentences.
//
// People retype a name with other capitals or line breaks, so two names are the same if their [Key] is.
package names

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/cases"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Key is the form in which names are compared: without case and white space.
func Key[T ~string](name T) string {
	bare := strings.Join(strings.Fields(string(name)), "")
	for _, r := range bare {
		if r > unicode.MaxASCII {
			return cases.Fold().String(bare)
		}
	}
	// For ASCII this equals Unicode's folding, and costs less.
	return strings.ToLower(bare)
}

// Same tells whether two names have one key.
func Same(x, y string) bool { return Key(x) == Key(y) }

// Of is the name that a person gave the element. It is empty if a tool made the name from the id.
func Of(e *bpmn.Element) string {
	if e.Name == e.ID && LooksGenerated(e.Name) {
		return ""
	}
	return e.Name
}

// uuidLength is a little less than the 32 digits of a UUID, as in "sid-3F2504E0-4F89-11D3-9A0C-0305E82C3301".
const uuidLength = 30

// generatedStems end the first part of ids such as "SequenceFlow_1" and "UserTask_0x7ab".
var generatedStems = []string{"Flow", "Message", "Task", "Event", "Gateway", "Process"}

// LooksGenerated tells a tool's id from one that a person chose and also used as the name, such as "Order2".
func LooksGenerated(id string) bool {
	if !strings.ContainsAny(id, "0123456789") {
		return false
	}
	if len(id) >= uuidLength {
		return true
	}
	stem, _, hasSuffix := strings.Cut(id, "_")
	return hasSuffix && slices.ContainsFunc(generatedStems, func(kind string) bool {
		return strings.HasSuffix(stem, kind)
	})
}

// Origin points to an element of a file. The kind is for a reader: "message flow".
func Origin(file, kind string, e *bpmn.Element) *cfsm.Origin {
	return &cfsm.Origin{ID: e.ID, Name: Of(e), Kind: kind, File: file, Line: e.Line}
}

// placeholder is the name that a tool gives a new message: "Message_2f3a1bc", "Message 3", or a UUID.
var placeholder = regexp.MustCompile(`^(?:Message[ _]?\d\w*|\S*[[:xdigit:]]{8}(?:-[[:xdigit:]]{4}){3}\S*)$`)

// IsPlaceholder tells a message's name that nobody has chosen.
func IsPlaceholder(name string) bool { return placeholder.MatchString(name) }
