package studio

import (
	"bytes"
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// show checks the files, and makes their page.
func show(ctx context.Context, options conformance.Options, request Request) Reply {
	options.Illustrate = true
	options.Suggest = request.Task == Repair
	all := check(ctx, options, request.Files)
	shown := all.results
	if request.Focus != "" {
		shown = all.of(request.Focus)
	}
	if len(shown) == 0 {
		return Reply{Problem: request.Focus + " is in none of the models that were checked."}
	}
	return Reply{
		Page:     string(conformance.Page(shown...)),
		Verdict:  verdictOf(shown),
		Verdicts: all.verdicts(),
		Drawings: drawingsOf(shown, request.Files),
		Faulty:   slices.ContainsFunc(shown, isFaulty),
		Mended:   mendedOf(shown),
	}
}

// Verdicts checks the files without making a page, and returns the verdict of each by its name.
func Verdicts(ctx context.Context, options conformance.Options, files []File) map[string]Verdict {
	return check(ctx, options, files).verdicts()
}

// checked is the results for some files.
type checked struct {
	results []*conformance.Result
	// originals maps each file to the first with the same content, which was checked in its place.
	originals map[string]string
}

// check does for files in memory what check --together does for a folder.
func check(ctx context.Context, options conformance.Options, files []File) checked {
	all := checked{originals: map[string]string{}}
	byContent := map[string]string{}
	var joined []conformance.File
	for _, file := range files {
		content := string(bytes.ReplaceAll(file.Content, []byte("\r\n"), []byte("\n")))
		if original, isCopy := byContent[content]; isCopy && content != "" {
			all.originals[file.Name] = original
			continue
		}
		byContent[content] = file.Name
		all.originals[file.Name] = file.Name
		joined = append(joined, file.Input())
	}
	for _, result := range conformance.CheckTogether(ctx, options, joined...) {
		if len(joined) > 1 && result.Verdict == conformance.Invalid && len(result.Joined) == 0 {
			all.results = append(all.results, apart(ctx, options, files[indexOf(files, result.File)], result)...)
		} else {
			all.results = append(all.results, result)
		}
	}
	return all
}

// apart checks by itself a file that could not be joined because it holds no process: a choreography, machines or
// types. For any other file the refusal stands, since a verdict without its partners would mislead.
func apart(
	ctx context.Context, options conformance.Options, file File, refusal *conformance.Result,
) []*conformance.Result {
	results := conformance.Check(ctx, options, file.Input())
	mayBeBPMN := slices.Contains([]string{".bpmn", ".bpmn2", ".xml"}, strings.ToLower(filepath.Ext(file.Name)))
	if mayBeBPMN && slices.ContainsFunc(results, func(r *conformance.Result) bool { return !isGlobal(r) }) {
		return []*conformance.Result{refusal}
	}
	return results
}

func indexOf(files []File, name string) int {
	return slices.IndexFunc(files, func(file File) bool { return file.Name == name })
}

// of lists the results in which a file has a part.
func (c checked) of(name string) (results []*conformance.Result) {
	for _, r := range c.results {
		if r.File == c.originals[name] || slices.Contains(r.Joined, c.originals[name]) {
			results = append(results, r)
		}
	}
	return results
}

func (c checked) verdicts() map[string]Verdict {
	verdicts := map[string]Verdict{}
	for name := range c.originals {
		if results := c.of(name); len(results) > 0 {
			verdicts[name] = verdictOf(results)
		}
	}
	return verdicts
}

// isGlobal tells the result of a choreography or global type.
func isGlobal(r *conformance.Result) bool { return r.Realisable != conformance.NotAsked }

func isFaulty(r *conformance.Result) bool {
	grade := gradeOf(r)
	return !isGlobal(r) && (grade == Failed || grade == Warned)
}

func mendedOf(results []*conformance.Result) (mended []Mended) {
	for _, r := range results {
		if r.Repair == nil {
			continue
		}
		for _, file := range r.Repair.Files {
			download := File{Name: filepath.Base(file.Name), Content: file.Content}
			mended = append(mended, Mended{File: download, Title: titleOf(r), Passes: r.Repair.Passes})
		}
	}
	return mended
}

func titleOf(r *conformance.Result) string { return cmp.Or(r.Name, r.Model, filepath.Base(r.File)) }
