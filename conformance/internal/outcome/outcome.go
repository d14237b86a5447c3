// Package outcome sums the work on a model up. [Rate] applies the configuration to the findings, and [Decide] is the
// one place that gives the verdict and the exit code.
package outcome

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// Verdict says whether a model is safe.
type Verdict string

// The verdicts. Unchecked is for work that does not ask for safety, such as a layout.
const (
	Unchecked Verdict = ""
	Safe      Verdict = "safe"
	Bounded   Verdict = "bounded"
	Unsafe    Verdict = "unsafe"
	Unknown   Verdict = "unknown"
	Invalid   Verdict = "invalid"
)

// Answer is yes, no or undecided.
type Answer uint8

// The answers.
const (
	NotAsked Answer = iota
	Undecided
	No
	Yes
)

// Whether is Yes or No.
func Whether(holds bool) Answer {
	if holds {
		return Yes
	}
	return No
}

// The exit codes. Where several apply, the highest wins.
const (
	ExitPassed    = 0
	ExitErrors    = 1
	ExitUnusable  = 2
	ExitUndecided = 3
	ExitBug       = 70
)

// Facts are all that the verdict and the exit code depend on.
type Facts struct {
	// Safety is what the search for errors found. Silencing a finding does not change it.
	Safety Verdict
	// Findings are those that the configuration does not accept.
	Findings []Grade
	// Undecided says that a question that was asked has no answer, or that a limit stopped the work.
	Undecided bool
	// Withheld says that an output was asked for and refused, since the model does not qualify for it.
	Withheld bool
	// Strict counts warnings as errors.
	Strict bool
}

// Grade is a finding's rule, with the severity that the configuration gives it.
type Grade struct {
	Rule     rule.Name
	Severity rule.Severity
}

// Decide gives the verdict and the exit code.
func Decide(facts Facts) (verdict Verdict, exitCode int) {
	has := func(name rule.Name) bool {
		return slices.ContainsFunc(facts.Findings, func(g Grade) bool { return g.Rule == name })
	}
	verdict = facts.Safety
	if has(rule.InvalidInput) {
		verdict = Invalid
	}
	fails := func(g Grade) bool {
		// Naming what passes makes a severity that nobody knows a failure.
		passes := g.Severity == rule.Note || g.Severity == rule.Warning && !facts.Strict
		return !passes
	}
	switch {
	case has(rule.InternalError):
		return verdict, ExitBug
	case verdict == Invalid:
		return verdict, ExitUnusable
	case verdict == Unknown, facts.Undecided:
		return verdict, ExitUndecided
	case facts.Withheld, slices.ContainsFunc(facts.Findings, fails):
		return verdict, ExitErrors
	}
	return verdict, ExitPassed
}
