package repair

import (
	"context"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/diagnose"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/draft"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/remedy"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/verify"
)

// judge checks the versions of one model.
type judge struct {
	Request
	selection input.Selection
	// trial is the request for versions that may well be dropped.
	trial verify.Request
	// mayBeEndless says that the original has a loop without an end, which is then no fault of an edit.
	mayBeEndless bool
}

func newJudge(request Request, selection input.Selection) *judge {
	request.Progress = nil
	request.LeastK = false
	request.OnlyErrors = true
	return &judge{Request: request, selection: selection, trial: request.Request}
}

// A trial may have so many states, or so many times those of the original. A small edit that needs more has let
// messages or tokens pile up, and would take the time of hundreds of others.
const (
	trialStates = 5_000
	trialGrowth = 20
)

// begin assesses the original.
func (j *judge) begin(ctx context.Context, original *version, report verify.Report) {
	isUnsafe := report.Safety.Found == cfsm.Unsafe
	isEndless := func(c finding.Cause) bool { return c.Findings[0].Rule == rule.CannotFinish }
	j.mayBeEndless = hasLoopWithoutEnd(original.draft) || !isUnsafe && slices.ContainsFunc(report.Causes, isEndless)
	// Trials of an unsafe version leave the conditions of compatibility out, so those must not count here either.
	if isUnsafe {
		isCondition := func(c finding.Cause) bool { return c.IsCondition }
		report.Causes = slices.DeleteFunc(slices.Clone(report.Causes), isCondition)
	}
	original.assessment = j.assess(ctx, original.draft, report)
	j.trial.Search.MaxStates = min(j.Search.MaxStates, max(trialStates, trialGrowth*original.states))
}

func hasLoopWithoutEnd(d *draft.Draft) bool {
	var ends []*draft.Step
	for _, step := range d.Steps {
		if len(step.Out) == 0 || step.Next() == nil && len(step.Successors()) < len(step.Out) {
			ends = append(ends, step)
		}
	}
	return len(draft.Spread(ends, (*draft.Step).Predecessors)) < len(d.Steps)
}

// examine checks a version as the command check would.
func (j *judge) examine(ctx context.Context, v *version) error {
	return j.check(ctx, j.Request.Request, v, meaning.Orders{})
}

// sift checks a version that will most likely be dropped. It gets few states, and is read as its parent was.
func (j *judge) sift(ctx context.Context, v *version) error {
	return j.check(ctx, j.trial, v, v.parent.orders)
}

func (j *judge) check(ctx context.Context, request verify.Request, v *version, orders meaning.Orders) error {
	selection := j.selection
	selection.Sources = v.draft.Sources
	selection.Orders = orders
	report, err := verify.Check(ctx, request, selection)
	if err != nil {
		return err
	}
	v.assessment = j.assess(ctx, v.draft, report)
	return nil
}

func (j *judge) assess(ctx context.Context, d *draft.Draft, report verify.Report) assessment {
	safety := report.System.Analysis.Safety(ctx)
	a := assessment{
		isExamined: true, passes: true, system: report.System, verdict: report.Safety.Found,
		orders: report.System.Pools.Orders, situation: remedy.NewSituation(d, report.System.Cast),
		dead: diagnose.NeverExchanged(report.System, safety), states: safety.States,
	}
	for _, machine := range report.System.Machines.Machines {
		a.states += len(machine.States)
	}
	open, silenced := outcome.Rate(report.Causes, j.Policy)
	for _, f := range open {
		fails := f.Severity == rule.Error || f.Severity == rule.Warning && j.Strict
		// An edit that lets two pools remind each other for ever has only hidden their deadlock.
		traps := f.Rule == rule.CannotFinish && !j.mayBeEndless
		a.passes = a.passes && !fails
		switch {
		case fails, traps, f.Rule == rule.LackOfSynchronisation, isAboutUnconnectedStep(d, f):
			a.defects = append(a.defects, defect{Finding: f.Finding, mark: j.markOf(f), witness: witnessOf(d, f)})
		case f.Severity == rule.Warning:
			a.warnings++
		}
	}
	// The configuration may have silenced an error, or made a mere warning of it.
	for _, f := range slices.Concat(silenced, open) {
		entry, _ := rule.Lookup(f.Rule)
		if entry.Severity == rule.Error && (f.Reason != "" || f.Severity != rule.Error) {
			a.accepted = append(a.accepted, j.markOf(f))
		}
	}
	return a
}

func (j *judge) markOf(f outcome.Rated) Mark {
	chief, _ := f.Locate(j.selection.Inputs[0].Name)
	return MarkOf(f.Rule, chief.File, chief.Element)
}

// isAboutUnconnectedStep recognises the warning that a message depends on a step which nothing leads to.
func isAboutUnconnectedStep(d *draft.Draft, f outcome.Rated) bool {
	if f.Rule != rule.Approximation || len(f.At) == 0 {
		return false
	}
	step := d.Step(draft.RefOf(f.At[0]))
	if step == nil || len(step.In) > 0 || step.AttachedTo != nil {
		return false
	}
	return step.Kind != bpmn.StartEvent && !step.Handler && !step.Compensates && !step.Instantiates
}

func witnessOf(d *draft.Draft, f outcome.Rated) string {
	parts := []string{string(f.Rule)}
	note := func(origins ...*cfsm.Origin) {
		for _, origin := range origins {
			if origin != nil && !d.IsNew(draft.RefOf(origin)) {
				parts = append(parts, origin.ID)
			}
		}
	}
	note(f.At...)
	for _, step := range f.Trace {
		note(step.Origin)
		note(step.Stands...)
	}
	return strings.Join(parts, " ")
}

// allows tells whether the user has allowed the edit that leads to a version.
func (j *judge) allows(v *version) bool {
	isOther := func(pool cfsm.Role) bool { return pool != j.Pool }
	isOwn := j.Pool == "" || len(v.pools()) > 0 && !slices.ContainsFunc(v.pools(), isOther)
	return isOwn && j.allowsKind(v.edit.Kind)
}

func (j *judge) allowsKind(kind remedy.Kind) bool {
	return len(j.Only) == 0 || slices.Contains(j.Only, kind)
}
