package sketch

import (
	"maps"
	"slices"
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
	// Called is a whole process: a Seq whose first part is the Receive that starts it.
	Called Op = "called"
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
