// Package game plays token nets that have what BPMN needs beyond Petri nets: nested scopes that can be tested and
// cleared, the inclusive join, and choices that the next event makes. It knows no BPMN element.
//
// A caller adds places and moves to a [Net], calls [Net.Settle], and gets the reachable markings from [Net.Play].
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
package game
