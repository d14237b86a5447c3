// Package mdd holds sets of states as multi-valued decision diagrams, and explores them by saturation.
//
// A state gives each variable a value. A [Set] is a node of a [Forest]: it maps each value of its level's variable to
// the set of what may follow on the levels below. No level is skipped and equal nodes are shared, so two sets are
// equal exactly when they are the same number. Forty independent variables cost forty nodes, not 2^40 states.
//
// An [Event] is a relation on each of a few variables, all applied at once (Kronecker form). [Relation.Forward] and
// [Relation.Backward] close a set under events by saturation (Ciardo, Lüttgen and Siminiceanu, 2001; with a constraint,
// Zhao and Ciardo, 2009). A node is saturated when no event that lies wholly at or below its level adds to it. Children
// are saturated before their parent, and a union of saturated nodes is saturated, so the root is the least fixpoint.
// The sets of states at a given distance, which are large for independent variables, are never built.
//
// The order of the variables changes the cost and the choice of witnesses, never a set. [Order] finds a good one.
//
// # Limits
//
// A forest grows until [Forest.Release] is called. Once it is too large or its time is up, every operation returns at
// once with a meaningless result. So look at [Forest.Err] before you believe any result, and in every loop that waits
// for a set to change.
// A forest is not safe for concurrent use.
package mdd
