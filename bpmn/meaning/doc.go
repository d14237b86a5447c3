// Package meaning translates between BPMN and the theory.
//
// [Interpret] turns the pools of a collaboration into machines, and [Perform] a choreography into its runs. Both play
// the standard's token game, without data. [Draw] turns a global type into a choreography, and [Performance.Project]
// the runs of a choreography into pools. None of them places anything on the page: that is package layout.
//
// # Wide pools
//
// A pool with n parallel branches has a machine that is exponential in n. Where the product is large, the pool
// is cut into threads instead (see [cfsm.Threads]), and so is a choreography. The argument stands in internal/game.
//
// # Where things are
//
// This package holds the public types and the entry points. The work is done by its internal packages, each of which
// imports only those above it in this list:
//
//	collect    lists and union-find
//	names      comparing, making and quoting names
//	diag       diagnostics, published as [Remark]
//	sourcemap  from roles and messages to elements, published as [Cast]
//	flow       a process or choreography as a flow graph
//	game       token nets and their state spaces
//	tokennet   the meaning of each BPMN element, as moves of a token net
//	lookahead  what a token can come to next
//	collab     files to pools, message flows and messages
//	ambiguity  what the standard leaves open, and the search for a reading
//	review     diagnostics about a drawing, and about what is approximated
//	instances  which instances each pool has, and how many rounds each marked activity
//	replay     a written diagram played against the pools' token nets
//	machines   a collaboration to machines
//	choreo     a choreography to runs
//	compact    the way of writing some runs that repeats the fewest tasks
//	skeleton   a global type as an editable graph
//	captions   the source's words for generated gateways and events
//	generate   choreographies and projected pools
package meaning
