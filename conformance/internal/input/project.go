package input

import (
	"bytes"
	"context"
	"crypto/sha256"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// Gather lists the files of a project by their names. Folders are expanded, and what they hold beside processes goes
// to others: choreographies, machines and types. A file that is named twice counts once, and so do equal files in
// folders.
func Gather(files []File) (processes, others []File, err error) {
	listed := map[string]bool{}
	isNew := func(file File) bool {
		path, _ := filepath.Abs(file.Name) // without a working folder no relative name can be read either
		known := listed[path] && file.Content == nil
		listed[path] = true
		return !known
	}
	var found []File
	for _, file := range Sorted(files) {
		if file.Content != nil || !isFolder(file.Name) {
			if isNew(file) {
				processes = append(processes, file)
			}
			continue
		}
		models, err := Expand(file)
		if err != nil {
			return nil, nil, err
		}
		found = append(found, models...)
	}
	contents := map[[sha256.Size]byte]bool{}
	for _, file := range Sorted(found) {
		if !isNew(file) {
			continue
		}
		text, unreadable := file.Text()
		digest := sha256.Sum256(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")))
		switch {
		case unreadable != nil: // it is reported when the project is read
			processes = append(processes, file)
		case contents[digest]:
		case holdsNoProcess(file.Name, text):
			others = append(others, file)
		default:
			processes = append(processes, file)
		}
		contents[digest] = true
	}
	return Sorted(processes), others, nil
}

// Sorted orders files by their names, so that the order in which they were given changes nothing.
func Sorted(files []File) []File {
	return slices.SortedStableFunc(slices.Values(files), func(x, y File) int { return strings.Compare(x.Name, y.Name) })
}

// choreographyTag saves parsing the many files that cannot be choreographies.
var choreographyTag = regexp.MustCompile(`[<:]choreography[\s/>]`)

// holdsNoProcess is false for a BPMN file that is damaged, which may have held one.
func holdsNoProcess(name string, text []byte) bool {
	if kindOf(text) != xmlText {
		return !strings.HasPrefix(strings.ToLower(filepath.Ext(name)), ".bpmn")
	}
	if !bytes.Contains(text, []byte("choreography")) || !choreographyTag.Match(text) {
		return false
	}
	document, err := bpmn.Read(name, text)
	return err == nil && len(collaboration.keep((&Parsed{Name: name, Document: document}).models())) == 0
}

// Member reads a file as one of several that are joined.
func Member(ctx context.Context, file File, name string) (Selection, error) {
	in, err := Parse(ctx, file)
	if err != nil {
		return Selection{}, err
	}
	return in.member(name)
}

func (in *Parsed) member(name string) (Selection, error) {
	if in.Document == nil {
		return Selection{}, &bpmn.Error{File: in.Name, Cause: "only BPMN files can be joined into one system"}
	}
	return in.sole(collaboration, selector{name: name, shared: true})
}

// Join makes one system of members.
func Join(members ...Selection) (joined Selection) {
	for _, m := range members {
		joined.Inputs = append(joined.Inputs, m.Inputs...)
		joined.Sources = append(joined.Sources, m.Sources...)
	}
	return joined
}
