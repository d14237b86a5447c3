// Package petri has labelled Petri nets, and synthesises from an automaton a net that gateways can express.
//
// Synthesis follows Cortadella, Kishinevsky, Lavagno and Yakovlev: places are minimal regions, labels are split
// until excitation closure holds, and redundant places are dropped. That is NP-complete in general, so the
// automaton is first taken apart, by steps that each keep its runs exactly:
//
//   - It is cut at the states that every run passes (sequence.go).
//   - Where no two steps commute, each state is a region, and the net is the automaton itself (statemachine.go).
//   - A zone of commuting steps becomes one step for each of its ways out, and is solved alone (zones.go).
//   - A zone that is a product of automata over disjoint labels becomes a fork and a join (product.go); a zone that
//     starts again where it ends becomes a loop (shapes.go).
//
// A block of the input is a fork and a join; an ordered one has a place for each pair of branches that follow each
// other directly, and an inclusive one is a ladder of choices (blocks.go).
//
// Regions solve what is left. If their net is not free-choice and silent steps cannot mend it, the zone is split
// by whether a label occurs; only if that is worse is the automaton copied state by state.
//
// Two steps commute where they form a diamond: both orders are possible, and lead to the same state. A zone is a set
// of edges that diamonds connect. To solve an automaton is to find a fragment for it: a net with one entry and one
// exit that has its runs. A solved fragment gets a label of its own, a macro, and is one step to what surrounds it.
package petri
