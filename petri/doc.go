// Package petri has labelled Petri nets, and synthesises from an automaton a net that gateways can express.
//
// Synthesis follows Cortadella, Kishinevsky, Lavagno and Yakovlev: places are minimal regions, labels are split
// until excitation closure holds, and redundant places are dropped. That is NP-complete in general, so the
// automaton is first taken apart, by steps that each keep its runs exactly:
//
//   - It is cut at the states that every run passes.
//   - Where no two steps commute, each state is a region, and the net is the automaton itself.
//   - A zone of commuting steps becomes one step for each of its ways out, and is solved alone.
//   - A zone that is a product of automata over disjoint labels becomes a fork and a join; a zone that starts again
//     where it ends becomes a loop.
//
// Regions solve what is left. If their net is not free-choice and silent steps cannot mend it, the zone is split
// by whether a label occurs; only if that is worse is the automaton copied state by state.
package petri
