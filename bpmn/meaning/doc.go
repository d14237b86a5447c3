// Package meaning translates between BPMN and the theory.
//
// [Interpret] turns the pools of a collaboration into machines, and [Perform] a choreography into its runs. Both play
// the standard's token game, without data. [Draw] turns a global type into a choreography, and [Project] the runs of
// a choreography into pools. None of them places anything on the page: that is package layout.
//
// # Wide blocks
//
// A pool with n parallel branches has a machine that is exponential in n. Where the product is large, the branches
// are taken one after another instead, between brackets (see [lts.Bracket]), provided that
//
//   - the block has one entry and one exit, nothing can interrupt it, and no other thread of the pool runs beside it;
//   - the branches share no message, and their partners fall into groups that only the pool itself connects.
//
// No step of one branch or its partners can then enable or disable a step of another, so each run of the real system
// is a reordering of a run that takes the branches in turn, unless an earlier branch never ends. If it cannot end
// because it is stuck, the join never fires in the real system either, and the error is real. If it goes on for
// ever, the pool is played again without brackets. The conversation is the interleaving of the bracketed stretches,
// which [lts.Automaton.Nest] checks as it builds it.
package meaning
