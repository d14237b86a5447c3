package remedy

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// longestAnswer is the length up to which a label, such as "no" or "nein", says nothing without its question.
const longestAnswer = 5

// outcomeName names a message to a pool after the branch that it tells of. It is empty if nothing there has a name.
func (s *Situation) outcomeName(p spot, to cfsm.Role) string {
	if p.flow != nil && p.flow.Name != "" && len(p.after.Out) > 1 {
		question := strings.TrimRight(p.after.Name, "?？ ")
		if question != "" && len([]rune(p.flow.Name)) <= longestAnswer {
			return question + ": " + p.flow.Name
		}
		return p.flow.Name
	}
	if received := s.received[p.after]; len(received) > 0 {
		if received[0].From == to {
			return "Received: " + s.subjectOf(received[0])
		}
		return s.subjectOf(received[0])
	}
	own := p.own()
	// An end event is named after the outcome, and a step after what is done about it.
	if len(own) > 0 && own[len(own)-1].Kind == bpmn.EndEvent && own[len(own)-1].Name != "" {
		return own[len(own)-1].Name
	}
	for _, step := range own {
		if s.talks(step) || step.Kind.IsGateway() {
			break
		}
		if step.Name != "" {
			return step.Name
		}
	}
	switch {
	case !p.after.Kind.IsEvent() || p.after.Name == "" || s.talks(p.after):
		return ""
	case p.after.Has(bpmn.OnTimer):
		return "Time-out: " + p.after.Name
	}
	return p.after.Name
}

// freshName is the first wish that is not empty, with a number if it is taken: by a message between the two pools or,
// where messages are joined by name, by any.
func (s *Situation) freshName(from, to cfsm.Role, taken []string, wishes ...string) string {
	for _, m := range s.messages {
		isBetween := m.From == from && m.To == to || m.From == to && m.To == from
		if isBetween || len(m.Flows) == 0 || len(s.draft.Sources) > 1 {
			taken = append(slices.Clip(taken), string(m.Label))
		}
	}
	wish := cmp.Or(wishes...)
	name := wish
	isName := func(other string) bool { return meaning.Key(other) == meaning.Key(name) }
	for number := 2; slices.ContainsFunc(taken, isName); number++ {
		name = wish + " " + strconv.Itoa(number)
	}
	return name
}

// receiptName names a further receipt of a message: like the step that only waits for it, or else like the message.
func (s *Situation) receiptName(m *draft.Message) string {
	for _, receiver := range m.Receivers {
		if onlyWaits(receiver) && len(s.received[receiver]) == 1 && receiver.Name != "" {
			return receiver.Name
		}
	}
	return string(m.Label)
}

// subjectOf is a name for what a message brings. The label of an unnamed flow is mostly what its sender does.
func (s *Situation) subjectOf(m *draft.Message) string {
	if m.Named {
		return string(m.Label)
	}
	// These are the usual English words round the subject, as in "Reminder received".
	subject := s.receiptName(m)
	for _, verb := range []string{"Send ", "Receive ", "Get ", "Await ", "Wait for "} {
		subject = strings.TrimPrefix(subject, verb)
	}
	for _, verb := range []string{" sent", " received", " arrived", " arrives"} {
		subject = strings.TrimSuffix(subject, verb)
	}
	return subject
}

func labels(messages []*draft.Message) (names []string) {
	for _, m := range messages {
		names = append(names, string(m.Label))
	}
	return names
}

// anyOf reads: "a", "b" or "c".
func anyOf(messages []*draft.Message) string { return meaning.List(labels(messages), "or") }

// resemble tells whether two names share a word, or the stem of one.
func resemble(one, other string) bool {
	const stem = 5 // "confirm" and "confirmation" agree, but not "refund" and "refusal"
	isNoLetter := func(r rune) bool { return !unicode.IsLetter(r) }
	stems := func(name string) (found []string) {
		for _, word := range strings.FieldsFunc(strings.ToLower(name), isNoLetter) {
			found = append(found, string(first(stem, []rune(word))))
		}
		return found
	}
	others := stems(other)
	return slices.ContainsFunc(stems(one), func(word string) bool { return slices.Contains(others, word) })
}

// wordsOn lists what is written on a branch, for comparing it with another.
func wordsOn(p spot) string {
	var words []string
	if p.flow != nil {
		words = append(words, p.flow.Name)
	}
	// A branch that affirms its gateway's question is about the same: "Rejected?", "yes".
	affirmations := []string{"yes", "ja", "oui", "si", "sí", "true"}
	if p.flow != nil && slices.Contains(affirmations, strings.ToLower(p.flow.Name)) {
		words = append(words, p.after.Name)
	}
	for _, step := range p.own() {
		words = append(words, step.Name)
	}
	return strings.Join(words, " ")
}

// unless is the oddness that an edit gets for lacking a property.
func unless(property bool, oddness int) int {
	if property {
		return 0
	}
	return oddness
}

// inWords joins phrases as a sentence would: a, b and c.
func inWords(phrases []string) string {
	last := len(phrases) - 1
	if last == 0 {
		return phrases[0]
	}
	return strings.Join(phrases[:last], ", ") + " and " + phrases[last]
}
