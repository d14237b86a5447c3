package conformance

import (
	"bytes"
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/memory"
)

// Fix mends the collaborations of the files, which it takes as [Check] does. It returns each file with the edits made,
// in the order of their names, and the results of checking those. A file that needs no edit, or gets none, keeps its
// bytes. No file is returned if one cannot be used.
func Fix(ctx context.Context, options Options, files ...File) (mended []Mended, results []*Result) {
	made := guarded(ctx, sorted(files), func(job *memory.Job, files []File) mending {
		return fix(ctx, job, options, files)
	})
	return made.files, made.results
}

// mending is files on their way through their repairs, with their latest results.
type mending struct {
	files   []Mended
	results []*Result
}

func fix(ctx context.Context, job *memory.Job, options Options, files []File) mending {
	var m mending
	for _, file := range files {
		content, err := input.File(file).Bytes()
		if err != nil {
			return mending{results: []*Result{publish(newRecord(options, files...), err)}}
		}
		m.files = append(m.files, Mended{Name: file.Name, Original: content, Content: content})
	}
	options.Suggest = true
	m.results = check(ctx, job, options, m.unread(), false)
	searched := slices.Clone(m.results)
	isChanged := false
	for i, result := range searched {
		// The repair of a further collaboration in one file must be written into the file as it is now.
		if isChanged && result.Repair != nil {
			own := options
			own.Select = result.Model
			searched[i] = check(ctx, job, own, m.unread(), false)[0]
		}
		if repair := searched[i].Repair; repair != nil {
			m.take(repair)
			isChanged = true
		}
	}
	if isChanged {
		options.Suggest = false
		m.results = check(ctx, job, options, m.unread(), false)
		for i, result := range m.results {
			result.takeRepairOf(searched[i])
		}
	}
	if slices.ContainsFunc(m.results, func(r *Result) bool { return r.Verdict == Invalid || r.ExitCode() == ExitBug }) {
		m.files = nil
	}
	return m
}

func (m *mending) unread() (files []File) {
	for _, file := range m.files {
		files = append(files, File{Name: file.Name, Content: bytes.NewReader(file.Content)})
	}
	return files
}

func (m *mending) take(repair *Repair) {
	for _, changed := range repair.Files {
		at := slices.IndexFunc(m.files, func(file Mended) bool { return file.Name == changed.Name })
		m.files[at].Content = changed.Content
	}
}

// takeRepairOf gives the result of a mended model the repair that made it, and the findings about the search for that.
func (r *Result) takeRepairOf(searched *Result) {
	if r.exhibit != nil && searched.exhibit != nil {
		r.exhibit.Repair = searched.exhibit.Repair
	}
	r.Repair = searched.Repair
	if r.Repair != nil {
		r.Repair.Made = true
		r.Repair.Passes = r.ExitCode() == ExitPassed
	}
	if searched.searchNote != nil {
		r.Findings = append(r.Findings, *searched.searchNote)
	}
}
