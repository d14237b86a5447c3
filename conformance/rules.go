package conformance

import "github.com/bpmnchor/bpmnchor/conformance/internal/rule"

// Rule names a kind of finding.
type Rule string

// Some of the rules. [Rules] lists them all.
const (
	Deadlock                Rule = "deadlock"
	OrphanMessage           Rule = "orphan-message"
	UnspecifiedReception    Rule = "unspecified-reception"
	BrokenFlow              Rule = "broken-flow"
	InvalidInput            Rule = "invalid-input"
	UnexpectedInteraction   Rule = "unexpected-interaction"
	MissingInteraction      Rule = "missing-interaction"
	NotExpressible          Rule = "not-expressible"
	InternalError           Rule = "internal-error"
	MultipartyCompatibility Rule = "multiparty-compatibility"
	MixedParallel           Rule = "mixed-parallel"
	UniqueSender            Rule = "unique-sender"
	Receiver                Rule = "receiver"
	BlindChoice             Rule = "blind-choice"
	CannotFinish            Rule = "cannot-finish"
	DeadMessage             Rule = "dead-message"
	UnenforceableOrder      Rule = "unenforceable-order"
	BoundReached            Rule = "bound-reached"
	Approximation           Rule = "approximation"
	Assumption              Rule = "assumption"
)

// Severity says how much a finding matters.
type Severity string

// The severities.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Note    Severity = "note"
)

// Explanation describes a rule.
type Explanation struct {
	Rule     Rule
	Severity Severity
	// Meaning is one sentence. Example shows a typical case, and Remedy says what to do.
	Meaning, Example, Remedy string
}

// Rules describes every rule, errors first.
func Rules() (all []Explanation) {
	for _, entry := range rule.All() {
		all = append(all, explanationOf(entry))
	}
	return all
}

// Explain describes a rule, or reports that there is none of that name.
func (r Rule) Explain() (Explanation, bool) {
	entry, known := rule.Lookup(rule.Name(r))
	return explanationOf(entry), known
}

func explanationOf(entry rule.Entry) Explanation {
	return Explanation{
		Rule: Rule(entry.Name), Severity: Severity(entry.Severity),
		Meaning: entry.Meaning, Example: entry.Example, Remedy: entry.Remedy,
	}
}

// NearestRule is the rule whose name is most like the given one.
func NearestRule(name string) Rule { return Rule(rule.Nearest(name)) }
