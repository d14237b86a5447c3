// Package instances reads off a collaboration which instances its pools have, and how many rounds its activities.
//
// A pool has instances of its own for the kinds of trigger that start it (starts.go). A marked activity has a round for
// each instance of a partner, or just so many rounds (plan.go). Activities and pools that talk to each other must agree
// on their number, so they form a class, and a [Sizing] gives each class one number (sizes.go). What is assumed on the
// way is told in remarks.go. Package machines builds a crowd (see cfsm.System.Crowds) for each sizing.
package instances
