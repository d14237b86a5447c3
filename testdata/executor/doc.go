// Package executor plays BPMN files, as a second opinion for tests. It shares no code with the product, so that a
// fault in the one is not repeated in the other, and it has no reductions: every step of every pool, silent or not,
// is an edge of one graph that a breadth-first search builds.
//
// [Collaboration] tells whether a collaboration is safe and gives its runs, and [Readings] does so for a drawing that
// can be read in several ways. [Choreography] gives the runs of a choreography. Elements mean what docs/meaning.md
// says. Where that leaves a point open, the function that settles it says how.
//
// The work goes from XML (xml.go, looseends.go) to flow graphs (graph.go, pools.go, messages.go, rounds.go), to the
// moves of one pool (marking.go, moves.go, completion.go, gateways.go, events.go), to the configurations of all pools
// (search.go, instances.go, signals.go, decisions.go), and from those to a verdict (safety.go) and to runs (runs.go,
// conversation.go, standstills.go). space.go hands the configurations to other packages.
package executor
