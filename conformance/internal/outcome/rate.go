package outcome

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
)

// Policy is what a configuration says about findings.
type Policy interface {
	// Severity is the severity that replaces the rule's own, or "".
	Severity(rule.Name) rule.Severity
	// Accepts gives the reason why a finding is silenced, or "".
	Accepts(finding.Finding) string
}

// Rated is a finding as it is reported.
type Rated struct {
	finding.Finding
	Severity rule.Severity
	// Consequence says that the finding follows from the last one before it that is no consequence.
	Consequence bool
	// Reason is why a silenced finding is accepted.
	Reason string
}

// Rate applies a policy. It lists the causes that stay open, the gravest first and each before its consequences, and
// apart from them the findings that are silenced.
func Rate(causes []finding.Cause, policy Policy) (open, silenced []Rated) {
	bySeverity := map[rule.Severity][]Rated{}
	for _, cause := range finding.Group(causes) {
		var group []Rated
		for _, f := range rateCause(cause, policy) {
			if f.Reason != "" {
				silenced = append(silenced, f)
				continue
			}
			f.Consequence = len(group) > 0
			group = append(group, f)
		}
		if len(group) > 0 {
			severity := gravest(group)
			bySeverity[severity] = append(bySeverity[severity], group...)
		}
	}
	for _, severity := range slices.SortedFunc(maps.Keys(bySeverity), rule.Severity.Compare) {
		open = append(open, bySeverity[severity]...)
	}
	return open, silenced
}

func gravest(group []Rated) rule.Severity {
	return slices.MinFunc(group, func(x, y Rated) int { return x.Severity.Compare(y.Severity) }).Severity
}

func rateCause(cause *finding.Cause, policy Policy) []Rated {
	rated := make([]Rated, len(cause.Findings))
	causeAccepted := false
	for i, f := range cause.Findings {
		f, entry := withEntry(f)
		r := Rated{Finding: f, Severity: entry.Severity}
		if !entry.Fixed {
			r.Severity = cmp.Or(policy.Severity(f.Rule), entry.Severity)
			r.Reason = policy.Accepts(f)
			// Accepting a cause accepts what follows from it, unless that is graver.
			graver := r.Severity.Compare(rated[0].Severity) < 0
			if causeAccepted && !graver {
				r.Reason = cmp.Or(r.Reason, rated[0].Reason)
			}
		}
		if i == 0 {
			causeAccepted = r.Reason != ""
		}
		if r.Severity == rule.Off {
			r.Severity = entry.Severity
			r.Reason = cmp.Or(r.Reason, "the rule is turned off")
		}
		rated[i] = r
	}
	return rated
}

// withEntry finds the entry of a finding's rule. A rule that has none is our bug, and must not pass a gate.
func withEntry(f finding.Finding) (finding.Finding, rule.Entry) {
	entry, known := rule.Lookup(f.Rule)
	if known {
		return f, entry
	}
	bug := fmt.Errorf("the rule %q is not in the table of rules. Its finding says: %s", f.Rule, f.Message)
	return withEntry(finding.OfError(bug, work.Settings{}))
}
