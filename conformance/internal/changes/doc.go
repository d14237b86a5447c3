// Package changes compares two versions of a model: what has changed for the partners, and in which order the parties
// can upgrade.
//
// The work has four steps.
//
//  1. Parties and messages are paired, and get common names (align.go, parties.go, messages.go, settle.go, ids.go,
//     twins.go).
//  2. The two conversations are compared under those names (conversation.go).
//  3. Each party is compared with itself: a pool by what it can do and what it can commit itself to (behaviour.go,
//     threads.go), and a black box by its part in the conversation (boxes.go).
//  4. The parties that have changed are mixed, some old and some new (mix.go). Each mix is searched for errors as any
//     model is, and the results give the order (order.go).
//
// # Black boxes
//
// In a single model a black box is a willing partner, with which any change would work. In a mix it is a machine that
// plays its part of its version's conversation, and that need not start if the part begins with a receipt.
// An old box uses all the freedom of that part: it may send whenever the part allows, and may stay silent wherever
// the part can go on without it.
//
// # Known faults
//
// A mix fails only by a fault that the old version does not have (faults.go). That matters for an unsafe old version,
// and also for a safe one whose box, once it has a will of its own, can answer after a time-out. Two faults are the
// same if one party waits for the same messages, or leaves the same one unread, after those concerned have exchanged
// the same set of messages. A fault that the new version has only with such a box is one that the box has to avoid
// from its upgrade on. A fault between pools that both versions have is not excused once a party to it has upgraded.
package changes
