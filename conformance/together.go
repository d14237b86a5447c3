package conformance

import (
	"cmp"
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/memory"
)

// CheckTogether joins the files as [Check] does, but gives a result for each part that never talks to the others, and
// one for each file that cannot be used. The results are in the order of their files' names. With [Options.Shared],
// which is meant for one model, the files stay one system.
func CheckTogether(ctx context.Context, options Options, files ...File) []*Result {
	if len(files) < 2 || len(options.Shared) > 0 {
		return Check(ctx, options, files...)
	}
	return guarded(ctx, sorted(files), func(job *memory.Job, files []File) []*Result {
		return checkParts(ctx, job, options, files)
	})
}

func checkParts(ctx context.Context, job *memory.Job, options Options, files []File) (results []*Result) {
	var whole repository
	for _, file := range files {
		failure := withinLimit(ctx, job, options, func(ctx context.Context) error {
			member, err := input.Member(ctx, input.File(file), options.Select)
			if err != nil {
				return err
			}
			return whole.add(ctx, options, member)
		})
		if failure != nil {
			results = append(results, publish(newRecord(options, file), failure))
		}
	}
	for _, part := range whole.parts() {
		r := newRecord(options, File{Name: part.Inputs[0].Name})
		result := run(ctx, job, r, func(ctx context.Context) error { return r.checkAndSuggest(ctx, part) })
		results = append(results, result)
	}
	slices.SortStableFunc(results, func(x, y *Result) int { return cmp.Compare(x.File, y.File) })
	return results
}

// repository is files that may be joined, each with its ties.
type repository struct {
	members []input.Selection
	ties    []*meaning.Ties
}

func (p *repository) add(ctx context.Context, options Options, member input.Selection) error {
	ties, err := options.tiesOf(ctx, member.Sources[0])
	if err != nil {
		return err
	}
	p.members = append(p.members, member)
	p.ties = append(p.ties, ties)
	return nil
}

// parts lists the systems that never talk to each other.
func (p *repository) parts() (parts []input.Selection) {
	for _, numbers := range meaning.Split(p.ties) {
		members := make([]input.Selection, len(numbers))
		for i, number := range numbers {
			members[i] = p.members[number]
		}
		part := input.Join(members...)
		part.Project = p.ties
		parts = append(parts, part)
	}
	return parts
}
