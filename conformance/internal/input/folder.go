package input

import (
	"bytes"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// Expand returns the models in and below a folder, in the order of their names. Any other file stands for itself.
func Expand(file File) ([]File, error) {
	if file.Content != nil || !isFolder(file.Name) {
		return []File{file}, nil
	}
	var found []File
	// The last separator makes the walk follow a link that the user has named.
	root := filepath.Clean(file.Name) + string(filepath.Separator)
	err := filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != root && belongsToTools(entry.Name()):
			return filepath.SkipDir
		case !entry.IsDir() && isModel(name):
			found = append(found, File{Name: name})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(found) == 0 {
		return nil, &bpmn.Error{File: file.Name, Cause: "the folder holds no model"}
	}
	return found, nil
}

func isFolder(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}

func belongsToTools(folder string) bool {
	return strings.HasPrefix(folder, ".") || folder == "node_modules"
}

func isModel(name string) bool {
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return false
	}
	switch strings.ToLower(filepath.Ext(name)) {
	case ".bpmn", ".bpmn2", ".fsm", ".global", ".local", ".classic":
		return true
	case ".xml":
		return beginsLike(name, isBPMN)
	case ".txt":
		return beginsLike(name, isTextModel)
	}
	return false
}

// beginsLike tests the beginning of a file. One that cannot be opened passes, so that it is reported.
func beginsLike(name string, test func(head []byte) bool) bool {
	file, err := os.Open(name)
	if err != nil {
		return true
	}
	defer file.Close() //nolint:errcheck // it is only read

	// This leaves room for a licence comment and a vendor's many namespaces, and is quick on large data files.
	const headSize = 16 << 10
	head, _ := File{Content: io.LimitReader(file, headSize)}.Text() // what is no text is no model
	return test(head)
}

func isBPMN(head []byte) bool { return bytes.Contains(head, []byte("/BPMN/20100524/MODEL")) }

func isTextModel(head []byte) bool {
	switch kindOf(head) {
	case otherText, xmlText:
		return false
	case classicLocalText:
		// Prose can begin like these types too, as in "Note: ...".
		return bytes.ContainsAny(head, "!?") && bytes.Contains(head, []byte(";"))
	default:
		return true
	}
}
