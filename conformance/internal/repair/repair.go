// Package repair searches for the smallest set of edits after which a collaboration passes the check.
//
// The search is guided by counterexamples. Package remedy proposes edits for what is wrong with a version of the model,
// each edit gives a new version, and that is checked in turn. Versions with few edits and few faults go first. One that
// passes must also keep what worked before (harm.go, runs.go). The best is written into the user's own bytes, read
// back and checked once more, so what is offered is what was checked.
//
// The search counts its trials and not the time, so a model gets the same repair on every computer, unless the time
// limit ends it first.
package repair

import (
	"context"
	"slices"
	"time"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/remedy"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/verify"
)

// Request says how versions are checked, and which edits are allowed.
type Request struct {
	verify.Request
	Policy outcome.Policy
	// Strict counts warnings as errors.
	Strict bool
	// Only, unless empty, lists the kinds of edit, and Pool, unless empty, is the only pool that may be changed.
	Only []remedy.Kind
	Pool cfsm.Role
}

// Repair is what a search has found. It has no edits if nothing needs mending, or nothing could be mended.
type Repair struct {
	Edits []Edit
	// Files holds those that the edits change.
	Files []File
	// Passes says that the edited model passes the check.
	Passes bool
	// Limit is why the search ended early, if it did.
	Limit error
}

// File is a file before and after the edits.
type File struct {
	Name              string
	Original, Content []byte
}

// Edit is an edit that has been made.
type Edit struct {
	Kind     remedy.Kind
	Text     string
	At       finding.Location
	Pools    []cfsm.Role
	Elements []string
	// Mends lists the findings of the original model that it helps to remove.
	Mends []Mark
}

// Mark recognises a finding in another version of its model.
type Mark struct {
	Rule rule.Name
	At   draft.Ref
}

// MarkOf takes a finding's rule, and its chief element. A pool that is stuck at one place has one mark, whatever lies
// unread.
func MarkOf(name rule.Name, file, element string) Mark {
	if name == rule.UnspecifiedReception {
		name = rule.Deadlock
	}
	return Mark{Rule: name, At: draft.Ref{File: file, ID: element}}
}

// Search takes a collaboration and the report of its check.
func Search(ctx context.Context, request Request, selection input.Selection, report verify.Report) (Repair, error) {
	if len(selection.Sources) == 0 || report.System == nil || report.Safety.Found == cfsm.Unknown {
		return Repair{}, nil
	}
	j := newJudge(request, selection)
	original := &version{draft: draft.New(selection.Sources, report.System.Pools)}
	j.begin(ctx, original, report)
	if len(original.defects) == 0 {
		return Repair{}, nil
	}
	request.Announce("searching for a repair")
	s := newSearch(j, original)
	searching, stop := leavingTimeToWrite(ctx)
	defer stop()
	s.run(searching)
	repair, err := s.writeBest(ctx)
	if !repair.Passes {
		repair.Limit = context.Cause(searching)
	}
	return repair, err
}

// leavingTimeToWrite ends the search early enough for its best version to be written and checked. That takes as long
// as a few trials, and a search that meets the limit has made many.
func leavingTimeToWrite(ctx context.Context) (context.Context, context.CancelFunc) {
	deadline, isLimited := ctx.Deadline()
	if !isLimited {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, deadline.Add(-time.Until(deadline)/4))
}

// editsOf lists the edits that lead to a version.
func editsOf(v *version) []Edit {
	line := v.line()
	edits := make([]Edit, len(line)-1)
	var earlier []draft.Ref // for an edit that changes only what others have added
	for i, after := range line[1:] {
		edits[i] = Edit{
			Kind:  after.edit.Kind,
			Text:  line[i].draft.Spell(after.edit.Sentence),
			At:    line[0].draft.Locate(slices.Concat([]draft.Ref{after.edit.At}, after.draft.Touched, earlier)),
			Pools: slices.Sorted(slices.Values(after.pools())),
			Mends: marksRemovedBy(after, line[0], v),
		}
		earlier = append([]draft.Ref{after.edit.At}, earlier...)
		for _, ref := range after.draft.Touched {
			edits[i].Elements = append(edits[i].Elements, ref.ID)
		}
	}
	shareMarks(edits)
	return edits
}

// marksRemovedBy lists the defects of the original that an edit was made for or has removed, and that stay away.
func marksRemovedBy(v, original, final *version) (marks []Mark) {
	for _, d := range original.defects {
		isRemoved := v.isExamined && v.parent.isExamined && v.parent.has(d.mark) && !v.has(d.mark)
		if (isRemoved || v.target.mark == d.mark) && !final.has(d.mark) && !slices.Contains(marks, d.mark) {
			marks = append(marks, d.mark)
		}
	}
	return marks
}

// shareMarks puts an edit for a fault that only showed on the way with the edit before it, or else the one after it.
func shareMarks(edits []Edit) {
	for i := 1; i < len(edits); i++ {
		if len(edits[i].Mends) == 0 {
			edits[i].Mends = edits[i-1].Mends
		}
	}
	for i := len(edits) - 2; i >= 0; i-- {
		if len(edits[i].Mends) == 0 {
			edits[i].Mends = edits[i+1].Mends
		}
	}
}
