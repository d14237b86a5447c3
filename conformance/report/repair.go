package report

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// editText also says who has to agree to the edit.
func editText(edit conformance.Edit) string {
	if !edit.AddsMessage {
		return edit.Text
	}
	return edit.Text + " This adds a message, to which the partner must agree."
}

// writeEditsMade lists the edits of a mended model, which come before what is left.
func (w *textWriter) writeEditsMade(result *conformance.Result) {
	for _, edit := range result.Repair.Edits {
		fmt.Fprintf(w, "%s: %s [%s]: %s\n",
			Printable(edit.String()), w.paint("edit", green), edit.Kind, Printable(editText(edit)))
	}
	if len(result.Findings) > 0 {
		fmt.Fprintf(w, "After %s, this is left. Its lines are those of the mended file.\n",
			counted(len(result.Repair.Edits), "edit"))
	}
}

// writeSuggestion lists the edits that mend a finding.
func (w *textWriter) writeSuggestion(f conformance.Finding) {
	for _, edit := range f.Repair {
		fmt.Fprintf(w, "    %s [%s]: %s\n", w.paint("repair", green), edit.Kind, Printable(editText(edit)))
	}
}

// writeSuggestionTotal adds the edits that belong to no finding, and says what all of them achieve together.
func (w *textWriter) writeSuggestionTotal(result *conformance.Result) {
	var others conformance.Finding
	for _, edit := range result.Repair.Edits {
		isShown := func(f conformance.Finding) bool {
			return slices.ContainsFunc(f.Repair, func(shown conformance.Edit) bool { return shown.Text == edit.Text })
		}
		if !slices.ContainsFunc(result.Findings, isShown) {
			others.Repair = append(others.Repair, edit)
		}
	}
	effect := "the model passes the check"
	if !result.Repair.Passes {
		effect = "the model has fewer faults, but still fails the check"
	}
	fmt.Fprintf(w, "With the repair of %s, %s. bpmnchor fix writes it.\n",
		counted(len(result.Repair.Edits), "edit"), effect)
	w.writeSuggestion(others)
}
