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
// A block's [Shape] makes it parallel, inclusive or partially ordered. [Compare] and
// [Nested.After] avoid the product; [Nested.Flatten] builds it.
//
// # Networks
//
// A [Network] is a product of small automata with joint moves, whose states are held as decision diagrams. Each
// component is first determinised by itself, which keeps the runs. [CompareRuns] proves inclusion by a weak simulation
// between two networks, and reports a difference only after it has played it on both. Wide blocks are compared so too.
//
// [Network.Factor] guesses a Nested and then proves it. Two labels are concurrent if some state takes them in either
// order to the same state. The modular decomposition of that graph gives the structure: a complete node is a parallel
// or inclusive block, a prime node an ordered block, and an edgeless node an automaton over its children. Each
// automaton is learned by stepping sets of states while the other branches wait. None of this has to be right: a guess
// is returned only if it has the network's runs and the network has its runs. If not, the branch or block at fault is
// learned flat, which is the subset construction. So the result is exact or an error.
//
// # Limits
//
// Each construction that can grow exponentially takes a [Budget], and stops with [ErrLimit] or the context's error.
package lts
