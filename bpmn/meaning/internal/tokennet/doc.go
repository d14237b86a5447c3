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
//	multi-instance marker, instances side by side             rounds.go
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
// # Wide nets
//
// A net with n parallel branches has markings that are exponential in n. [Play] lists them while they are few, and
// otherwise has package game cut the net into threads. That needs nothing of an element but its moves.
package tokennet
