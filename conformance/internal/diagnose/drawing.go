package diagnose

import (
	"fmt"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// Remarks reports what the reader of a drawing has noticed.
func Remarks(remarks []meaning.Remark) (causes []finding.Cause) {
	for _, remark := range remarks {
		cause := finding.Alone(finding.New(rule.Name(remark.Rule), remark.Text, remark.At...))
		cause.Severs = remark.Severs
		causes = append(causes, cause)
	}
	return causes
}

// Choreography reports what showed while a choreography was played.
func Choreography(c *model.Choreography) []finding.Cause {
	causes := append(Remarks(c.Remarks), stuckEnds(c)...)
	if c.Crowded != nil {
		text := fmt.Sprintf("Work can pile up at %s. Runs in which more than %d tokens wait there are left out.",
			meaning.Describe(c.Crowded), c.Tokens)
		causes = append(causes, finding.Alone(finding.New(rule.BoundReached, text, c.Crowded)))
	}
	if len(c.Stuck) > 0 && len(c.StuckEnds()) == 0 {
		text := fmt.Sprintf("The choreography can get stuck at %s. It waits for a branch that never arrives. "+
			"Branches that exclude each other must be merged by an exclusive gateway.", meaning.Describe(c.Stuck[0]))
		f := finding.New(rule.Deadlock, text, c.Stuck...)
		f.Trace = Exchanges(&c.Cast, c.StuckRun)
		causes = append(causes, finding.Under(f, finding.Severing(f.Elements)))
	}
	return causes
}
