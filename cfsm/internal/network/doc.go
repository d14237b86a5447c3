// Package network explores networks of automata as sets of states, and decides whether one has the runs of another.
//
// A [Network] has a variable for each component and an event for each move. A [Space] steps through its runs: what a
// run leads to is one set, closed under silent moves, so stepping is the subset construction done on demand.
//
// # Inclusion
//
// [Missing] puts two networks side by side, joins their moves of equal label, and saturates. Within the pairs of states
// so reached it computes the greatest weak simulation: a pair is dropped if the first network can end, or take a label,
// and the second cannot follow after silent moves into a pair that is left; or if the first can silently get to a
// dropped pair. If the initial pair is left, induction on the length of a run shows that the second network has every
// run and every complete run of the first.
//
// The converse fails if the second network must choose earlier than the first. So a dropped initial pair is only a
// suspicion. The order in which pairs were dropped suggests a run, and that run counts once stepping the sets of both
// networks along it has shown a difference. Failing that, pairs of sets are searched, which is exact but may be too
// much: the answer is then [ErrUndecided].
package network
