// Package verify asks the three questions: whether a system is safe and session-compatible, whether a choreography
// can be realised, and whether a system conforms to a choreography.
//
// Each stage returns its answers and its findings. An error means that the work stopped; what comes with it is what
// was established before, and still holds. No stage gives a verdict or an exit code: that is package outcome.
package verify
