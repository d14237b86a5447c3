// Package replay checks a written diagram against the pools that it was derived from, by playing their token nets.
//
// It shares the translation of BPMN into token nets with the analysis, and nothing else: no machine, no reduction, no
// decision diagram, and not the conversation. It has its own rules for moves.
//
// # What must hold
//
// Each run of the diagram is a run of every pool, as far as that pool takes part, and where the diagram ends the pool
// can end. If messages cross, the pool may take a message at any time after it was sent. Each complete run of the
// pools in which messages are taken as they are sent is a complete run of the diagram. If messages cross, so is each
// complete run in which at most one message waits on a channel, since every kind of channel allows those.
//
// A diagram with stuck ends has every such run, complete or not. Where it stops at one of those ends, no pool need be
// able to end. That a pool waits there for what the end says is not checked.
//
// Signals and shared decisions are played as silent moves. That gives the pools more runs than they have, so with
// them only the diagram's runs are checked. The same holds where the analysis has cut off a pile of tokens, and
// for instances side by side, which are copies of one net that take each other's messages.
//
// # How it is checked
//
// Small nets are multiplied out, and all their runs are compared (exhaustive.go). Of larger ones, each side makes
// seeded runs that the other must follow (walk.go). Those come in mirrored pairs, which show parallel branches in
// both orders, and go on while they reach new moves. Further ones hurry to a join. So an order that only one side
// forbids is tried by the other.
//
// To follow a run, a net makes a silent move only when the next message needs it (follow.go), and gives up a choice
// as soon as the rest of the run rules it out (hopeless.go). A search that still grows too large decides nothing.
package replay
