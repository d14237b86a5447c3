package conformance

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/conformance/internal/export"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// writeProject writes an unsafe system of several files. Unless the runs that get stuck are asked for, it shows them
// only if no part has others.
func writeProject(
	ctx context.Context, r *record, format export.Format, selection input.Selection,
) (export.Output, error) {
	isRefusal := func(err error) bool {
		_, is := errors.AsType[finding.Inexpressible](err)
		return is
	}
	source := r.source()
	if !r.options.ShowStuck {
		source.Stuck = export.StuckBesideComplete
	}
	if whole, err := written(export.Write(ctx, format, source)); !isRefusal(err) {
		return whole, err
	}
	if rest, err := writeCompleting(ctx, r, format, selection); !isRefusal(err) && (rest.Data != nil || err != nil) {
		return rest, err
	}
	return written(export.Write(ctx, format, r.source()))
}

// writeCompleting writes only those parts of a project in which some run completes. Beside a part that always gets
// stuck, the project as a whole has no complete run, which would hide the others. It returns no data if that is not
// the reason why the whole could not be written.
func writeCompleting(
	ctx context.Context, r *record, format export.Format, selection input.Selection,
) (export.Output, error) {
	var whole repository
	for i, source := range selection.Sources {
		member := input.Selection{Inputs: selection.Inputs[i : i+1], Sources: []meaning.Source{source}}
		if err := whole.add(ctx, r.options, member); err != nil {
			return export.Output{}, err
		}
	}
	parts := whole.parts()
	if len(parts) < 2 {
		return export.Output{}, nil
	}
	// A declared decision belongs to one part, and has been checked with the whole.
	shared := slices.Clone(r.request.Shared)
	for i := range shared {
		shared[i].Optional = true
	}
	read := func(part input.Selection) (*model.System, error) {
		return model.ReadSystem(ctx, r.request.Settings, r.options.configured(part), shared)
	}
	kept := map[*input.Parsed]bool{}
	var stuck []string
	for _, part := range parts {
		system, err := read(part)
		if err != nil {
			return export.Output{}, err
		}
		conversation, err := system.Conversation(ctx)
		if err != nil {
			return export.Output{}, err
		}
		if conversation.Runs.Len() == 0 {
			stuck = append(stuck, part.Inputs[0].Name)
			continue
		}
		for _, in := range part.Inputs {
			kept[in] = true
		}
	}
	rest := slices.DeleteFunc(whole.members, func(member input.Selection) bool { return !kept[member.Inputs[0]] })
	if len(stuck) == 0 || len(rest) == 0 {
		return export.Output{}, nil
	}
	source := r.source()
	var err error
	if source.System, err = read(input.Join(rest...)); err != nil || len(source.System.Messages) == 0 {
		return export.Output{}, err
	}
	output, err := written(export.Write(ctx, format, source))
	text := fmt.Sprintf("The output leaves out %s, with the files joined there, since none of their runs completes. "+
		"--show-stuck draws them as far as they go.",
		strings.Join(stuck, ", "))
	output.Causes = append(output.Causes, finding.Alone(finding.New(rule.Approximation, text)))
	return output, err
}
