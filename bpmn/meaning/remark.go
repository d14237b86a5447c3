package meaning

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Rule is the kind of a Remark.
type Rule string

// The kinds of remark.
const (
	BrokenFlow            Rule = "broken-flow"
	Approximation         Rule = "approximation"
	Assumption            Rule = "assumption"
	UnenforceableOrder    Rule = "unenforceable-order"
	DoubtfulAssumption    Rule = "doubtful-assumption"
	NonStandard           Rule = "non-standard"
	LackOfSynchronisation Rule = "lack-of-synchronisation"
	BoundReached          Rule = "bound-reached"
)

// Remark is something about the drawing that its reader should know.
type Remark struct {
	Rule Rule
	Text string
	At   []*cfsm.Origin
	// Severs lists the ids of the nodes that a mistake cuts off, so that errors about them can be put down to it.
	Severs []string
}

// remarksOf says each thing once, though a process is reviewed for each pool that calls it.
func remarksOf(log diag.Log) []Remark {
	type saying struct{ text, file, id string }
	said := map[saying]bool{}
	var remarks []Remark
	for _, d := range log {
		if len(d.At) > 0 && d.At[0] != nil {
			s := saying{text: d.Text, file: d.At[0].File, id: d.At[0].ID}
			if said[s] {
				continue
			}
			said[s] = true
		}
		remarks = append(remarks, Remark{Rule: Rule(d.Rule), Text: d.Text, At: d.At, Severs: d.Severs})
	}
	return remarks
}
