// Package judge tells whether a repair of a collaboration is right, from the broken file and the mended one alone. It
// uses testdata/executor and plain XML, and shares no code with the product. A repair must keep these rules:
//
//   - It deletes no pool, activity or message, and does not make one message of two (structure.go, messages.go).
//   - It adds no timer, condition, terminate or error end event, black box, flow on a border, receipt without a
//     message, or step that catches all (structure.go, messages.go).
//   - Each message that could arrive still can (messages.go).
//   - Each conversation that completed still does (conversations.go).
//   - If it is whole, no flow is broken and the executor finds no fault (judge.go).
//
// # Conversations
//
// A conversation is what each pool sends and receives in a complete run, in that pool's own order. The order between
// pools is left out, since no pool can observe it: two messages that cross are one conversation whichever leaves
// first, and a pool that learns to wait for a new message may act later than it did. Added messages are hidden. After
// a join that the repair has added, the mended run may leave out steps, because the broken one had a second token.
// How fast a token gets to its next wait makes no difference (pace.go).
//
// Whether all conversations are kept cannot be decided in general. The judge decides it exactly for each pool by
// itself, at any length. For all pools together it tries a shortest conversation through each step of the broken model.
//
// # What the broken file means
//
// A run that falls off a loose end has not completed in any sense that a modeller has in mind. So the broken file is
// first read as it was meant (meant.go): a loose end that touches one step is connected to it, and other broken or
// missing flows are read as the repair draws them. Where a drawing can be read in several ways, both files are read
// alike, and one reading that ranks best must keep the rules (readings.go).
package judge
