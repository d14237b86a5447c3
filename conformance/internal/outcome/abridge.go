package outcome

import (
	"fmt"

	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// maxListed is how many findings of one rule are listed for a model. Reports and the results of a batch are held in
// memory, so their size must not follow that of a damaged file.
const maxListed = 1000

// Abridge replaces the surplus findings of each rule by one that counts them. That has their rule and severity, so
// the verdict and the exit code stay the same.
func Abridge(all []Rated) (listed []Rated) {
	counts := map[rule.Name]int{}
	var firstSurplus []Rated
	causeIsListed := true
	for _, f := range all {
		counts[f.Rule]++
		fits := counts[f.Rule] <= maxListed
		if counts[f.Rule] == maxListed+1 {
			firstSurplus = append(firstSurplus, f)
		}
		if !f.Consequence {
			causeIsListed = fits
		}
		if fits {
			f.Consequence = f.Consequence && causeIsListed
			listed = append(listed, f)
		}
	}
	for _, f := range firstSurplus {
		text := fmt.Sprintf("Of the %d findings of this rule, only the first %d are listed.", counts[f.Rule], maxListed)
		listed = append(listed, Rated{Finding: finding.New(f.Rule, text), Severity: f.Severity, Reason: f.Reason})
	}
	return listed
}
