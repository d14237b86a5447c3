package conformance

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// Status sums the result up in a few words, which agree with its exit code. It is the verdict, unless that alone would
// mislead: a safe model with a broken flow is "failed with 1 error; otherwise safe".
func (r *Result) Status() string {
	verdict := string(r.Verdict)
	code := r.ExitCode()
	foundNoFault := r.Verdict == Safe || r.Verdict == Bounded
	switch {
	case r.Verdict == Unsafe && code == ExitPassed:
		return "passed by the configuration; " + verdict
	case !foundNoFault || code == ExitPassed:
		return verdict
	case code == ExitUndecided:
		return "undecided; so far " + verdict
	case r.exchangesNothing():
		return r.failure()
	}
	return r.failure() + "; otherwise " + verdict
}

// failure counts what fails the gate: the errors or, if there are none, the warnings.
func (r *Result) failure() string {
	for _, severity := range []Severity{Error, Warning} {
		count := 0
		for _, f := range r.Findings {
			if f.Severity == severity {
				count++
			}
		}
		switch {
		case count == 1:
			return fmt.Sprintf("failed with 1 %s", severity)
		case count > 1:
			return fmt.Sprintf("failed with %d %ss", count, severity)
		}
	}
	return "failed"
}

// exchangesNothing tells whether the model is safe only because nothing happens in it.
func (r *Result) exchangesNothing() bool {
	return slices.ContainsFunc(r.Findings, func(f Finding) bool { return f.Rule == Rule(rule.NoExchange) })
}

var verdictSummaries = map[Verdict]string{
	Safe:    "The parties fit together: nobody gets stuck, and every message is read.",
	Bounded: "No error was found, but the search was bounded and proves nothing beyond its bound.",
	Unsafe:  "The parties do not fit together: somebody can get stuck, or a message can go unread.",
	Unknown: "The check reached a limit before it could decide.",
	Invalid: "The input could not be used.",
}

// Summary says the verdict in plain sentences.
func (r *Result) Summary() string {
	const byParts = "be carried out by participants who each follow their own part."
	text := verdictSummaries[r.Verdict]
	switch {
	case r.Realisable == Yes:
		text = "The choreography can " + byParts
	case r.Realisable == No:
		text = "The choreography cannot " + byParts
	case r.exchangesNothing():
		text = "The parties never exchange a message."
	case (r.Verdict == Safe || r.Verdict == Bounded) && r.ExitCode() == ExitErrors:
		text = "The model does not pass; its findings say why. Apart from those, nobody was found to get stuck."
	}
	switch {
	case r.Conforms == Yes && r.ConformsWithinBound:
		text += " The collaboration follows the choreography as far as the bounded search went."
	case r.Conforms == Yes:
		text += " The collaboration follows the choreography."
	case r.Conforms == No:
		text += " The collaboration does not follow the choreography."
	}
	return text
}
