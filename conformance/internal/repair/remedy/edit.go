// Package remedy proposes the edits that a modeller might make for a finding. It checks none of them: an edit may do
// nothing for the finding, or harm.
//
// What it does answer for is that each edit is a plausible one. Many changes make a model safe, such as confirming a
// booking on the branch that refuses it, and no check can tell those from a repair. So they are never proposed. No edit
// deletes a pool, an activity or a message, or adds a time-out, a terminate event, a black box or a catch without a
// sender.
package remedy

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
)

// Kind is a sort of edit.
type Kind string

// The kinds of edit.
const (
	// Connect connects a loose end, or a step that nothing leads to.
	Connect Kind = "connect"
	// Turn makes a flow one of the other kind, or reverses it.
	Turn Kind = "turn"
	// Wait lets a message decide at an event-based gateway.
	Wait Kind = "wait"
	// Join makes splits and joins match.
	Join Kind = "join"
	// Tell adds a message.
	Tell Kind = "tell"
	// Take receives a message at a further place.
	Take Kind = "take"
	// Swap changes the order of steps.
	Swap Kind = "swap"
)

// Kinds lists them all.
func Kinds() []Kind { return []Kind{Connect, Turn, Wait, Join, Tell, Take, Swap} }

// Edit is a change to the draft that it was proposed for.
type Edit struct {
	Kind Kind
	// Sentence tells the edit from all others. [draft.Draft.Spell] makes it readable.
	Sentence string
	// At is the chief element.
	At draft.Ref
	// Oddness orders edits that are otherwise equal. It is 0 for the one that a modeller would think of first.
	Oddness int
	// Corrects says that runs of the draft may be mere effects of the slip that this edit mends, and need not be kept:
	// those that end at a loose flow, and those that repeat a message for want of a join.
	Corrects bool
	// Counts says that it takes one more of a message that may be sent any number of times. A search within bounds
	// could take that for enough.
	Counts bool
	// Evident says that the drawing shows this edit already, so that there is no other to try.
	Evident bool

	change func(*draft.Draft)
}

// Apply returns an edited copy of the draft.
func (e *Edit) Apply(d *draft.Draft) *draft.Draft {
	edited := d.Copy(e.Sentence)
	e.change(edited)
	return edited
}

// proposal is an edit whose change is still to be given.
type proposal struct {
	*Edit
	list *[]*Edit
}

func (s *Situation) propose(kind Kind, at draft.Ref, oddness int, format string, args ...any) proposal {
	edit := &Edit{Kind: kind, At: at, Oddness: oddness, Sentence: fmt.Sprintf(format, args...)}
	return proposal{Edit: edit, list: &s.edits}
}

// by completes the proposal. Of equal ones the first counts.
func (p proposal) by(change func(*draft.Draft)) *Edit {
	p.change = change
	if !slices.ContainsFunc(*p.list, func(other *Edit) bool { return other.Sentence == p.Sentence }) {
		*p.list = append(*p.list, p.Edit)
	}
	return p.Edit
}

// first cuts a list of candidates, which has the likeliest first, so that the edits for one finding stay few.
func first[T any](count int, list []T) []T { return list[:min(count, len(list))] }

func filter[T any](list []T, keep func(T) bool) (kept []T) {
	for _, item := range list {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// setOf tests for the items of a long list.
func setOf[T comparable](list []T) func(T) bool {
	members := make(map[T]bool, len(list))
	for _, item := range list {
		members[item] = true
	}
	return func(item T) bool { return members[item] }
}

// assignments lists the ways to give each of some items a number below a limit.
func assignments(items, limit int) [][]int {
	all := [][]int{nil}
	for range items {
		var longer [][]int
		for _, assignment := range all {
			for number := range limit {
				longer = append(longer, append(slices.Clone(assignment), number))
			}
		}
		all = longer
	}
	return all
}

// distinct counts the different numbers in an assignment.
func distinct(assignment []int) int { return len(appendNew(nil, assignment...)) }
