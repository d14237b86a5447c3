package report_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/conformance/report"
)

func TestTheAnnotationsThatGitHubShowsHaveEachModelAndTheSummary(t *testing.T) {
	noisy := unsafe()
	cause, note := noisy.Findings[0], noisy.Findings[1]
	consequence := cause
	consequence.Consequence = true
	consequence.Rule = "orphan-message"
	noisy.Findings = slices.Repeat([]conformance.Finding{note, consequence, cause}, 12)
	lines := strings.Split(render(t, report.GitHub, noisy, failing("./last.bpmn")), "\n")
	assert.Contains(t, lines[1], "::error file=last.bpmn,")
	assert.NotContains(t, strings.Join(lines[:13], ""), "orphan-message")
	notices := slices.DeleteFunc(lines, func(line string) bool { return !strings.HasPrefix(line, "::notice") })
	require.Len(t, notices, 13)
	assert.Contains(t, notices[9], "25 errors, 0 warnings, 12 notes, 1 silenced. GitHub shows 10 of each kind")
	assert.Contains(t, notices[9], "has 18 more")
}

func TestAFingerprintSurvivesEditsAndTellsFindingsApart(t *testing.T) {
	fingerprints := func(results ...*conformance.Result) []string {
		return regexp.MustCompile(`[0-9a-f]{16}:\d+`).FindAllString(sarifResults(t, results...), -1)
	}
	edited := unsafe()
	edited.Findings[0].Line = 90
	edited.Findings[0].Message = "The shop waits."
	assert.Equal(t, fingerprints(unsafe()), fingerprints(edited))
	assert.Len(t, slices.Compact(slices.Sorted(slices.Values(fingerprints(unsafe(), edited)))), 4)
}

func TestSARIFStaysWithinTheLimitsOfGitHub(t *testing.T) {
	result := unsafe()
	cause := result.Findings[0]
	cause.Related = slices.Repeat(cause.Related, 1001)
	result.Findings = append(slices.Repeat(result.Findings[1:], 25_000), cause)
	text := render(t, report.SARIF, result)
	assert.Equal(t, 25_000, strings.Count(text, `"ruleId"`))
	assert.Equal(t, 99, strings.Count(text, `"uri": "agreed.bpmn"`))
	assert.Contains(t, text, `"omitted": 1`)
	assert.Equal(t, len(conformance.Rules()), strings.Count(text, `"fullDescription"`))
}

func TestPairsOfTheSameFilesAreToldApart(t *testing.T) {
	shop, customer := safe("f"), safe("f")
	shop.Participant = "Shop"
	customer.Participant = "Customer"
	customer.Relation = conformance.Subset
	var names []string
	for _, testCase := range readJUnit(t, shop, customer, shop, safe("f #2"), safe("f"), safe("f")).Cases {
		names = append(names, testCase.Name)
	}
	assert.Equal(t, []string{
		"f (participant Shop)", "f (participant Customer, relation subset)", "f (participant Shop) #2",
		"f #2", "f", "f #2 #2",
	}, names)
	assert.Contains(t, render(t, report.Text, customer), ", participant Customer, relation subset\n")
	assert.Contains(t, render(t, report.JSON, shop), `"participant": "Shop"`)
}

func TestTotalsTellABugFromALimit(t *testing.T) {
	bug := failing("f")
	bug.Findings[0].Rule = "internal-error"
	assert.Contains(t, render(t, report.Text, bug, safe("g")), "0 undecided, 0 unusable, 1 stopped by a bug")
}
