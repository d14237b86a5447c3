// Package conformance is the front door of bpmnchor. [Check] tells whether the parties of a model fit together,
// [Fix] mends them, [Convert] derives their choreography, [Conform] compares a collaboration with a choreography,
// [Diff] compares two versions, [Project] turns a choreography into pools, and [Layout] draws one anew.
//
// None of them returns an error. Whatever goes wrong, an unusable file too, is a [Finding] in a [Result], and
// [Result.ExitCode] sums it up. Package report renders results. All functions are safe for concurrent use.
package conformance
