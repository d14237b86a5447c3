package studio

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// Verdict is a result as a list of models shows it.
type Verdict struct {
	Grade Grade `json:"grade"`
	// Status is a few words, such as "unsafe".
	Status string `json:"status"`
}

// Grade chooses the sign and the colour of a verdict.
type Grade string

// The grades. They follow the exit code, which is 0 for both Passed and Warned.
const (
	Passed    Grade = "passed"
	Warned    Grade = "warned"
	Undecided Grade = "undecided"
	Failed    Grade = "failed"
	Unusable  Grade = "unusable"
)

// verdictOf is the worst verdict of some results.
func verdictOf(results []*conformance.Result) Verdict {
	rank := func(r *conformance.Result) int {
		return slices.Index([]Grade{Passed, Warned, Undecided, Failed, Unusable}, gradeOf(r))
	}
	worst := slices.MaxFunc(results, func(x, y *conformance.Result) int { return cmp.Compare(rank(x), rank(y)) })
	verdict := Verdict{Grade: gradeOf(worst), Status: worst.Status()}
	if verdict.Grade == Warned {
		verdict.Status += ", with warnings"
	}
	return verdict
}

func gradeOf(r *conformance.Result) Grade {
	isWarning := func(f conformance.Finding) bool { return f.Severity == conformance.Warning }
	switch r.ExitCode() {
	case conformance.ExitPassed:
		if slices.ContainsFunc(r.Findings, isWarning) {
			return Warned
		}
		return Passed
	case conformance.ExitErrors:
		return Failed
	case conformance.ExitUndecided:
		return Undecided
	default:
		return Unusable
	}
}
