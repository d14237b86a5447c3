package sketch

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Op is the kind of a Term.
type Op string

// The kinds of term. A Wait's parts, and the second part of a Guard, begin with a Receive or a Timer.
const (
	Send    Op = "!"
	Receive Op = "?"
	Task    Op = "task"
	Timer   Op = "catch/timer"
	Seq     Op = "seq"
	Xor     Op = "xor"
	Wait    Op = "wait"
	And     Op = "and"
	Or      Op = "or"
	// Loop has one part, an Xor or a Wait, whose first branch leads back to it.
	Loop Op = "loop"
	// Guard is a sub-process, and what its boundary event starts.
	Guard Op = "guard"
)

// Term is a block-structured process.
type Term struct {
	Op          Op
	Peer, Label string
	Parts       []*Term
}

// Of makes a term of parts.
func Of(op Op, parts ...*Term) *Term { return &Term{Op: op, Parts: parts} }

// System holds the process of each pool. A black box has none.
type System map[string]*Term

// Exchange appends a message to the sequences of two pools.
func (s System) Exchange(from, to, label string) {
	s.Append(from, &Term{Op: Send, Peer: to, Label: label})
	s.Append(to, &Term{Op: Receive, Peer: from, Label: label})
}

// Append adds to a pool's sequence.
func (s System) Append(role string, parts ...*Term) {
	if s[role] == nil {
		s[role] = Of(Seq)
	}
	s[role].Parts = append(s[role].Parts, parts...)
}

// Roles lists the pools in order.
func (s System) Roles() []string { return slices.Sorted(maps.Keys(s)) }

// Split returns the first step of a branch, and the rest.
func (t *Term) Split() (first, rest *Term) {
	if t.Op != Seq {
		return t, Of(Seq)
	}
	first, rest = t.Parts[0].Split()
	return first, Of(Seq, append([]*Term{rest}, t.Parts[1:]...)...)
}

// Sketch draws the system.
func (s System) Sketch() string {
	w := &drawer{}
	for _, role := range s.Roles() {
		if s[role] == nil {
			fmt.Fprintln(w, "box", role)
			continue
		}
		fmt.Fprintln(w, "pool", role)
		w.next(w.draw(s[role], w.node("start")), "end")
	}
	return w.String()
}

type drawer struct {
	strings.Builder
	count int
	// within places nodes in a sub-process.
	within string
}

func (w *drawer) node(words string) string {
	w.count++
	fmt.Fprintf(w, "x%05d=%s%s\n", w.count, words, w.within)
	return fmt.Sprintf("x%05d", w.count)
}

func (w *drawer) link(from, to string) string {
	fmt.Fprintln(w, from, "->", to)
	return to
}

func (w *drawer) next(from, words string) string { return w.link(from, w.node(words)) }

func (w *drawer) draw(t *Term, at string) string {
	switch t.Op {
	case Send, Receive:
		return w.next(at, string(t.Op)+t.Peer+":"+t.Label)
	case Task, Timer:
		return w.next(at, string(t.Op))
	case Seq:
		for _, part := range t.Parts {
			at = w.draw(part, at)
		}
		return at
	case Loop:
		head, choice := w.next(at, "xor"), t.Parts[0]
		gate := w.next(head, string(choice.Op))
		w.link(w.draw(choice.Parts[0], gate), head)
		return w.draw(choice.Parts[1], gate)
	case Guard:
		sub, outer := w.next(at, "sub"), w.within
		w.within = " in:" + sub
		w.next(w.draw(t.Parts[0], w.node("start")), "end")
		w.within = outer
		first, rest := t.Parts[1].Split()
		event := "boundary/timer"
		if first.Op == Receive {
			event = "boundary/message ?" + first.Peer + ":" + first.Label
		}
		return w.link(w.draw(rest, w.node(event+" @"+sub)), w.next(sub, "xor"))
	case Xor, Wait, And, Or:
	}
	gate, join := w.next(at, string(t.Op)), w.node(strings.Replace(string(t.Op), "wait", "xor", 1))
	for _, part := range t.Parts {
		w.link(w.draw(part, gate), join)
	}
	return join
}
