package conformance

import (
	"context"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair"
	"github.com/bpmnchor/bpmnchor/conformance/internal/repair/remedy"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// checkAndSuggest verifies a model, and searches for its repair if that is asked for.
func (r *record) checkAndSuggest(ctx context.Context, selection input.Selection) error {
	if err := r.check(ctx, selection); err != nil || !r.options.Suggest || len(selection.Sources) == 0 {
		return err
	}
	request, err := r.repairRequest()
	if err != nil {
		return err
	}
	r.repair, err = repair.Search(ctx, request, r.options.configured(selection), r.report)
	return err
}

func (r *record) repairRequest() (repair.Request, error) {
	request := repair.Request{Request: r.request, Policy: r.policy, Strict: r.options.Strict}
	for _, kind := range r.options.Only {
		if !slices.Contains(EditKinds(), kind) {
			return request, &bpmn.Error{File: r.file, Cause: fmt.Sprintf("there is no kind of edit %q", kind)}
		}
		request.Only = append(request.Only, remedy.Kind(kind))
	}
	if r.options.Participant == "" {
		return request, nil
	}
	party, err := model.Participant(r.report.System.Cast, r.options.Participant)
	if err == nil {
		request.Pool = party.Role
	}
	return request, err
}

// publishRepair adds the record's repair to its result, and each edit to the causes that it mends.
func publishRepair(r *record, result *Result) {
	if limit := r.repair.Limit; limit != nil && result.ExitCode() == ExitErrors {
		f := finding.New(rule.BoundReached, "The search for a repair stopped "+r.request.Advice(limit))
		result.searchNote = new(publicFinding(outcome.Rated{Finding: f, Severity: rule.Warning}, r.file))
		result.Findings = append(result.Findings, *result.searchNote)
	}
	if len(r.repair.Edits) == 0 {
		return
	}
	result.Repair = &Repair{Passes: r.repair.Passes}
	for _, file := range r.repair.Files {
		result.Repair.Files = append(result.Repair.Files,
			Mended{Name: file.Name, Original: file.Original, Content: file.Content})
	}
	for _, edit := range r.repair.Edits {
		public := publicEdit(edit)
		result.Repair.Edits = append(result.Repair.Edits, public)
		for _, cause := range causesMended(result.Findings, edit) {
			cause.Repair = append(cause.Repair, public)
		}
	}
}

func publicEdit(edit repair.Edit) Edit {
	public := Edit{
		Kind: EditKind(edit.Kind), Text: edit.Text, Location: Location(edit.At),
		Participants: []string{}, Elements: edit.Elements, AddsMessage: edit.Kind == remedy.Tell,
	}
	for _, pool := range edit.Pools {
		public.Participants = append(public.Participants, string(pool))
	}
	return public
}

// causesMended lists the causes of which an edit removes some finding.
func causesMended(findings []Finding, edit repair.Edit) (causes []*Finding) {
	var cause *Finding
	for i, f := range findings {
		if !f.Consequence {
			cause = &findings[i]
		}
		isMended := slices.Contains(edit.Mends, repair.MarkOf(rule.Name(f.Rule), f.File, f.Element))
		if isMended && !slices.Contains(causes, cause) {
			causes = append(causes, cause)
		}
	}
	return causes
}
