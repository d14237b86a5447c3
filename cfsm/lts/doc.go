// Package lts holds finite automata over interned labels, and determinises, minimises and compares them.
//
// An automaton stands for its runs: every path from state 0 is a run, and a path to a final state is a complete
// run. Keeping both lets one type describe protocols that end and protocols that do not.
//
// # Canonical form
//
// [Automaton.Minimal] determinises by the subset construction, merges states by partition refinement, and numbers
// the result breadth first in label order. So automata with the same runs have the very same minimal automaton.
//
// # Blocks
//
// Forty parallel branches of one step each have 2^40 states. A [Nested] automaton keeps them as one edge, a block.
// A search that takes the branches one after another writes a [Bracket] round them, and [Automaton.Nest] turns what
// is bracketed into blocks. [Compare] and [Nested.After] avoid the product; [Nested.Flatten] builds it.
//
// # Limits
//
// Each construction that can grow exponentially takes a [Budget], and stops with [ErrLimit] or the context's error.
package lts
