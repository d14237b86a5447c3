// Package sketch makes models for tests and benchmarks: from a short notation, from terms, and at random.
//
// A sketch has one statement on each line:
//
//	pool NAME [multi|N..M]      box NAME      process NAME      choreography NAME
//	NODE -> NODE -label-> NODE           (-?label-> is conditional, -*-> the default)
//	flow ID ID [NAME]                    a message flow that is drawn as it stands
//
// A node is the id of another, or a list of words: [ID=]KIND[/TRIGGER], "a name", @HOST, in:SUBPROCESS, code:CODE,
// calls:ID, ref:MESSAGE, a flag, and messages as !PEER:NAME or ?PEER:NAME. Without a kind it is a send task or a
// catch event. Each message gets flows to its counterparts, or else to the peer's border; a name that starts with _
// is left off them. In a choreography, A>B:NAME is a task. In names, ~ stands for a space.
//
// The flags are handler, instantiate, compensates, continues, cycle, loop, while, multi and all (parallel multiple).
// needs:N and gives:N are the start and completion quantity, max:N follows a loop flag, times:N makes a timer a cycle
// of so many firings, and or:TRIGGER adds a trigger. After multi can come sequential, a cardinality such as x2, and
// early for a completion condition. A multi pool has up to three instances.
//
// A sketch is a few lines where its XML is a page, so a test can show its model. The package shares no code with the
// product, and does not check its input: a bad sketch may panic. A seed always gives the same model.
package sketch
