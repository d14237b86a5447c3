// Package diag collects diagnostics: what the reader of a drawing should know about how it was understood.
//
// A diagnostic does not stop the work, so that one run reports all of them. Package meaning hands them out as remarks.
package diag

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Rule is the kind of a Diagnostic. Package meaning repeats each one as a public constant.
type Rule string

const (
	// BrokenFlow is a flow that does not connect what it should.
	BrokenFlow Rule = "broken-flow"
	// Approximation says that the analysis may differ from what the drawing means.
	Approximation Rule = "approximation"
	// Assumption says how something was taken that the drawing leaves open.
	Assumption Rule = "assumption"
	// UnenforceableOrder is a breach of the standard's rules for choreographies.
	UnenforceableOrder Rule = "unenforceable-order"
	// DoubtfulAssumption is an assumption on which the result depends, and which the drawing does not support.
	DoubtfulAssumption Rule = "doubtful-assumption"
	// NonStandard is a drawing that the standard forbids, and that is read as it is probably meant.
	NonStandard Rule = "non-standard"
	// LackOfSynchronisation is a place where parallel branches meet without a join.
	LackOfSynchronisation Rule = "lack-of-synchronisation"
	// BoundReached says up to which number of instances a verdict holds.
	BoundReached Rule = "bound-reached"
)

// Diagnostic is one thing to tell.
type Diagnostic struct {
	Rule Rule
	Text string
	// At lists the elements concerned, the main one first.
	At []*cfsm.Origin
	// Severs lists the ids of the nodes that the mistake cuts off, so that errors about them can be put down to it.
	Severs []string
}

// AlsoAt adds an element that is concerned.
func (d *Diagnostic) AlsoAt(at *cfsm.Origin) { d.At = append(d.At, at) }

// Doubt makes an assumption a doubtful one, and adds what goes wrong if it does not hold.
func (d *Diagnostic) Doubt(format string, args ...any) {
	d.Rule = DoubtfulAssumption
	d.Text += " " + fmt.Sprintf(format, args...)
}

// Log lists diagnostics in the order in which they were found. The zero value is empty.
type Log []*Diagnostic

// Add appends a diagnostic, and returns it for the caller to complete.
func (l *Log) Add(rule Rule, at *cfsm.Origin, format string, args ...any) *Diagnostic {
	d := &Diagnostic{Rule: rule, Text: fmt.Sprintf(format, args...), At: []*cfsm.Origin{at}}
	*l = append(*l, d)
	return d
}

// About is Add for a sentence whose subject is the element: "is empty." becomes `the task "Pay" is empty.`
func (l *Log) About(rule Rule, subject *cfsm.Origin, format string, args ...any) *Diagnostic {
	return l.Add(rule, subject, "%s %s", names.Describe(subject), fmt.Sprintf(format, args...))
}

// Severed tells whether a broken flow that has been reported cuts off the node.
func (l *Log) Severed(id string) bool {
	return slices.ContainsFunc(*l, func(d *Diagnostic) bool {
		return d.Rule == BrokenFlow && slices.Contains(d.Severs, id)
	})
}
