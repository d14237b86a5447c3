// Package tokennet gives each BPMN element its meaning: it turns a flow graph into the moves of a token net, as the
// standard's token game has them, without data. The caller says through [Messaging] what each node sends and
// receives, so one translation serves pools and choreographies.
//
// The translation is by structural recursion. Each node has an entry place, and adds the moves from there to the
// entries of its successors. Each process or sub-process is a frame with a scope of its own, so that it can be tested
// for its end and be interrupted. addNode, in process.go, picks the function for a node:
//
//	start and end of a process or sub-process, ad-hoc start   process.go
//	task, sub-process, call, loop marker                      activities.go
//	gateways                                                  gateways.go
//	plain, conditional and default flows                      sequenceflows.go
//	events in the flow; error, escalation, cancel, terminate  events.go
//	what an event waits for: message, signal, timer           causes.go
//	quantities, loop maxima, counted timer cycles             counts.go
//	boundary events                                           boundaries.go
//	event sub-processes                                       eventsubprocesses.go
//	when those two may fire, and what they interrupt          catchers.go
//	the order of one node's messages                          messages.go
//
// Link events and what can be reached at all are settled in package flow. Where a meaning is only approximated,
// package review says so to the user.
//
// The machine of a pool that catches a signal has every step that the pool must wait for. In any other pool it makes
// no difference whether a silent step is awaited, and such a step may go first.
//
// # Serial blocks
//
// A pool with n parallel branches has a machine that is exponential in n. Where the product is large, the branches
// are taken one after another instead, between brackets (see [lts.Bracket]), provided that
//
//   - the block has one entry and one exit, nothing can interrupt it, and no other thread of the pool runs beside it;
//   - the branches share no message, and their partners fall into groups that only the pool itself connects;
//   - no signal passes anywhere in the system.
//
// No step of one branch or its partners can then enable or disable a step of another, so each run of the real system
// is a reordering of a run that takes the branches in turn, unless an earlier branch never ends. If it cannot end
// because it is stuck, the join never fires in the real system either, and the error is real. If it goes on for
// ever, the pool is played again without brackets. The conversation is the interleaving of the bracketed stretches,
// which [lts.Automaton.Nest] checks as it builds it.
//
// An element that lets one branch affect another must therefore show in escapes (blocks.go) or in the Dependency of
// its actions.
package tokennet
