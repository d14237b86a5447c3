// Package diagnose puts witnesses into words. The analysis hands over runs and states of machines; a finding says in
// the drawing's own names who waits for what, which decision led there, and what to change.
//
// The explanations are heuristics, tried from the most specific to the most general. They decide only what a finding
// says, never whether there is one.
package diagnose
