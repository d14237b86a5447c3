package outcome

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

func TestDecide(t *testing.T) {
	warning := []Grade{{Rule: rule.BlindChoice, Severity: rule.Warning}}
	errorOf := func(name rule.Name) []Grade { return []Grade{{Rule: name, Severity: rule.Error}} }
	for name, c := range map[string]struct {
		facts   Facts
		verdict Verdict
		exit    int
	}{
		"safe":                  {Facts{Safety: Safe}, Safe, ExitPassed},
		"a warning":             {Facts{Safety: Bounded, Findings: warning}, Bounded, ExitPassed},
		"a strict warning":      {Facts{Safety: Safe, Findings: warning, Strict: true}, Safe, ExitErrors},
		"an error":              {Facts{Safety: Unsafe, Findings: errorOf(rule.Deadlock)}, Unsafe, ExitErrors},
		"a silenced error":      {Facts{Safety: Unsafe}, Unsafe, ExitPassed},
		"no severity":           {Facts{Safety: Safe, Findings: []Grade{{Rule: "new"}}}, Safe, ExitErrors},
		"a withheld output":     {Facts{Safety: Safe, Withheld: true}, Safe, ExitErrors},
		"a silenced limit":      {Facts{Safety: Unknown}, Unknown, ExitUndecided},
		"an open question":      {Facts{Safety: Safe, Undecided: true}, Safe, ExitUndecided},
		"bad input, found late": {Facts{Safety: Safe, Findings: errorOf(rule.InvalidInput)}, Invalid, ExitUnusable},
		"our bug":               {Facts{Safety: Safe, Findings: errorOf(rule.InternalError)}, Safe, ExitBug},
	} {
		verdict, exit := Decide(c.facts)
		assert.Equal(t, c.verdict, verdict, name)
		assert.Equal(t, c.exit, exit, name)
	}
}

// policy accepts the findings of one rule, and turns those of another off.
type policy struct{ accepted, off rule.Name }

func (p policy) Severity(name rule.Name) rule.Severity {
	if name == p.off {
		return rule.Off
	}
	return ""
}

func (p policy) Accepts(f finding.Finding) string {
	if f.Rule == p.accepted {
		return "agreed"
	}
	return ""
}

func cause(names ...rule.Name) (c finding.Cause) {
	for _, name := range names {
		c.Findings = append(c.Findings, finding.New(name, "Text."))
	}
	return c
}

func namesOf(findings []Rated) (names []rule.Name) {
	for _, f := range findings {
		names = append(names, f.Rule)
	}
	return names
}

func TestTheGravestCauseComesFirst(t *testing.T) {
	open, _ := Rate([]finding.Cause{cause(rule.Assumption), cause(rule.Approximation, rule.Deadlock)}, policy{})
	assert.Equal(t, []rule.Name{rule.Approximation, rule.Deadlock, rule.Assumption}, namesOf(open))
	assert.True(t, open[1].Consequence)
}

func TestAcceptingACauseKeepsItsGraverConsequences(t *testing.T) {
	causes := []finding.Cause{cause(rule.Approximation, rule.DeadMessage, rule.Deadlock)}
	open, silenced := Rate(causes, policy{accepted: rule.Approximation})
	assert.Equal(t, []rule.Name{rule.Deadlock}, namesOf(open))
	assert.Equal(t, []rule.Name{rule.Approximation, rule.DeadMessage}, namesOf(silenced))

	open, _ = Rate(causes, policy{off: rule.Approximation})
	assert.Equal(t, []rule.Name{rule.DeadMessage, rule.Deadlock}, namesOf(open))
}

func TestARuleWithoutAnEntryIsABugThatNothingSilences(t *testing.T) {
	open, silenced := Rate([]finding.Cause{cause("brand-new")}, policy{accepted: rule.InternalError, off: "brand-new"})
	assert.Empty(t, silenced)
	require.Equal(t, []rule.Name{rule.InternalError}, namesOf(open))
	assert.Contains(t, open[0].Message, `"brand-new"`)
}
