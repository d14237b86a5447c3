package conformance

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// Expand replaces each folder by the models in and below it, in the order of their names. It passes over hidden
// folders and node_modules, and takes an .xml or .txt file only if it looks like a model. A folder without models is
// an error, so that a gate cannot pass by checking nothing.
func Expand(files ...File) (found []File, err error) {
	for _, f := range files {
		if info, err := os.Stat(f.Name); f.Content != nil || err != nil || !info.IsDir() {
			found = append(found, f)
			continue
		}
		before := len(found)
		// The last separator makes the walk follow a link that the user has named.
		root := filepath.Clean(f.Name) + string(filepath.Separator)
		err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			switch {
			case err != nil:
				return err
			case entry.IsDir() && path != root && (strings.HasPrefix(entry.Name(), ".") || entry.Name() == "node_modules"):
				return filepath.SkipDir
			case !entry.IsDir() && isModel(path):
				found = append(found, File{Name: path})
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		if len(found) == before {
			return nil, &bpmn.Error{File: f.Name, Cause: "the folder holds no model"}
		}
	}
	return found, nil
}

func isModel(path string) bool {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return false
	}
	extension := strings.ToLower(filepath.Ext(path))
	if extension != ".xml" && extension != ".txt" {
		return slices.Contains([]string{".bpmn", ".bpmn2", ".fsm", ".global", ".local", ".classic"}, extension)
	}
	file, err := os.Open(path)
	if err != nil {
		return true // so that it is reported
	}
	defer file.Close() //nolint:errcheck // it is only read
	const head = 16 << 10
	data, _ := File{Content: io.LimitReader(file, head)}.decode()
	if extension == ".xml" {
		return bytes.Contains(data, []byte("/BPMN/20100524/MODEL"))
	}
	kind := kindOf(data)
	return kind != otherText && kind != xmlText && (kind != classicLocalText || bytes.ContainsAny(data, "!?") && bytes.Contains(data, []byte(";")))
}

// inParallel collects the results of work on items, in their order.
func inParallel[T any](items []T, work func(T) []*Result) []*Result {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	results := make([][]*Result, len(items))
	for i, item := range items {
		group.Go(func() error {
			results[i] = work(item)
			return nil
		})
	}
	_ = group.Wait() // the work has no errors, only findings
	return slices.Concat(results...)
}

// CheckEach checks each file by itself, in parallel. The results are in the order of the files.
func CheckEach(ctx context.Context, options Options, files ...File) []*Result {
	return inParallel(files, func(f File) []*Result { return Check(ctx, options, f) })
}

// ConformEach checks pairs in parallel. What the options set goes before what a pair does.
func ConformEach(ctx context.Context, options Options, pairs ...Pair) []*Result {
	return inParallel(pairs, func(p Pair) []*Result {
		o := options
		o.Relation, o.Participant, o.Select = cmp.Or(o.Relation, p.Relation), cmp.Or(o.Participant, p.Participant), cmp.Or(o.Select, p.Select)
		files := make([]File, len(p.Files))
		for i, name := range p.Files {
			files[i].Name = name
		}
		return []*Result{Conform(ctx, o, files...)}
	})
}
