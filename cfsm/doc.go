// Package cfsm analyses systems of communicating finite state machines: whether they are safe, whether they are
// session-compatible (Deniélou and Yoshida), and which conversation they hold.
//
// # Groups
//
// Machines that share no channel, no message and no signal cannot affect each other, so each connected group is
// analysed alone. The system is safe or compatible when every group is, and its conversation interleaves theirs.
//
// # The reduced search
//
// Safety is decided on a graph that takes, in each configuration, only the steps of a stubborn set of machines
// (Valmari): with a machine that waits for a message which is not there, the set holds that message's sender.
// Whatever the other machines do first, they can then neither enable nor disable a step of the set, because
// buffers are unbounded, only a channel's receiver removes from it, and appending never changes which message is
// the oldest. So their steps can be postponed. The set also holds a machine that may answer a shared decision in
// a way that a member cannot follow, and those that decide which events a throw reaches. The search makes sure that
// no machine is postponed for ever: in every bottom component of the graph, each machine that can move does move.
// An Uncaused step is explored like any other, but does not count as a way out of a component.
//
// Together these give: every run of the system can be extended to a reordering of a run of the graph. Hence the
// system is safe if, in every bottom component, each waiting message is received and each machine moves or rests;
// and a bottom component where that fails is a real error. The graph is about unbounded buffers. When it closes
// without needing a send beyond the buffer bound, it is a proof, even if the system has infinitely many states.
//
// Where it does not close, two theorems are tried: session compatibility, and k-multiparty compatibility (Lange
// and Yoshida). Both are about FIFO channels, and are used for mailboxes only if no machine can pass over a message.
// Neither is used with signals, Uncaused steps, shared decisions or Cut states.
//
// # Signals
//
// A throw gives an alert to each event that catches its signal and that its machine can get to without waiting: by
// Prompt silent steps, sends, throws of other signals, and by taking the messages and alerts that it has already.
// Alerts are counted, and one is dropped once the machine cannot get to it in that way. An Instantiating event
// keeps its alerts. A machine that stands at an event with an alert catches it before it does anything else.
//
// # The conversation
//
// Compatibility and the conversation are read off the synchronous graph: the product of the machines' minimal
// deterministic automata, in which each message is received as it is sent. With signals, the product keeps to the
// runs that the machines themselves have. Only where buffers let a machine do something that it does in no
// synchronous run is the conversation taken from an asynchronous search instead.
package cfsm
