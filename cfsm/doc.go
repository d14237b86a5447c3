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
// Neither is used with signals, Uncaused steps, shared decisions, Blocked states or Cut states.
//
// # Sets of states
//
// A machine may be given as [Threads]. A group that has one, or whose many machines outgrow a short search, is
// explored as sets: each thread, each other machine and each buffer is a variable of a decision diagram. The sets are
// exact, so safety is its definition above, written in set operations. Anything that they cannot decide is listed
// instead, with each machine's Product. They do not know signals or Cut states.
//
// A mailbox gets a buffer for each class of messages that a thread awaits together, since one buffer would hold n
// concurrent messages in n! orders. That lets a thread take its message while another thread's older one waits. It is
// accepted only if the overtaken thread has nothing else to do there than receive from the same buffer or move silently
// by itself. Its next step then commutes with all others, and can be made first. So each run can be extended to one
// that keeps the rule and differs only in that receives come earlier, which changes neither the faults nor the order
// of the sends.
//
// Where it is not accepted, the sets are loose: they have all true runs, and perhaps more. They still decide safety in
// two cases. A fault that is certain in them is real, once a run to it has been put in an order that keeps the rule.
// And the rule only picks among receives, so both stop in the same states: without a loop or a fault, all is safe.
//
// A buffer has only the contents that a search has needed, and a send beyond them is held up. That is still a proof if
// steady moves can always make room. A move is steady if its thread has only moves of its own there, which all use no
// buffer, or all one end of a buffer that no other thread uses. So is a fork or a join before which none of its
// threads can do anything else. Take any run, and make its steps in any order that their threads and buffers allow,
// until only held-up sends are next. A thread with a steady move then has no step left in the run, since that step
// would be enabled too. So the moves that make room only extend the run.
//
// For the conditions, each thread is determinised by itself. A state of the machine's view is then a set of states of
// its threads, and two copies of the machine that take the same actions give all pairs of states that share such a set.
// Blind choices are read off those pairs. For the other conditions, sets rule out most violations, and the rest count
// only once the view's own states along a run confirm them. The conversation is factored by [lts.Network.Factor].
//
// # Signals
//
// A throw gives an alert to each event that catches its signal and that its machine can get to without waiting: by
// Prompt silent steps, sends, throws of other signals, and by taking the messages and alerts that it has already.
// Alerts are counted, and one is dropped once the machine cannot get to it in that way. An Instantiating event
// keeps its alerts. A machine that stands at an event with an alert catches it before it does anything else.
//
// # Instances
//
// Each of a system's [Crowds] is unfolded into a group with a machine for each instance. A starter has a few slots for
// the machine that it starts. A start goes into the first slot of which nothing is left: no running instance, no
// message that it sent, no instance that it started. Free slots are all alike, so the graph is that of a system with
// ever new machines, up to their names. The last slot is a spare: a start that needs it is left out, like a send beyond
// the bound, and until then it stands for all later instances in the stubborn sets. Instances of one role share the
// channel from a sender, so a set that holds one holds all that could take a message which it waits for. A search that
// closes is thus a proof for any number of starts.
//
// # The conversation
//
// Compatibility and the conversation are read off the synchronous graph: the product of the machines' minimal
// deterministic automata, in which each message is received as it is sent. With signals, the product keeps to the
// runs that the machines themselves have. Only where buffers let a machine do something that it does in no
// synchronous run is the conversation taken from an asynchronous search instead.
//
// The runs that do not complete come from such a search too. Every fair run ends up in a bottom component, and each
// of those without a final state is a standstill. One more label stands for it at the end of the run.
package cfsm
