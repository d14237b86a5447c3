package lts

// Bracket is a kind of mark in a run that takes the branches of a block one after another, as
// [Automaton.Nest] reads them. The label of Open also stands for a block of a [Nested].
type Bracket int

// A block is written Open, branch, Next, branch, ..., Close.
const (
	Open Bracket = iota
	Next
	Close
	brackets // how many kinds there are
)

// Of is the label of this bracket for the block with the given number.
// The labels count down from Tau: -2, -3 and -4 for block 0, then -5, -6 and -7 for block 1.
func (b Bracket) Of(block int) Label { return Tau - 1 - Label(block*int(brackets)+int(b)) }

// Block is the number of the block that a bracket belongs to.
func (l Label) Block() int { return int(Tau-1-l) / int(brackets) }

func (l Label) is(b Bracket) bool { return l < Tau && Bracket(Tau-1-l)%brackets == b }
