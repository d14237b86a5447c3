package report

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/conformance"
)

var severities = []conformance.Severity{conformance.Error, conformance.Warning, conformance.Note}

// ranked is a finding with its model.
type ranked struct {
	*conformance.Finding
	result *conformance.Result
	// grade is lower for a graver finding, and turn counts the model's earlier findings of that grade.
	grade, turn int
}

// gravestFirst orders the findings for a reader that shows only the first few: by severity, with causes before
// consequences. The models take turns, so that one with many findings does not hide the others.
func gravestFirst(results []*conformance.Result) (all []ranked) {
	for _, result := range results {
		turns := map[int]int{}
		for i, f := range result.Findings {
			grade := 2 * slices.Index(severities, f.Severity)
			if f.Consequence {
				grade++
			}
			all = append(all, ranked{Finding: &result.Findings[i], result: result, grade: grade, turn: turns[grade]})
			turns[grade]++
		}
	}
	slices.SortStableFunc(all, func(x, y ranked) int { return cmp.Or(x.grade-y.grade, x.turn-y.turn) })
	return all
}

func countSilenced(results []*conformance.Result) (count int) {
	for _, result := range results {
		count += len(result.Silenced)
	}
	return count
}
