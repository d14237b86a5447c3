// Package game plays token nets that have what BPMN needs beyond Petri nets: nested scopes that can be tested and
// cleared, the inclusive join, and choices that the next event makes. It knows no BPMN element.
//
// A caller adds places and moves to a [Net], calls [Net.Settle], and gets the reachable markings from [Net.Play], or
// without listing them from [Net.Cut].
//
// # Tau reduction: silent moves that go first
//
// A place is private if only silent moves take its token and nothing else looks at it. Such a move cannot disable
// another, and nothing but an interruption can disable it; an interruption clears its output as it would its input.
// So making it at once loses no behaviour, and the graph need not hold its interleavings. There are four
// exceptions. A token in a silent loop without exit would starve the others. An inclusive join looks at which of
// its inputs each token can reach, so a move that leaves a token fewer of them, but not none, takes its time. A
// mailbox depends on which receives are armed, so if two threads wait for one sender, the net is played again with
// the moves that arm a receive left to take their time. Last, a move that preempts holds the others back once it is
// enabled, so the moves that arm it take their time, and no decision goes before it.
//
// # Threads
//
// [Net.Cut] parts the places into threads. A marking is then a state of each thread, and a move is a step of each
// thread whose places it uses, all taken at once. That is only another way to write the net, so any partition has the
// same behaviour; the choice affects the cost alone. The tests for empty scopes, the rule of the inclusive join and
// the priority of urgent moves become guards on the threads' states. A guard with an "or" over several threads makes
// one joint move for each case. Of the tau reduction only the bypassing of a private place is used.
//
// A thread is explored by itself, as if the others allowed everything, up to a number of tokens. Its further markings
// are dead ends. The whole network is then searched as sets of states. If no dead end is reached, the threads are
// exact, and what was not reached is dropped. Otherwise the thread gets room for another token.
package game
