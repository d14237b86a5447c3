package repair

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
)

// writeBest writes the best version that is still as good when it has been read back. The places of the flows in the
// drawing can decide how an open drawing is read, so that need not be the leader.
func (s *search) writeBest(ctx context.Context) (Repair, error) {
	for _, v := range slices.Backward(s.best[1:]) {
		var repair Repair
		err := finding.Guard(func() (err error) {
			repair, err = s.write(ctx, v)
			return err
		})
		switch {
		case work.IsLimit(err):
		case err != nil:
			s.bug = cmp.Or(s.bug, err)
		case repair.Passes:
			return repair, nil
		case len(repair.Edits) > 0:
			return repair, s.bug
		}
	}
	return Repair{}, s.bug
}

// write returns no edits if the written version is worse than the draft.
func (s *search) write(ctx context.Context, v *version) (Repair, error) {
	var repair Repair
	var sources []meaning.Source
	for i, edited := range v.draft.Documents() {
		source := s.selection.Sources[i]
		isItsFile := func(in *input.Parsed) bool { return in.Document == source.Document }
		at := slices.IndexFunc(s.selection.Inputs, isItsFile)
		file := File{Name: source.File, Original: s.selection.Inputs[at].Original}
		err := layout.Amend(ctx, source.Document, edited)
		if err != nil {
			return Repair{}, err
		}
		if file.Content, err = bpmn.Rewrite(ctx, file.Original, source.Document, edited); err != nil {
			return Repair{}, err
		}
		if !bytes.Equal(file.Content, file.Original) {
			repair.Files = append(repair.Files, file)
			if source, err = readBack(ctx, source, file.Content); err != nil {
				return Repair{}, err
			}
		}
		sources = append(sources, source)
	}
	written := &version{draft: v.draft.Reread(sources), parent: v.parent, edit: v.edit, target: v.target}
	if err := s.examine(ctx, written); err != nil {
		return Repair{}, err
	}
	if written.passes != v.passes || len(written.defects) > len(v.defects) {
		return Repair{}, nil
	}
	if isHarmless, err := s.isHarmless(ctx, written); !isHarmless {
		return Repair{}, err
	}
	repair.Edits = editsOf(v)
	repair.Passes = v.passes
	return repair, nil
}

// readBack reads the new content of a source. No edit adds or removes a collaboration, so that keeps its number.
func readBack(ctx context.Context, old meaning.Source, content []byte) (meaning.Source, error) {
	document, err := bpmn.ReadContext(ctx, old.File, content)
	if err != nil {
		return meaning.Source{}, err
	}
	source := meaning.Source{Document: document}
	if at := slices.Index(old.Collaborations, old.Collaboration); at >= 0 {
		source.Collaboration = document.Collaborations[at]
	}
	return source, nil
}
